import { basename, delimiter, dirname, join, sep } from "node:path";
import { charsetNamed, encode, UTF8 } from "../../formats/encodings.ts";
import type { Artifact } from "../../maven/project.ts";
import { artifactLabel, attachArtifact } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import { fillFolders } from "./folders.ts";
import { resolveItem } from "./items.ts";
import { fileName, isOn } from "./names.ts";
import { selectDependencies } from "./selection.ts";

async function classPath(context: GoalContext): Promise<string> {
  const { settings, session } = context;
  const setting = (name: string): string | undefined => settings.text(name, `mdep.${name}`);
  const prefix = setting("prefix");
  const repository = setting("localRepoProperty") ?? (settings.flag("attach", false) ? "${M2_REPO}" : undefined);
  const pathOf = (artifact: Artifact): string => {
    if (prefix !== undefined) return prefix + sep + fileName(settings, artifact, true);
    return repository === undefined ? artifact.file : artifact.file.replace(session.localRepository, () => repository);
  };
  const paths = (await selectDependencies(context)).map(pathOf);
  const text = paths.map((path) => path.split(sep).join(setting("fileSeparator") ?? sep));
  return (isOn(settings, "outputFilterFile") ? "classpath=" : "") + text.join(setting("pathSeparator") ?? delimiter);
}

export async function buildClasspath(context: GoalContext): Promise<void> {
  const { settings, project, log } = context;
  const text = await classPath(context);
  const property = settings.text("outputProperty", "mdep.outputProperty");
  if (property !== undefined) project.properties.set(property, text);
  const file = settings.path("outputFile", "mdep.outputFile");
  if (file === undefined && property === undefined) log.info(text);
  const attached = settings.flag("attach", false) ? join(project.build.directory, "classpath") : undefined;
  const encoding =
    settings.text("outputEncoding", "outputEncoding") ?? project.properties.get("project.reporting.outputEncoding");
  const content = encode(text, charsetNamed(encoding ?? UTF8, context.location));
  const files = [file, attached].filter((path) => path !== undefined);
  await fillFolders(
    context,
    files.map((path) => ({
      folder: dirname(path),
      layer: { kind: "bytes", name: basename(path), content, time: project.time },
    })),
  );
  if (attached) attachArtifact(project, attached, project.packaging, "classpath");
}

/** Sets `groupId:artifactId:type[:classifier]` to each dependency's file. */
export async function setProperties(context: GoalContext): Promise<void> {
  const { settings, session, project } = context;
  const extra = settings.blocks("extraArtifacts").map((item) => resolveItem(context, item));
  const artifacts = await Promise.all([session.dependencies(project, "test"), ...extra]);
  for (const artifact of artifacts.flat()) project.properties.set(artifactLabel(artifact), artifact.file);
}
