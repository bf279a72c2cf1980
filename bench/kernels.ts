import { createHash } from "node:crypto";
import { closeSync, ftruncateSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { EntryTable, Flag, U32Field } from "../src/kernel/entry-table.ts";
import { type FileBatch, type Kernel, Packed, type Selection, type Spool } from "../src/kernel/kernel.ts";
import { loadKernel } from "../src/kernel/load.ts";
import { portableKernel } from "../src/kernel/portable/index.ts";
import type { Session } from "./comparisons/comparison.ts";
import { totalSize } from "./comparisons/projects.ts";
import { ALL_PACKAGES, relocations } from "./inputs/libraries.ts";
import { seededRandom, settingsText, times, write } from "./inputs/projects.ts";
import { BenchError, type KernelResult } from "./results.ts";
import { progress } from "./runner.ts";

/** One call of a kernel. It returns a function, not timed, that gives what both kernels must agree on. */
type Call = (kernel: Kernel) => () => unknown;

interface Case {
  readonly name: string;
  readonly input: string;
  readonly call: Call;
}

const RULES = relocations(ALL_PACKAGES);
const LEVELS = { classes: 1, others: 5 };
const SYNTAX = {
  delimiters: [
    { open: "${", close: "}" },
    { open: "@", close: "@" },
  ],
  escape: "",
  multiLine: true,
  maxLength: 255,
};

function digest(parts: readonly Uint8Array[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");
}

function selection(): Selection {
  const selectors = [{ includes: [], excludes: ["META-INF/*.SF", "META-INF/*.RSA"] }];
  return { selectors, into: "", directories: false, moveVersioned: true, allowAbsolute: false, flags: 0 };
}

function textFiles(folder: string, count: number): FileBatch {
  const random = seededRandom();
  const paths = times(count, (n) => join(folder, `${n}.properties`));
  for (const path of paths) write(path, settingsText(random, 200, 5));
  const sizes = Float64Array.from(paths, (path) => totalSize([path]));
  return { paths, sizes, edits: new Uint32Array(), data: new Uint8Array() };
}

function cases(jars: readonly number[], batch: FileBatch, output: { fd: number; file: string }): Case[] {
  const reference = loadKernel();
  const spool = (): Spool => ({ fd: output.fd, end: new BigUint64Array(new SharedArrayBuffer(8)) });
  const tables = jars.map((fd) => reference.indexZip(fd));
  const combine = (kernel: Kernel): EntryTable => {
    const chosen = tables.map((table) => kernel.selectEntries(table, selection(), RULES).table);
    const directoryModes = new Uint32Array(tables.length).fill(0o755);
    const combination = { parents: true, mergedHaveParents: false, findCaseClashes: true, directoryModes };
    return new EntryTable(kernel.combineTables(chosen, combination).table);
  };
  const combined = combine(reference);
  const classRows = times(combined.count, (row) => row).filter((row) => combined.has(row, Flag.class));
  const sample = combined.pick(classRows.filter((_, at) => at % 32 === 0));
  /** The content that the records point to, which does not depend on the compressor. */
  const contents = (rows: Uint8Array, packed: Float64Array): string => {
    const table = new EntryTable({ rows: rows.slice() });
    for (let at = 0; at < packed.length; at += Packed.length) table.adopt(packed[at] as number, output.fd, packed, at);
    return digest(reference.readEntries(table.rows));
  };
  const entries = `${combined.count} entries`;
  const files = `${batch.paths.length} text files`;

  const index: Call = (kernel) => {
    const indexed = jars.map((fd) => kernel.indexZip(fd));
    return () => digest(indexed.flatMap(({ rows, names }) => [rows, names]));
  };
  const select: Call = (kernel) => {
    const table = combine(kernel);
    return () => times(table.count, (row) => [table.name(row), table.word(row, U32Field.crc)]);
  };
  const relocate: Call = (kernel) => {
    const request = { correctMetadata: true, levels: LEVELS, verify: false, spool: spool() };
    const { packed } = kernel.relocateEntries(sample, request, RULES);
    return () => contents(sample, packed);
  };
  const pack: Call = (kernel) => {
    const packed = kernel.packFiles(batch, LEVELS, spool());
    return () => contents(EntryTable.named(batch.paths).rows, packed);
  };
  const writeZip: Call = (kernel) => {
    const { offsets, directory } = kernel.layOut(combined, 0);
    kernel.writeEntries(combined, output.fd, 0, { helped: false, trailer: new Uint8Array() });
    return () => digest([readFileSync(output.file).subarray(0, offsets[combined.count]), directory]);
  };
  const scan: Call = (kernel) => {
    const { files, spans, texts } = kernel.scanFiles(batch, SYNTAX);
    return () => [files, spans, texts];
  };
  return [
    { name: "index", input: `${jars.length} jars`, call: index },
    { name: "select and combine", input: entries, call: select },
    { name: "relocate", input: `${new EntryTable({ rows: sample }).count} classes`, call: relocate },
    { name: "pack", input: files, call: pack },
    { name: "write", input: entries, call: writeZip },
    { name: "scan", input: files, call: scan },
  ];
}

export async function timeKernels({ runner, options }: Session, jars: readonly string[]): Promise<KernelResult[]> {
  const { Bench } = await import("tinybench");
  const kernels = [loadKernel(), portableKernel()];
  const file = join(runner.scratch, "kernel-output");
  const fd = openSync(file, "w+");
  const inputs = jars.map((jar) => openSync(jar, "r"));
  const batch = textFiles(join(runner.scratch, "texts"), options.quick ? 5 : 500);
  const results: KernelResult[] = [];
  for (const { name, input, call } of cases(inputs, batch, { fd, file })) {
    progress(`kernels: ${name}`);
    const [first, second] = kernels.map((kernel) => {
      ftruncateSync(fd);
      return JSON.stringify(call(kernel)());
    });
    if (first !== second) throw new BenchError(`The kernels disagree in "${name}", so no time is reported`);
    // The check above was the warm-up.
    const [time, iterations] = options.quick ? [0, 1] : [400, 5];
    const bench = new Bench({ time, iterations, warmup: false, throws: true, retainSamples: true });
    for (const kernel of kernels)
      bench.add(kernel.name, () => void call(kernel), { beforeEach: () => ftruncateSync(fd) });
    const [native = [], portable = []] = bench
      .runSync()
      .map(({ result }) => (result.state === "completed" ? (result.latency.samples ?? []) : []).map((ms) => ms / 1000));
    results.push({ name, input, native, portable });
  }
  for (const open of [fd, ...inputs]) closeSync(open);
  return results;
}
