import { statSync } from "node:fs";
import { LATIN1 } from "../../formats/encodings.ts";
import { MANIFEST_PATH, writeManifest } from "../../formats/manifest.ts";
import { readProperties, writeProperties } from "../../formats/properties.ts";
import type { Layer, Plan } from "../../plan/plan.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";
import { archiverHas } from "./archiver-version.ts";
import { manifestClassPath } from "./class-path.ts";
import { jarIndex } from "./jar-index.ts";
import { archiveManifest, type ManifestOptions, readNamedFile } from "./manifest.ts";
import { outputTime } from "./output-time.ts";

// `forced` and `recompressAddedZips` are harmless: no result is ever stale, and the engine never deflates twice.
export const ARCHIVE_SETTINGS =
  `manifest manifestFile manifestEntries manifestSections compress index addMavenDescriptor
  pomPropertiesFile forced recompressAddedZips`.split(/\s+/);

export interface ArchiveRequest extends ManifestOptions {
  readonly output: string;
  /** The content. A manifest in it is shadowed by the generated one. */
  readonly layers: readonly Layer[];
  /** False for goals that never add `META-INF/maven/`, whatever `<addMavenDescriptor>` says. */
  readonly descriptor?: boolean;
}

function newestOf(context: GoalContext, file: string | undefined): number {
  return Math.max(context.project.time, file === undefined ? 0 : statSync(file).mtimeMs);
}

function descriptorLayers(context: GoalContext, archive: Settings): Layer[] {
  const { groupId, artifactId, version, pomFile, publishedPom } = context.project;
  const file = archive.path("pomPropertiesFile");
  const own = file ? readProperties(readNamedFile(archive, "pomPropertiesFile", file), { file }, LATIN1) : [];
  const properties = new Map([...own, ...Object.entries({ groupId, artifactId, version })]);
  const sorted = [...properties].sort(([a], [b]) => (a < b ? -1 : 1));
  let text = writeProperties(sorted);
  if (!archiverHas(context.plugin, "3.6.6")) {
    text = text.replace(/\\u00([A-F][\dA-F])|\\./g, (whole, hex?: string) =>
      hex ? String.fromCharCode(Number.parseInt(hex, 16)) : whole,
    );
  }
  const folder = `META-INF/maven/${groupId}/${artifactId}`;
  const content = Buffer.from(text, "latin1");
  return [
    { kind: "file", path: publishedPom ?? pomFile, name: `${folder}/pom.xml` },
    { kind: "bytes", name: `${folder}/pom.properties`, content, time: newestOf(context, file), label: pomFile },
  ];
}

/** The plan of a jar-like archive: the content, plus all that the `<archive>` block and `<outputTimestamp>` add. */
export async function planArchive(context: GoalContext, request: ArchiveRequest): Promise<Plan> {
  const { output } = request;
  const archive = (request.archive ?? context.settings.block("archive")).allow(ARCHIVE_SETTINGS);
  const manifest = writeManifest(await archiveManifest(context, request));
  const time = newestOf(context, request.manifestFile ?? archive.path("manifestFile"));
  const label = context.project.pomFile;
  const layers: Layer[] = [{ kind: "bytes", name: MANIFEST_PATH, content: manifest, time, label }, ...request.layers];
  if (request.descriptor !== false && archive.flag("addMavenDescriptor", true)) {
    layers.push(...descriptorLayers(context, archive));
  }
  // Newer archivers accept <index> and write none, since Java no longer reads it.
  if (archive.flag("index", false) && !archiverHas(context.plugin, "3.6.5")) {
    const classPath = await manifestClassPath(context, archive.block("manifest"));
    const content = await jarIndex(context.outputs, output, layers, classPath);
    layers.splice(1, 0, { kind: "bytes", name: "META-INF/INDEX.LIST", content, label });
  }
  return { output, format: "zip", layers, compress: archive.flag("compress", true), time: outputTime(context) };
}
