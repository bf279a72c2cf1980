import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EntryTable, Flag } from "../../src/kernel/entry-table.ts";
import { writeAll } from "../../src/kernel/io.ts";
import type { Kernel } from "../../src/kernel/kernel.ts";
import { classFile } from "../support/class-file.ts";
import { folder, zip } from "../support/files.ts";
import {
  contentsOf,
  differences,
  EVERYTHING,
  namesOf,
  native,
  open,
  portable,
  relocateJar,
} from "../support/kernels.ts";
import { has } from "../support/tools.ts";

const SEEDED = { seed: 20, numRuns: 150 };

const word = fc.constantFrom("a", "A", "ab", "org", "kit", "é", "x.class", "META-INF", "MANIFEST.MF", "B$1", "L");
const joined = (part: fc.Arbitrary<string>, separator: string) =>
  fc.array(part, { minLength: 1, maxLength: 4 }).map((parts) => parts.join(separator));
const path = joined(word, "/");
const glob = joined(fc.oneof(word, fc.constantFrom("**", "*", "?", "a*", "*.class", "?b")), "/");
const globs = fc.array(glob, { maxLength: 2 });
const relocation = fc.record({
  from: fc.tuple(joined(word, "."), fc.constantFrom("", ".")).map((parts) => parts.join("").slice(0, 8)),
  to: joined(word, "."),
  includes: fc.array(glob, { maxLength: 1 }),
  excludes: globs,
  skipStrings: fc.boolean(),
});
const relocations = fc.array(relocation, { minLength: 1, maxLength: 4 });
const content = fc.oneof(
  fc.uint8Array(),
  fc.nat(400).map((count) => Buffer.from("text ".repeat(count))),
);
const archive = fc.dictionary(
  fc.oneof(
    path,
    path.map((name) => `${name}/`),
  ),
  content,
  { maxKeys: 12 },
);

/** What a call gives, or the message that it fails with. */
function outcome<T>(call: () => T) {
  try {
    return call();
  } catch (error) {
    return (error as Error).message;
  }
}

describe.runIf(native)("the kernels agree", () => {
  const both = <T>(call: (kernel: Kernel) => T) =>
    [native as Kernel, portable].map((kernel) => outcome(() => call(kernel)));

  test("on every byte of an archive that they select, combine and write", () => {
    const layer = fc.record({
      tree: archive,
      level: fc.constantFrom(0 as const, 6 as const),
      selection: fc.record({
        selectors: fc.array(fc.record({ includes: globs, excludes: globs }), { maxLength: 1 }),
        into: fc.constantFrom("", "", "lib/", "é/a/"),
        directories: fc.boolean(),
        fileMode: fc.constantFrom(undefined, 0o600),
        flags: fc.constantFrom(0, 0, Flag.merged, Flag.noParents, Flag.minimized),
      }),
    });
    const output = join(folder(), "out.zip");
    let written = 0;
    fc.assert(
      fc.property(fc.array(layer, { maxLength: 3 }), relocations, fc.boolean(), (layers, rules, mergedHaveParents) => {
        const inputs = layers.map(({ tree, level }) => open(zip(tree, level)));
        const [ours, theirs] = both((kernel) => {
          const selected = layers.map(({ selection }, at) =>
            kernel.selectEntries(kernel.indexZip(inputs[at] as number), { ...EVERYTHING, ...selection }, rules),
          );
          const directoryModes = Uint32Array.of(0o755, 0o700, 0o750);
          const combination = { parents: true, mergedHaveParents, findCaseClashes: true, directoryModes };
          const { table, shadowed, caseClashes } = kernel.combineTables(
            selected.map((one) => one.table),
            combination,
          );
          const { offsets, directory } = kernel.layOut(table, 0);
          const fd = open(output, "w+");
          kernel.writeEntries(table, fd, 0, { helped: false, trailer: new Uint8Array() });
          writeAll(fd, directory, offsets.at(-1) as number);
          const reread = new EntryTable(kernel.indexZip(fd));
          expect(contentsOf(kernel, reread)).toEqual(contentsOf(kernel, new EntryTable(table)));
          written += reread.count;
          const found = [...kernel.findResources(table, ["**/a*", "meta-inf/**"])];
          const partial = selected.map((one) => one.partialMatches);
          return {
            bytes: readFileSync(output),
            shadowed: [...shadowed],
            caseClashes: [...caseClashes],
            found,
            partial,
          };
        });
        expect(ours).toEqual(theirs);
        expect(typeof ours === "object" || /outside the target/.test(ours as string)).toBe(true);
      }),
      SEEDED,
    );
    expect(written).toBeGreaterThan(500);
  });

  test("on relocated classes", () => {
    const text = fc.oneof(
      path,
      joined(word, "."),
      path.map((name) => `/${name}`),
      path.map((name) => `[L${name};`),
    );
    const descriptor = path.map((name) => `L${name.replaceAll(".", "")};`);
    const spec = fc.record({
      name: path,
      fields: fc.array(fc.tuple(word, descriptor, text), { maxLength: 6 }),
      signature: fc.tuple(descriptor, descriptor, word).map(([a, b, inner]) => `${a.slice(0, -1)}<${b}>.${inner};`),
    });
    let changed = 0;
    fc.assert(
      fc.property(spec, relocations, (described, rules) => {
        const original = classFile(described);
        const [ours, theirs] = [native as Kernel, portable].map((kernel) =>
          relocateJar(kernel, zip({ "Z.class": original }), rules),
        );
        expect(ours).toEqual(theirs);
        if (!ours?.entries.get("Z.class")?.equals(original)) changed++;
      }),
      { ...SEEDED, numRuns: 400 },
    );
    expect(changed).toBeGreaterThan(50);
  });

  test("on what a damaged archive holds, or that it is damaged", () => {
    const whole = zip({ "a/one.txt": "one ".repeat(40), "two.txt": "2" });
    const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 2 });
    fc.assert(
      fc.property(damage, (changes) => {
        const bytes = whole.slice();
        for (const [at, value] of changes) bytes[at] = value;
        const fd = open(bytes);
        const [ours, theirs] = both((kernel) => contentsOf(kernel, new EntryTable(kernel.indexZip(fd))));
        expect(typeof ours === "string" || ours).toEqual(typeof theirs === "string" || theirs);
      }),
      { ...SEEDED, numRuns: 400 },
    );
  });

  const JARS = ["guava", "scala-library"].map((name) => `/usr/share/java/${name}.jar`);
  describe.runIf(has(...JARS)).each(JARS)("on %s", (jar) => {
    test("relocated", () => {
      const rules = [
        { from: "com.google.common.", to: "app.guava.", excludes: ["com.google.common.base.*"] },
        { from: "scala.collection", to: "app.collection", excludes: ["scala.collection.Seq*"] },
        { from: "scala.Option", to: "app.Maybe" },
      ];
      const [ours, theirs] = [native as Kernel, portable].map((kernel) => relocateJar(kernel, jar, rules));
      expect(differences(ours?.entries as never, theirs?.entries as never)).toEqual([]);
      expect([...(ours?.entries.keys() ?? [])].filter((name) => name.startsWith("app/")).length).toBeGreaterThan(1000);
    });

    test("the classes that it refers to", () => {
      const table = new EntryTable(portable.indexZip(open(jar)));
      const rows = table.pick(
        namesOf(table).flatMap((name, row) => (name.endsWith(".class") && row % 5 === 0 ? row : [])),
      );
      expect(native?.classReferences(rows)).toEqual(portable.classReferences(rows));
      expect(portable.classReferences(rows)).toContain("java/lang/StringBuilder");
    });
  });
});
