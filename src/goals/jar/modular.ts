import { readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { isQualifiedName } from "../../formats/java-names.ts";
import { completeModule } from "../../formats/module-info.ts";
import type { ListedEntry } from "../../plan/outputs.ts";
import type { Layer } from "../../plan/plan.ts";

const VERSIONED = /^META-INF\/versions\/\d+\//;

/** Layers that replace each module descriptor among `entries` with one that names its packages and main class. */
export function moduleLayers(folder: string, entries: readonly ListedEntry[], mainClass?: string): Layer[] {
  const files = entries.filter(({ isDirectory }) => !isDirectory);
  const descriptors = files.filter(({ path }) => path.replace(VERSIONED, "") === "module-info.class");
  const folders = new Set(files.map(({ path }) => posix.dirname(path.replace(VERSIONED, ""))));
  const packages = [...new Set([...folders].map((path) => path.replaceAll("/", ".")))].filter(isQualifiedName);
  return descriptors.map(({ path, time }) => {
    const file = join(folder, path);
    const content = completeModule(readFileSync(file), { file }, packages, mainClass);
    return { kind: "bytes", name: path, content, time, label: file };
  });
}
