import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import type { Artifact } from "../../maven/project.ts";
import { artifactFolder, repositoryPath } from "../../maven/repositories/layout.ts";
import { pomWithParents } from "../dependency/poms.ts";
import { artifactMetadata, groupByArtifact } from "../dependency/repository-metadata.ts";
import type { GoalContext } from "../goal.ts";
import type { Contents } from "./contents.ts";
import { candidatesOf, filterArtifacts } from "./dependency-sets.ts";
import type { Section } from "./section.ts";

/** The artifact in the version that a `<groupVersionAlignment>` forces on its group. */
function aligned(
  { session, project }: GoalContext,
  repository: Section,
  artifact: Artifact,
): Artifact | Promise<Artifact> {
  const alignment = repository
    .sections("groupVersionAlignments")
    .findLast((item) => item.required("id") === artifact.groupId);
  if (!alignment || alignment.list("excludes").includes(artifact.artifactId)) return artifact;
  const version = alignment.required("version");
  return session.artifact(project, { ...artifact, version, location: alignment.locate("version") });
}

async function checksums(content: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<[string, Buffer][]> {
  const hashes = ["md5", "sha1"].map((algorithm) => [algorithm, createHash(algorithm)] as const);
  for await (const piece of content) for (const [, hash] of hashes) hash.update(piece);
  return hashes.map(([algorithm, hash]) => [algorithm, Buffer.from(hash.digest("hex"))]);
}

/** Lays out the dependencies as a Maven repository: each with its POM and that POM's parents, all with checksums. */
export async function addRepository(contents: Contents, repository: Section): Promise<void> {
  const { context, config, layers } = contents;
  const candidates = await candidatesOf(context, repository, [context.project]);
  const files = new Map<string, Artifact>();
  for (const dependency of filterArtifacts(context, repository, candidates, true)) {
    const artifact = await aligned(context, repository, dependency);
    const poms = dependency.scope === "system" ? [] : await pomWithParents(context, artifact);
    // Without a snapshot's own metadata, Maven looks for it under its base version.
    for (const file of [artifact, ...poms]) files.set(repositoryPath({ ...file, version: file.baseVersion }), file);
  }
  const options = {
    into: contents.folder(repository.text("outputDirectory") ?? ""),
    fileMode: repository.mode("fileMode") ?? config.fileMode,
    directoryMode: repository.mode("directoryMode"),
  };
  const addChecksums = async (name: string, content: Parameters<typeof checksums>[0]): Promise<void> => {
    for (const [algorithm, sum] of await checksums(content)) {
      layers.push({ kind: "bytes", name: `${name}.${algorithm}`, content: sum, ...options });
    }
  };
  for (const [name, { file }] of files) {
    layers.push({ kind: "file", path: file, name, ...options });
    await addChecksums(name, createReadStream(await context.outputs.locate(file)));
  }
  if (!repository.flag("includeMetadata", false)) return;
  for (const versions of groupByArtifact(files.values())) {
    const content = artifactMetadata(context, versions);
    for (const file of ["maven-metadata.xml", "maven-metadata-central.xml"]) {
      const name = `${artifactFolder(versions[0])}/${file}`;
      layers.push({ kind: "bytes", name, content, ...options });
      await addChecksums(name, [content]);
    }
  }
}
