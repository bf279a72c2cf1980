import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import type { Relocation } from "../../src/formats/relocator.ts";
import { EntryTable } from "../../src/kernel/entry-table.ts";
import { type Kernel, Packed, type Selection } from "../../src/kernel/kernel.ts";
import { nativeKernel } from "../../src/kernel/native.ts";
import { portableKernel } from "../../src/kernel/portable/index.ts";
import { folder } from "./files.ts";
import { has } from "./tools.ts";

// scripts/test-sanitized.js names its own build.
const ADDON = process.env.JARSMITH_TEST_ADDON ?? join(import.meta.dirname, "../../build/Release/jarsmith.node");

export const portable = portableKernel();
export const native = has(ADDON) ? nativeKernel(ADDON) : undefined;
export const kernels = native ? [native, portable] : [portable];

export const EVERYTHING: Selection = {
  selectors: [],
  into: "",
  directories: true,
  moveVersioned: true,
  allowAbsolute: false,
  flags: 0,
};

/** Opens a file, or a temporary one with these bytes, until the test ends. */
export function open(source: string | Uint8Array, flags = "r") {
  const path = typeof source === "string" ? source : join(folder(), "file");
  if (typeof source !== "string") writeFileSync(path, source);
  const fd = openSync(path, flags);
  onTestFinished(() => closeSync(fd));
  return fd;
}

export function newSpool() {
  return { fd: open(new Uint8Array(), "r+"), end: new BigUint64Array(new SharedArrayBuffer(8)) };
}

export function namesOf(table: EntryTable) {
  return Array.from({ length: table.count }, (_, row) => table.name(row));
}

export function contentsOf(kernel: Kernel, table: EntryTable) {
  const contents = kernel.readEntries(table.rows);
  return new Map(namesOf(table).map((name, row) => [name, Buffer.from(contents[row] ?? [])]));
}

/** The entries of a jar after relocation by one kernel. */
export function relocateJar(
  kernel: Kernel,
  jar: string | Uint8Array,
  relocations: Relocation[],
  correctMetadata = true,
) {
  const table = new EntryTable(kernel.selectEntries(kernel.indexZip(open(jar)), EVERYTHING, relocations).table);
  const request = { correctMetadata, levels: { classes: 0, others: 0 }, verify: false, spool: newSpool() };
  const { packed, corrections, partialMatches } = kernel.relocateEntries(table.rows, request, relocations);
  for (let at = 0; at < packed.length; at += Packed.length)
    table.adopt(packed[at] as number, request.spool.fd, packed, at);
  return { entries: contentsOf(kernel, table), corrections, partialMatches };
}

/** The names of the entries that differ, which reads better in a failure than their bytes. */
export function differences(a: Map<string, Buffer>, b: Map<string, Buffer>) {
  return [...new Set([...a.keys(), ...b.keys()])].filter(
    (name) => !b.has(name) || !a.get(name)?.equals(b.get(name) as Buffer),
  );
}
