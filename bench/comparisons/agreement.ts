import { closeSync, openSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { EntryTable, F64Field, U32Field } from "../../src/kernel/entry-table.ts";
import { loadKernel } from "../../src/kernel/load.ts";
import { BenchError } from "../results.ts";
import { jarsmith, type Runner } from "../runner.ts";

const SHOWN_LINES = 12;

function disagreement(what: string, lines: readonly string[]): BenchError {
  const more = lines.length > SHOWN_LINES ? [`and ${lines.length - SHOWN_LINES} more lines`] : [];
  return new BenchError([`${what}:`, ...lines.slice(0, SHOWN_LINES), ...more].join("\n  "));
}

/** The relative paths of the files below a folder. */
export function filesBelow(folder: string, prefix = ""): string[] {
  return readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((child) =>
    child.isDirectory() ? filesBelow(folder, join(prefix, child.name)) : [join(prefix, child.name)],
  );
}

/** Takes two archives, or two folders of them. */
export async function expectSameContent(runner: Runner, expected: string, actual: string, what: string): Promise<void> {
  const { ok, output } = await runner.run(jarsmith(["diff", expected, actual]));
  if (!ok) throw disagreement(what, output.replaceAll(`${runner.scratch}/`, "").trim().split("\n"));
}

export function expectSameEntries(
  expected: ReadonlyMap<string, string>,
  actual: ReadonlyMap<string, string>,
  what: string,
): void {
  const lines = [...new Set([...expected.keys(), ...actual.keys()])]
    .filter((name) => expected.get(name) !== actual.get(name))
    .map((name) => `${!actual.has(name) ? "missing" : expected.has(name) ? "changed" : "extra"}: ${name}`);
  if (lines.length > 0) throw disagreement(what, lines);
}

export function indexJar(jar: string): EntryTable {
  const fd = openSync(jar, "r");
  try {
    return new EntryTable(loadKernel().indexZip(fd));
  } finally {
    closeSync(fd);
  }
}

/** The CRC and size of each class, from the first jar that holds it. Tools differ on descriptors and versioned classes. */
export function classesOf(jars: readonly string[]): Map<string, string> {
  const classes = new Map<string, string>();
  for (const table of jars.map(indexJar)) {
    for (let row = 0; row < table.count; row++) {
      const name = table.name(row);
      if (!name.endsWith(".class") || /^META-INF\/|module-info/.test(name) || classes.has(name)) continue;
      classes.set(name, `${table.word(row, U32Field.crc)} ${table.wide(row, F64Field.size)}`);
    }
  }
  return classes;
}

/** Checks that `jar` holds the classes of `inputs`, those of `packages` having moved below `prefix`. */
export function expectClassNames(
  inputs: readonly string[],
  packages: readonly string[],
  prefix: string,
  jar: string,
): void {
  const folder = (name: string): string => `${name.replaceAll(".", "/")}/`;
  const folders = packages.map(folder);
  const moved = (name: string): string =>
    folders.some((from) => name.startsWith(from)) ? folder(prefix) + name : name;
  expectSameEntries(
    new Map([...classesOf(inputs).keys()].map((name) => [moved(name), ""])),
    new Map([...classesOf([jar]).keys()].map((name) => [name, ""])),
    "it has other classes than the rules give",
  );
}
