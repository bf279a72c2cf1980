import { MANIFEST_PATH, Manifest, writeManifest } from "../../formats/manifest.ts";
import { fatJarRules } from "../../mergers/fat-jar.ts";
import type { Layer, Merger, Plan } from "../../plan/plan.ts";
import { ARCHIVE_SETTINGS } from "../archive/index.ts";
import { archiveManifest, readManifestFile } from "../archive/manifest.ts";
import { outputTime } from "../archive/output-time.ts";
import type { GoalContext } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import type { Contents } from "./contents.ts";
import { addDependencySet } from "./dependency-sets.ts";
import type { Descriptor } from "./descriptors.ts";
import { addFile, addOwnFileSet, addSite } from "./file-sets.ts";
import type { AssemblyFormat } from "./formats.ts";
import { handlerMergers, manifestModeMerger } from "./handlers.ts";
import { addModuleSet } from "./module-sets.ts";

async function isEmpty({ layers, context }: Contents): Promise<boolean> {
  if (layers.some(({ kind }) => kind !== "folder")) return false;
  for (const layer of layers) {
    if (
      layer.kind === "folder" &&
      (await context.outputs.listFolder(layer.path, layer.select, layer.followSymlinks)).length > 0
    )
      return false;
  }
  return true;
}

/** Adds a descriptor's sets in the order in which Maven lets them win. */
export async function fillContents(contents: Contents, { assembly, all }: Descriptor): Promise<void> {
  for (const file of all("files")) await addFile(contents, file);
  for (const fileSet of all("fileSets")) await addOwnFileSet(contents, fileSet);
  if (assembly.flag("includeSiteDirectory", false)) await addSite(contents, assembly);
  for (const moduleSet of all("moduleSets")) await addModuleSet(contents, moduleSet);
  for (const dependencySet of all("dependencySets")) await addDependencySet(contents, dependencySet);
  for (const repository of all("repositories")) {
    await (await import("./repositories.ts")).addRepository(contents, repository);
  }
  if (await isEmpty(contents)) {
    throw assembly.error("", "The assembly would be empty", "Check the folders and patterns of its sets.");
  }
}

/** Here a `<manifestFile>` replaces what the POM says, and there is no Maven descriptor. */
async function manifestLayer(context: GoalContext): Promise<Layer> {
  const { settings, project } = context;
  const archive = settings.block("archive").allow(ARCHIVE_SETTINGS);
  const file = archive.path("manifestFile");
  let manifest = new Manifest();
  if (file) manifest = readManifestFile(context, archive, file);
  else if (settings.has("archive")) manifest = await archiveManifest(context);
  else manifest.main.set("Created-By", "jarsmith");
  const content = writeManifest(manifest);
  return { kind: "bytes", name: MANIFEST_PATH, content, label: file ?? project.pomFile, time: project.time };
}

function manifestMergers({ settings }: GoalContext): Merger[] {
  const mode = settings.text("mergeManifestMode") ?? "skip";
  if (mode === "skip") return [];
  // Maven keeps the main section in both modes.
  if (mode === "merge" || mode === "mergewithoutmain") return [manifestModeMerger()];
  throw settings.error("mergeManifestMode", `Unknown manifest mode "${mode}"`, "Use skip, merge or mergewithoutmain.");
}

function withoutFolders(layer: Layer): Layer[] {
  if (layer.kind === "folder" || layer.kind === "archive") return [{ ...layer, directories: false }];
  return layer.name.endsWith("/") ? [] : [layer];
}

function tarOwner({ settings }: GoalContext): Plan["owner"] {
  const id = (name: string): number | undefined => {
    const value = settings.integer(name);
    if (value === undefined || value >= 0) return value;
    throw settings.error(name, `<${name}> cannot be negative`);
  };
  const [uname, gname] = [settings.text("overrideUserName"), settings.text("overrideGroupName")];
  return { uid: id("overrideUid"), gid: id("overrideGid"), uname, gname };
}

export async function planAssembly(
  contents: Contents,
  descriptor: Descriptor,
  { format, isJar }: AssemblyFormat,
  output: string,
): Promise<Plan> {
  const { context, config, layers, parents, unpackedInto } = contents;
  const { settings, options } = context;
  const mergers = handlerMergers(descriptor.all("containerDescriptorHandlers"), unpackedInto);
  const time = outputTime(context);
  // Since 3.6.0, a reproducible build does not let group and others write, whatever the descriptor says.
  const umask = time !== undefined && !isBefore(context.plugin, "3.6.0") ? 0o022 : undefined;
  const plan: Plan = { output, format, layers, mergers, directoryMode: config.parentMode, time, umask };
  if (format === "directory") {
    if (!settings.flag("ignorePermissions", false, "assembly.ignorePermissions")) return plan;
    return { ...plan, layers: layers.map((layer) => ({ ...layer, fileMode: 0o644, directoryMode: 0o755 })) };
  }
  if (format !== "zip") {
    return {
      ...plan,
      layers: layers.filter((layer) => !parents.has(layer)),
      parents: "none",
      owner: tarOwner(context),
    };
  }
  if (!isJar) return { ...plan, compress: config.compress };
  const ofManifest = manifestMergers(context);
  // When Maven merges the manifest, it writes no folder entries.
  const bare = ofManifest.length > 0;
  const jar: Plan = {
    ...plan,
    layers: [await manifestLayer(context), ...(bare ? layers.flatMap(withoutFolders) : layers)],
    parents: bare ? "none" : "all",
    mergers: [...ofManifest, ...mergers],
    compress: config.compress,
  };
  if (unpackedInto.size === 0) return jar;
  const { smartMerge, mavenExact } = options;
  return { ...jar, ...fatJarRules({ mergers: jar.mergers, shading: false, smartMerge, mavenExact }) };
}
