import { existsSync } from "node:fs";
import { BuildError, type Diagnostic, type Log } from "../../diagnostics/diagnostic.ts";
import { perKey } from "../../memo/per-key.ts";
import type { Module } from "../model/module.ts";
import type { Artifact, Dependency, Project, ResolvedDependency, Scope } from "../project.ts";
import { baseVersion, type FileCoordinates } from "../repositories/layout.ts";
import type { Remotes } from "../repositories/remotes.ts";
import type { Repositories } from "../repositories/repositories.ts";
import type { ArtifactRequest, ResolutionScope } from "../session.ts";
import { Graph } from "./graph.ts";
import { alongPath, type Catalog, type GraphNode, traits } from "./graph-node.ts";
import { mapTogether } from "./pending.ts";

const SCOPES: Readonly<Record<ResolutionScope, readonly Scope[]>> = {
  compile: ["compile", "provided", "system"],
  runtime: ["compile", "runtime"],
  "compile+runtime": ["compile", "provided", "system", "runtime"],
  test: ["compile", "provided", "system", "runtime", "test"],
};

interface Found {
  readonly path: string;
  readonly version: string;
}

const DIRECT: readonly ResolvedDependency[] = [];

/** Turns dependency graphs into files. Every method may throw `Pending`. */
export class Resolver {
  readonly #siblings: ReadonlyMap<string, Module>;
  readonly #catalog: Catalog;
  readonly #repositories: Repositories;
  readonly #log: Log;
  readonly #found = new WeakMap<Dependency, Found>();
  readonly #graph = perKey(({ project, management, remotes }: Module) =>
    new Graph(project, management, this.#catalog).resolve(project.dependencies, remotes),
  );

  constructor(siblings: ReadonlyMap<string, Module>, catalog: Catalog, repositories: Repositories, log: Log) {
    this.#siblings = siblings;
    this.#catalog = catalog;
    this.#repositories = repositories;
    this.#log = log;
  }

  dependencies(module: Module, scope: ResolutionScope): ResolvedDependency[] {
    return this.#files(module.project, this.#graph(module), SCOPES[scope]);
  }

  /** The project's management applies to these only if `managed` is set. */
  resolve(
    { project, management, remotes }: Module,
    roots: readonly Dependency[],
    managed = false,
  ): ResolvedDependency[] {
    const graph = new Graph(project, managed ? management : undefined, this.#catalog);
    return this.#files(project, graph.resolve(roots, remotes), SCOPES.test);
  }

  artifact({ project, remotes }: Module, request: ArtifactRequest): Artifact {
    const { groupId, artifactId, type = "jar", classifier = "", location } = request;
    const wanted: Dependency = { ...request, type, classifier, scope: "compile", optional: false, exclusions: [] };
    try {
      const [version = wanted.version] = this.#catalog.candidates(wanted, remotes);
      const dependency = { ...wanted, version };
      const found = this.#find(dependency, remotes);
      if (!found) throw new BuildError(this.#missing(dependency, remotes));
      const { extension, classifier: actual } = traits(dependency);
      const names = { groupId, artifactId, version: found.version, baseVersion: baseVersion(version) };
      return { ...names, type, classifier: actual, extension, file: found.path };
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      throw new BuildError({ ...error.diagnostic, location: location ?? { file: project.pomFile } });
    }
  }

  #files(project: Project, nodes: readonly GraphNode[], scopes: readonly Scope[]): ResolvedDependency[] {
    const wanted = nodes.filter((node) => scopes.includes(node.scope));
    const found = mapTogether(wanted, ({ dependency, parent, remotes }) => {
      try {
        return this.#find(dependency, remotes);
      } catch (error) {
        throw error instanceof BuildError
          ? new BuildError(alongPath(error.diagnostic, project, parent, dependency))
          : error;
      }
    });
    if (found.includes(undefined))
      throw this.#allMissing(
        project,
        wanted.filter((_, index) => !found[index]),
      );

    const result: ResolvedDependency[] = [];
    const trails = new Map<GraphNode | undefined, readonly ResolvedDependency[]>([[undefined, DIRECT]]);
    for (const node of nodes) {
      const inScope = node === wanted[result.length];
      if (!inScope && node.children.length === 0) continue;
      const trail = trails.get(node.parent) as readonly ResolvedDependency[];
      // One that is out of scope appears only in trails, where nobody needs its file.
      const file = (inScope && found[result.length]) || { path: "", version: node.dependency.version };
      const resolved = resolvedDependency(node, file, trail);
      if (node.children.length > 0) trails.set(node, [...trail, resolved]);
      if (!inScope) continue;
      result.push(resolved);
      if (node.problem) this.#log.warn(node.problem);
    }
    return result;
  }

