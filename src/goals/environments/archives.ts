import { extname } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { MANIFEST_PATH, type Manifest, parseManifest } from "../../formats/manifest.ts";
import type { Layer, Plan } from "../../plan/plan.ts";
import { planArchive } from "../archive/index.ts";
import { archiveManifest } from "../archive/manifest.ts";
import { artifactFile, attachArtifact } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";

/** Writes and attaches the archive of one environment from its files, and gives its path. */
export type ArchiveWriter = (name: string, layers: readonly Layer[]) => Promise<string>;

/** The `<archive>` blocks that apply to an environment: the general one, then its own. */
function archiveBlocks({ settings }: GoalContext, name: string): Settings[] {
  const own = settings
    .blocks("archives")
    .map((block) => block.allow(["environment", "archive"]))
    .filter((block) => block.list("environment").some((listed) => listed.toLowerCase() === name));
  return [settings, ...own].map((block) => block.block("archive"));
}

interface Request {
  readonly name: string;
  readonly extension: string;
  readonly layers: readonly Layer[];
  readonly base?: Manifest;
  readonly entries?: Readonly<Record<string, string>>;
}

async function planFor(context: GoalContext, { name, extension, layers, base, entries }: Request): Promise<Plan> {
  const { settings, project } = context;
  const directory = settings.path("outputDirectory") ?? project.build.directory;
  const output = artifactFile(directory, settings.text("finalName") ?? project.build.finalName, name, extension);
  const blocks = archiveBlocks(context, name);
  let manifest = base;
  for (const archive of blocks.slice(0, -1)) manifest = await archiveManifest(context, { archive, base: manifest });
  return planArchive(context, { output, layers, archive: blocks.at(-1), base: manifest, entries });
}

function baseArchive({ project, location }: GoalContext): string {
  const [base, another] = project.artifact ? [project.artifact] : project.attached;
  if (base && !another) return base.file;
  throw new BuildError({
    code: "environment-base-missing",
    message: base
      ? "The project has several attached artifacts and no main one, so none is the base of its environments"
      : "The project has no archive yet to make its environments from",
    location,
    fix: "Run this goal in the package phase, after the goal that builds the main jar or war.",
  });
}

/** For the goal `environment`: copies of the project's archive with each environment's files on top (C8). */
export async function copyWriter(context: GoalContext): Promise<ArchiveWriter> {
  const { outputs, project } = context;
  const path = baseArchive(context);
  const extension = extname(path).slice(1).toLowerCase();
  const manifest = await outputs.readEntry(path, MANIFEST_PATH);
  const base = manifest && parseManifest(manifest, { file: path, entry: MANIFEST_PATH });
  const script = await outputs.readPreamble(path);
  const content: Layer = { kind: "archive", path, select: [DEFAULT_EXCLUDES], keepStored: true };
  return async (name, layers) => {
    const entries = { Environment: name };
    const plan = await planFor(context, { name, extension, layers: [...layers, content], base, entries });
    await outputs.write({ ...plan, preamble: script.length > 0 ? script : undefined });
    attachArtifact(project, plan.output, project.packaging, name);
    return plan.output;
  };
}

/** For the goal `configuration`: jars of each environment's files alone, whatever extension `<archiveType>` gives. */
export function configurationWriter(context: GoalContext): ArchiveWriter {
  const extension = context.settings.text("archiveType") ?? "jar";
  return async (name, layers) => {
    const plan = await planFor(context, { name, extension, layers });
    await context.outputs.write(plan);
    attachArtifact(context.project, plan.output, extension, name);
    return plan.output;
  };
}
