import { readFileSync } from "node:fs";
import { constants, deflateRawSync, inflateRawSync, type ZlibOptions } from "node:zlib";
import { crc32 } from "@node-rs/crc32";
import { describe, expect, test } from "vitest";
import type { Relocation } from "../../src/formats/relocator.ts";
import { EntryTable } from "../../src/kernel/entry-table.ts";
import { type Kernel, Packed } from "../../src/kernel/kernel.ts";
import { classFile } from "../support/class-file.ts";
import { EVERYTHING, native, newSpool, open, relocateJar } from "../support/kernels.ts";
import { rawZip } from "../support/raw-zip.js";
import { has } from "../support/tools.ts";

const GUAVA = "/usr/share/java/guava.jar";
const LONGER: Relocation[] = [{ from: "org.kit", to: "app.shaded.org.kit" }];

function sample(fieldCount: number, padding = 0) {
  const fields = Array.from({ length: fieldCount }, (_, at): [string, string, string] => [
    `field${(at * 7919) % 1009}`,
    `Lorg/kit/${["api", "impl", "util"][at % 3]}/Type${(at * at) % 211};`,
    `org.kit.Name${at}${"-".repeat(padding)}`,
  ]);
  return classFile({ name: "org/kit/A", fields, signature: "Lorg/kit/B<Lorg/kit/C;Ljava/util/List<Lorg/kit/D;>;>;" });
}

const jarOf = (content: Buffer, data: Buffer) => rawZip([{ name: "A.class", content, data, method: 8 }]);

describe.runIf(native)("deflating a relocated class from its old matches", () => {
  const kernel = native as Kernel;

  /** Each changed entry as zlib reads it, and its packed size. */
  function relocate(jar: string | Buffer, relocations: Relocation[], level = 1) {
    const table = new EntryTable(kernel.selectEntries(kernel.indexZip(open(jar)), EVERYTHING, relocations).table);
    const spool = newSpool();
    const request = { correctMetadata: true, levels: { classes: level, others: level }, verify: false, spool };
    const { packed } = kernel.relocateEntries(table.rows, request, relocations);
    const data = readFileSync(spool.fd);
    return Array.from({ length: packed.length / Packed.length }, (_, index) => {
      const [row = 0, offset = 0, packedSize = 0, size, crc, method] = packed.subarray(index * Packed.length);
      const stream = data.subarray(offset, offset + packedSize);
      const content = method === 8 ? inflateRawSync(stream) : stream;
      expect([content.length, crc32(content)]).toEqual([size, crc]);
      return { name: table.name(row), content, packedSize };
    });
  }

  function expectRelocated(content: Buffer, shape: ZlibOptions, relocations = LONGER) {
    const jar = jarOf(content, deflateRawSync(content, shape));
    const stored = relocateJar(kernel, jar, relocations).entries.get("A.class") as Buffer;
    expect(relocate(jar, relocations).map((entry) => entry.content.equals(stored))).toEqual([true]);
  }

  test.each<[string, ZlibOptions]>([
    ["one block", {}],
    ["many blocks", { memLevel: 1 }],
    ["the fixed code", { strategy: constants.Z_FIXED }],
    ["no matches", { strategy: constants.Z_HUFFMAN_ONLY }],
    ["only runs", { strategy: constants.Z_RLE }],
    ["stored blocks", { level: 0 }],
  ])("takes a stream with %s", (_, shape) => {
    for (const content of [sample(0), sample(40), sample(40, 600), sample(3000)]) expectRelocated(content, shape);
  });

  test.each([
    ["a shorter package", "a"],
    ["one as long", "org.kat"],
    ["an inner one", "org.kit.inner"],
    ["one longer than any match", "x".repeat(300)],
  ])("follows names that move to %s", (_, to) => {
    expectRelocated(sample(400), {}, [{ from: "org.kit", to }]);
  });

  test("takes a class of more than a megabyte", () => expectRelocated(sample(20, 60_000), {}));

  test("refuses a stream that is cut short, or longer than stated", () => {
    const content = sample(40);
    const whole = deflateRawSync(content);
    for (const jar of [jarOf(content, whole.subarray(0, -8)), jarOf(content.subarray(0, -1), whole)]) {
      expect(() => relocate(jar, LONGER)).toThrow("its compressed data is damaged");
    }
  });

  test.runIf(has(GUAVA))("keeps a library smaller than a quick search does", () => {
    const relocations = [{ from: "com.google", to: "app.shaded.com.google" }];
    const [reused, searched] = [relocate(GUAVA, relocations), relocate(GUAVA, relocations, 2)];
    const total = (entries: typeof reused) => entries.reduce((sum, entry) => sum + entry.packedSize, 0);
    expect(reused.length).toBeGreaterThan(1000);
    expect(reused.filter(({ content }, at) => !searched[at]?.content.equals(content))).toEqual([]);
    expect(total(reused)).toBeLessThan(total(searched) * 0.99);
  });
});
