import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { perKey } from "../../memo/per-key.ts";
import type { Coordinates, Dependency, Scope } from "../project.ts";
import { type ArtifactType, artifactType, describeCoordinates } from "../repositories/layout.ts";
import type { Remotes } from "../repositories/remotes.ts";

/** What an artifact's POM says about resolution. */
export interface Descriptor {
  readonly movedTo?: Coordinates;
  read(): Contents;
}

export interface Contents {
  /** Without the optional ones, and those of the scopes test and provided. */
  readonly dependencies: readonly Dependency[];
  /** Where those are looked for, given where the artifact itself was. */
  remotes(inherited: Remotes): Remotes;
  /** Why the dependencies are unknown. */
  readonly problem?: Diagnostic;
}

/** What the graph needs from the reactor and the repositories. Either method may throw `Pending`. */
export interface Catalog {
  candidates(dependency: Dependency, remotes: Remotes): readonly string[];
  descriptor(dependency: Dependency, remotes: Remotes): Descriptor;
}

/** One mention of an artifact. The mention that wins becomes part of the tree. */
export interface GraphNode {
  /** With management and relocation applied, and one version. */
  readonly dependency: Dependency;
  readonly parent: GraphNode | undefined;
  readonly remotes: Remotes;
  readonly descriptor: Descriptor | undefined;
  /** Management has set the scope, or the optional flag, so the parent's does not affect it. */
  readonly scopeManaged: boolean;
  readonly optionalManaged: boolean;
  children: readonly GraphNode[];
  exclusions: Dependency["exclusions"];
  problem: Diagnostic | undefined;
  scope: Scope;
  optional: boolean;
}

/** The mentions of one artifact, whatever their versions. */
export interface Conflict {
  readonly mentions: GraphNode[];
  winner: GraphNode | undefined;
}

interface Traits extends ArtifactType {
  /** Equal for all versions of one file. */
  readonly id: string;
  readonly coordinates: string;
}

export const traits = perKey((dependency: Dependency): Traits => {
  const { extension, classifier: usual, onClassPath, selfContained } = artifactType(dependency.type);
  const classifier = dependency.classifier || usual;
  const id = `${dependency.groupId}:${dependency.artifactId}:${extension}:${classifier}`;
  return { extension, classifier, onClassPath, selfContained, id, coordinates: describeCoordinates(dependency) };
});

/** `a:b:1 -> c:d:2`: how a dependency was reached. */
export function describePath(root: Coordinates, parent: GraphNode | undefined, last: Coordinates): string {
  const steps = [last];
  for (let node = parent; node; node = node.parent) steps.push(node.dependency);
  return `Path: ${[...steps, root].reverse().map(describeCoordinates).join(" -> ")}`;
}

/** Gives an error about a dependency the path that led to it, and the project's own line where that path starts. */
export function alongPath(
  problem: Diagnostic,
  root: Coordinates,
  parent: GraphNode | undefined,
  last: Dependency,
): Diagnostic {
  let first = last;
  for (let node = parent; node; node = node.parent) first = node.dependency;
  const notes = [describePath(root, parent, last), ...(problem.notes ?? [])];
  return { ...problem, notes, location: problem.location ?? first.location };
}
