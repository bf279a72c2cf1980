import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "@node-rs/crc32";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EntryTable } from "../../src/kernel/entry-table.ts";
import { classFile } from "../support/class-file.ts";
import { writePlan } from "../support/engine.ts";
import { folder, unzip, zip } from "../support/files.ts";
import { contentsOf, differences, kernels, open, relocateJar } from "../support/kernels.ts";
import { rawZip } from "../support/raw-zip.js";
import { has } from "../support/tools.ts";
import { readWithJdk } from "./jdk.js";

const SEEDED = { seed: 9, numRuns: 60 };
const GUAVA = "/usr/share/java/guava.jar";

test.runIf(has("java"))(
  "what the engine writes is what fflate, both kernels and both of Java's readers read",
  async () => {
    const segment = fc
      .string({ unit: "binary", minLength: 1, maxLength: 6 })
      .filter((text) => !/[/\\\0:]|^\.+$/.test(text));
    const content = fc.oneof(
      fc.uint8Array(),
      fc.nat(30_000).map((count) => Buffer.from("text ".repeat(count))),
      fc.constant(zip({ nested: "jar" })),
    );
    const entry = fc.record({
      path: fc.array(segment, { minLength: 1, maxLength: 3 }),
      content,
      deflate: fc.boolean(),
      loose: fc.boolean(),
    });
    const optional = { requiredKeys: [] };
    const archives = fc.record({
      entries: fc.array(entry, { maxLength: 6 }),
      shape: fc.record(
        { zip64: fc.boolean(), descriptors: fc.boolean(), prefix: fc.string(), comment: fc.string() },
        optional,
      ),
      plan: fc.record(
        {
          compress: fc.boolean(),
          time: fc.nat(2 ** 31 - 1).map((at) => at * 3000),
          preamble: fc.constant(Buffer.from("#!/bin/sh\n")),
        },
        optional,
      ),
      compression: fc.option(fc.nat(9), { nil: undefined }),
    });
    const expected = new Map<string, string>();
    for (const { entries, shape, plan, compression } of fc.sample(archives, SEEDED)) {
      const named = entries.map((one, at) => ({
        ...one,
        name: `${one.path.join("/")}.${at}`,
        content: Buffer.from(one.content),
      }));
      const root = folder({
        "in.zip": rawZip(
          named.filter(({ loose }) => !loose),
          shape,
        ),
      });
      const layers = named
        .filter(({ loose }) => loose)
        .map(({ name, content }) => ({ kind: "bytes", name, content }) as const);
      const input = { kind: "archive", path: join(root, "in.zip") } as const;
      const { file } = await writePlan(root, [input, ...layers], { ...plan, parents: "none" }, { compression });
      const contents = new Map(named.map(({ name, content }) => [name, content]));
      const read = kernels.map((kernel) => contentsOf(kernel, new EntryTable(kernel.indexZip(open(file)))));
      for (const found of [...read, new Map(Object.entries(unzip(file)))])
        expect(differences(found, contents)).toEqual([]);
      const sum = (measure: (bytes: Buffer) => number) => named.reduce((total, one) => total + measure(one.content), 0);
      expected.set(file, `${named.length} ${sum((bytes) => bytes.length)} ${sum((bytes) => crc32(bytes))}`);
    }
    expect(readWithJdk([...expected.keys()])).toEqual([...expected.values()]);
  },
);

describe.each(kernels)("the $name kernel", (kernel) => {
  const move = (jar: string | Uint8Array, from: string, to: string) => relocateJar(kernel, jar, [{ from, to }]).entries;
  const pack = (entries: Map<string, Buffer>) => rawZip([...entries].map(([name, content]) => ({ name, content })));

  test("relocates a class there and back", () => {
    const name = fc
      .array(fc.constantFrom("org", "kit", "A", "B$1", "é", "L"), { minLength: 1, maxLength: 3 })
      .map((parts) => parts.join("/"));
    const descriptor = name.map((inner) => `L${inner};`);
    const text = fc.oneof(
      name,
      descriptor,
      name.map((path) => path.replaceAll("/", ".")),
    );
    const spec = fc.record({
      name: name.map((path) => `org/${path}`),
      fields: fc.array(fc.tuple(fc.constantFrom("f", "g"), descriptor, text), { maxLength: 5 }),
      signature: fc.tuple(name, descriptor).map(([outer, argument]) => `L${outer}<+${argument}[TT;>.In;`),
    });
    fc.assert(
      fc.property(spec, fc.constantFrom("z.", "zoo.ü.deep."), (described, to) => {
        const [path, original] = [`${described.name}.class`, classFile(described)];
        const there = move(rawZip([{ name: path, content: original }]), "org.", to);
        expect(there.has(path)).toBe(false);
        expect([...there.values()]).not.toEqual([original]);
        expect(move(pack(there), to, "org.")).toEqual(new Map([[path, original]]));
      }),
      SEEDED,
    );
  });

  test.runIf(has(GUAVA))("relocates part of Guava there and back", () => {
    const part = new Map(
      Object.entries(unzip(readFileSync(GUAVA))).filter(([name]) => /\/(base|cache)\/.*class$/.test(name)),
    );
    const there = move(pack(part), "com.google.", "app.lib.g.");
    expect([...there].filter(([name, bytes]) => (name + bytes).includes("com/google/"))).toEqual([]);
    expect(differences(move(pack(there), "app.lib.g.", "com.google."), part)).toEqual([]);
    expect(part.size).toBeGreaterThan(200);
  });

  test("finds the first of 1,000 rules that applies", () => {
    const rules = Array.from({ length: 1000 }, (_, at) => ({
      from: `p${999 - at}`,
      to: `r${999 - at}_`,
      skipStrings: at === 922,
    }));
    const fields = (...values: string[]) =>
      values.map((value, at) => [`f${at}`, "I", value] as [string, string, string]);
    const before = classFile({ name: "p123/A", fields: fields("p45.B", "/p6/c", "Lp1000/D;", "p77.E", "q1") });
    const after = classFile({ name: "r123_/A", fields: fields("r45_.B", "/r6_/c", "Lr100_0/D;", "r7_7.E", "q1") });
    expect(relocateJar(kernel, zip({ "p123/A.class": before }), rules).entries).toEqual(
      new Map([["r123_/A.class", after]]),
    );
  });
});
