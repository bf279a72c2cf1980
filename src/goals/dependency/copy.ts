import { statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { Artifact } from "../../maven/project.ts";
import { artifactFolder, repositoryPath } from "../../maven/repositories/layout.ts";
import { LOCAL_METADATA } from "../../maven/repositories/local-repository.ts";
import type { Layer } from "../../plan/plan.ts";
import { artifactLabel, ifPresent } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import { fillFolders } from "./folders.ts";
import { outputDirectory, resolveItems } from "./items.ts";
import { fileName, isOn, subdirectory } from "./names.ts";
import { pomOf } from "./poms.ts";
import { artifactMetadata, groupByArtifact } from "./repository-metadata.ts";
import { type Selected, selectDependencies } from "./selection.ts";

function copyOf({ location }: GoalContext, artifact: Artifact, name: string, into?: string): Layer {
  if (!statSync(artifact.file, { throwIfNoEntry: false })?.isDirectory()) {
    return { kind: "file", path: artifact.file, name, into };
  }
  throw new BuildError({
    code: "artifact-not-built",
    message: `${artifactLabel(artifact)} is compiled but not packaged, so it cannot be copied`,
    location,
    fix: "Run the build up to the package phase.",
  });
}

export async function copy(context: GoalContext): Promise<void> {
  const placed = (await resolveItems(context)).map(({ artifact, outputDirectory: folder, settings }) => {
    const file = resolve(folder, settings.text("destFileName") ?? fileName(context.settings, artifact, false));
    return { folder: dirname(file), layer: copyOf(context, artifact, basename(file)) };
  });
  await fillFolders(context, placed);
}

function repositoryLayers(context: GoalContext, files: readonly Artifact[]): Layer[] {
  // As `install` would, this keeps a deployed snapshot under its plain name.
  const layers = files.map((file) => copyOf(context, file, repositoryPath({ ...file, version: file.baseVersion })));
  for (const versions of groupByArtifact(files)) {
    const name = `${artifactFolder(versions[0])}/${LOCAL_METADATA}`;
    layers.push({ kind: "bytes", name, content: artifactMetadata(context, versions) });
  }
  return layers;
}

async function signatureOf({ session, project }: GoalContext, artifact: Selected): Promise<Selected | undefined> {
  const signature = await ifPresent(session.artifact(project, { ...artifact, type: `${artifact.extension}.asc` }));
  return signature && { ...signature, type: artifact.type, scope: artifact.scope };
}

export async function copyDependencies(context: GoalContext): Promise<void> {
  const { settings } = context;
  const artifacts = await selectDependencies(context, isOn(settings, "addParentPoms"));
  const companions = async (setting: string, find: (artifact: Selected) => Promise<Selected | undefined>) =>
    isOn(settings, setting) ? (await Promise.all(artifacts.map(find))).filter((file) => file !== undefined) : [];
  const poms = await companions("copyPom", (artifact) => ifPresent(pomOf(context, artifact)));
  const files = [...artifacts, ...(await companions("copySignatures", (artifact) => signatureOf(context, artifact)))];
  const layers = isOn(settings, "useRepositoryLayout")
    ? repositoryLayers(context, [...files, ...poms]).map((layer) => ({ ...layer, fileMode: 0o644 }))
    : [
        ...poms.map((pom) => copyOf(context, pom, fileName(settings, pom, true))),
        ...files.map((file) => copyOf(context, file, fileName(settings, file, true), subdirectory(settings, file))),
      ];
  const folder = outputDirectory(context);
  await fillFolders(
    context,
    layers.map((layer) => ({ folder, layer })),
  );
}