  #find(dependency: Dependency, remotes: Remotes): Found | undefined {
    const { version, systemPath } = dependency;
    const sibling = systemPath === undefined ? this.#siblings.get(traits(dependency).coordinates)?.project : undefined;
    const built = sibling && builtFile(sibling, dependency);
    if (built) return { path: built, version };
    let found = this.#found.get(dependency);
    if (found) return found;
    if (systemPath !== undefined) found = existsSync(systemPath) ? { path: systemPath, version } : undefined;
    else found = this.#repositories.locate(fileOf(dependency), remotes);
    if (found) this.#found.set(dependency, found);
    return found;
  }

  #missing(dependency: Dependency, remotes: Remotes): Diagnostic {
    const { groupId, artifactId, version, systemPath } = dependency;
    const { extension, classifier } = traits(dependency);
    const subject = `The artifact ${[groupId, artifactId, extension, classifier, version].filter(Boolean).join(":")}`;
    if (systemPath !== undefined) return { code: "dependency-missing", message: `${subject} is not at ${systemPath}` };
    const missing = this.#repositories.missing(subject, dependency, remotes);
    if (this.#siblings.get(traits(dependency).coordinates))
      return { ...missing, fix: `The module ${artifactId} has not built it. Run package too, or install it.` };
    return missing;
  }

  #allMissing(project: Project, nodes: readonly GraphNode[]): BuildError {
    const problems = nodes.map(({ dependency, parent, remotes }) =>
      alongPath(this.#missing(dependency, remotes), project, parent, dependency),
    );
    const first = problems[0] as Diagnostic;
    const others = problems.slice(1).map(({ message, notes }) => `${message}. ${notes?.[0]}`);
    return new BuildError({ ...first, notes: [...(first.notes ?? []), ...others] });
  }
}

function fileOf(dependency: Dependency): FileCoordinates {
  const { groupId, artifactId, version } = dependency;
  const { extension, classifier } = traits(dependency);
  return { groupId, artifactId, version, extension, classifier };
}

/** What a sibling has built so far: the artifact, or before it is packaged its classes. */
function builtFile(sibling: Project, dependency: Dependency): string | undefined {
  const { extension, classifier, onClassPath } = traits(dependency);
  if (extension === "pom" && classifier === "") return sibling.publishedPom ?? sibling.pomFile;
  const { artifact, attached, build } = sibling;
  if (artifact?.extension === extension && artifact.classifier === classifier) return artifact.file;
  const other = attached.findLast((item) => item.extension === extension && item.classifier === classifier);
  if (other || artifact || !onClassPath) return other?.file;
  if (sibling.packaging === "pom" || sibling.compiled === false) return undefined;
  return classifier === "tests" ? build.testOutputDirectory : build.outputDirectory;
}

function resolvedDependency(node: GraphNode, found: Found, trail: readonly ResolvedDependency[]): ResolvedDependency {
  const { dependency, scope, optional } = node;
  const { extension, classifier, onClassPath } = traits(dependency);
  return {
    groupId: dependency.groupId,
    artifactId: dependency.artifactId,
    version: found.version,
    baseVersion: baseVersion(dependency.version),
    type: dependency.type,
    classifier,
    extension,
    file: found.path,
    scope,
    optional,
    onClassPath,
    trail,
  };
}
