import { join } from "node:path";
import { attachArtifact, setMainArtifact } from "../artifacts.ts";
import { isLeftToRoot } from "../execution-root.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import { readArchiverConfig } from "./archiver-config.ts";
import { Contents } from "./contents.ts";
import { type Descriptor, readDescriptors } from "./descriptors.ts";
import { type AssemblyFormat, readFormats } from "./formats.ts";
import { handlerMergers } from "./handlers.ts";
import { fillContents, planAssembly } from "./plan.ts";
import { readsTestOutput } from "./test-output.ts";

function isSkipped(context: GoalContext): boolean {
  const { settings } = context;
  if (settings.flag("skipAssembly", false, "assembly.skipAssembly")) return true;
  return isLeftToRoot(context, "assembly.runOnlyAtExecutionRoot");
}

function checkLongFileMode({ settings }: GoalContext): void {
  const mode = settings.text("tarLongFileMode", "assembly.tarLongFileMode") ?? "warn";
  if (["warn", "fail", "gnu", "posix", "posix_warn"].includes(mode)) return;
  const fix = "Use posix or gnu. jarsmith always keeps long names whole.";
  throw settings.unsupported("tarLongFileMode", `jarsmith does not support the <tarLongFileMode> ${mode}`, fix);
}

function attach(context: GoalContext, file: string, type: string, classifier: string): void {
  const { project } = context;
  if (classifier === "" && type === project.packaging) setMainArtifact(project, file);
  else attachArtifact(project, file, type, classifier);
}

function formatsOf(context: GoalContext, { assembly }: Descriptor): AssemblyFormat[] {
  const formats = readFormats(context, assembly);
  if (formats.some(({ format }) => format.startsWith("tar"))) checkLongFileMode(context);
  return formats;
}

async function check(context: GoalContext): Promise<void> {
  if (isSkipped(context)) return;
  readArchiverConfig(context.settings);
  for (const descriptor of await readDescriptors(context)) {
    formatsOf(context, descriptor);
    handlerMergers(descriptor.all("containerDescriptorHandlers"), []);
  }
}

async function assemble(context: GoalContext, descriptor: Descriptor): Promise<void> {
  const { settings, project, plugin, outputs } = context;
  const { assembly } = descriptor;
  const formats = formatsOf(context, descriptor);
  // Maven 3.8 and older default to 2.2-beta-5, the last release in which the id is optional.
  const idIsOptional = isBefore(plugin, "2.2") || plugin.version?.startsWith("2.2-");
  const id = idIsOptional ? (assembly.text("id") ?? "") : assembly.required("id");
  const appendId = settings.flag("appendAssemblyId", true, "assembly.appendAssemblyId");
  const classifier = appendId ? id : (settings.text("classifier") ?? "");
  const finalName = settings.text("finalName") ?? project.build.finalName;
  const folder = settings.path("outputDirectory") ?? project.build.directory;
  const stem = join(folder, classifier ? `${finalName}-${classifier}` : finalName);

  const contents = new Contents(context, readArchiverConfig(settings), assembly, finalName);
  await fillContents(contents, descriptor);
  for (const format of formats) {
    const isFolder = format.format === "directory";
    const output = isFolder && settings.flag("ignoreDirFormatExtensions", true) ? stem : `${stem}.${format.name}`;
    const plan = await planAssembly(contents, descriptor, format, output);
    if (settings.flag("dryRun", false, "assembly.dryRun")) {
      context.log.info(`Dry run: would write ${output}`);
      continue;
    }
    await outputs.write(plan);
    if (!isFolder && settings.flag("attach", true, "assembly.attach")) attach(context, output, format.name, classifier);
  }
}

const single: Goal = {
  supported: `additionalProperties appendAssemblyId archive archiveBaseDirectory archiverConfig attach classifier
    delimiters descriptor descriptorId descriptorRefs descriptorSourceDirectory descriptors dryRun encoding escapeString
    filters finalName formats ignoreDirFormatExtensions ignoreMissingDescriptor ignorePermissions
    includeProjectBuildFilters inlineDescriptors mergeManifestMode outputDirectory outputTimestamp overrideGid
    overrideGroupName overrideUid overrideUserName runOnlyAtExecutionRoot skipAssembly tarLongFileMode`.split(/\s+/),
  harmless: ["recompressZippedFiles", "tempRoot", "updateOnly", "useJvmChmod", "workDirectory"],
  check,
  needsTests: (context) => !isSkipped(context) && readsTestOutput(context),
  async run(context) {
    if (isSkipped(context)) return;
    for (const descriptor of await readDescriptors(context)) await assemble(context, descriptor);
  },
};

/** `attached` is version 2's name for the same goal. */
export const goals: Goals = { single, attached: single };
