import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { decodeText } from "../formats/encodings.ts";
import { MANIFEST_PATH, parseManifest } from "../formats/manifest.ts";
import { type ModuleDescriptor, readModuleClass, readModuleSource } from "../formats/module-info.ts";
import { isFolder } from "../fs/files.ts";
import type { ResolutionScope } from "../maven/session.ts";
import type { Outputs } from "../plan/outputs.ts";
import type { GoalContext } from "./goal.ts";

export interface SplitPath {
  readonly modulePath: readonly string[];
  readonly classPath: readonly string[];
}

const DESCRIPTOR = "module-info.class";

/** One file of a jar or of a folder of classes, if it is there. */
export async function readMember(outputs: Outputs, element: string, name: string): Promise<Uint8Array | undefined> {
  if (!isFolder(element)) return outputs.exists(element) ? outputs.readEntry(element, name) : undefined;
  return outputs.exists(join(element, name)) ? readFileSync(join(element, name)) : undefined;
}

export function moduleOfSource(file: string): ModuleDescriptor {
  return readModuleSource(decodeText(readFileSync(file)));
}

/** The name that Java derives from a jar's file name. */
function automaticName(jar: string): string {
  const stem = basename(jar, ".jar").replace(/-\d+(\.|$).*/, "");
  return stem.replace(/[^A-Za-z0-9]+/g, ".").replace(/^\.|\.$/g, "");
}

/** The module that a jar or folder declares, or that Java would make of it. */
export async function moduleOf(outputs: Outputs, element: string): Promise<ModuleDescriptor | undefined> {
  const read = async (entry: string): Promise<ModuleDescriptor | undefined> => {
    const bytes = await readMember(outputs, element, entry);
    return bytes && readModuleClass(bytes, { file: element, entry });
  };
  const declared = await read(DESCRIPTOR);
  if (declared || isFolder(element) || !existsSync(element)) return declared;
  const bytes = await outputs.readEntry(element, MANIFEST_PATH);
  const manifest = bytes && parseManifest(bytes, { file: element, entry: MANIFEST_PATH }).main;
  if (manifest?.get("Multi-Release")?.toLowerCase() === "true") {
    const versioned = await outputs.listArchive(element, [{ includes: [`META-INF/versions/*/${DESCRIPTOR}`] }]);
    const last = versioned.at(-1);
    if (last) return read(last.path);
  }
  return { name: manifest?.get("Automatic-Module-Name") ?? automaticName(element), requires: [] };
}

/** Puts what `root` requires, directly or not, on the module path, and the rest on the class path. */
export async function splitPath(
  outputs: Outputs,
  root: ModuleDescriptor,
  elements: readonly string[],
): Promise<SplitPath> {
  const modules = new Map<string, { readonly element: string; readonly requires: readonly string[] }>();
  for (const element of elements) {
    const module = await moduleOf(outputs, element);
    if (module && !modules.has(module.name)) modules.set(module.name, { element, requires: module.requires });
  }
  const required = new Set(root.requires);
  for (const name of required) for (const next of modules.get(name)?.requires ?? []) required.add(next);
  const chosen = new Set([...required].map((name) => modules.get(name)?.element));
  return {
    modulePath: elements.filter((element) => chosen.has(element)),
    classPath: elements.filter((element) => !chosen.has(element)),
  };
}

/** The jars and folders of a resolution scope that belong on a class path. */
export async function classPathOf(context: GoalContext, scope: ResolutionScope): Promise<string[]> {
  const dependencies = await context.session.dependencies(context.project, scope);
  const files = dependencies.filter(({ onClassPath }) => onClassPath).map(({ file }) => file);
  // In a dry run a sibling's jar is not where it belongs.
  return Promise.all(files.map((file) => context.outputs.locate(file)));
}
