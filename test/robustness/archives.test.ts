import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { EntryTable, STORED, U32Field } from "../../src/kernel/entry-table.ts";
import { transact, writePlan } from "../support/engine.ts";
import { folder, texts, unzip, writeTree } from "../support/files.ts";
import { contentsOf, EVERYTHING, kernels, open } from "../support/kernels.ts";
import { rawZip } from "../support/raw-zip.js";
import { merge } from "./builds.ts";

const TEXT = "text ".repeat(50);
const ENTRIES = [
  { name: "a/" },
  { name: "a/packed.txt", content: TEXT, deflate: true },
  { name: "plain.txt", content: "plain" },
];
const SCRIPT = '#!/bin/sh\nexec java -jar "$0" # PK\x03\x04\n';

describe.each(kernels)("the $name kernel", (kernel) => {
  const read = (bytes: Uint8Array) => {
    const { table } = kernel.selectEntries(kernel.indexZip(open(bytes)), EVERYTHING, []);
    return Object.fromEntries([...contentsOf(kernel, new EntryTable(table))].map(([name, all]) => [name, `${all}`]));
  };

  test.each([
    { prefix: SCRIPT },
    { descriptors: true },
    { zip64: true },
    { comment: `PK\x05\x06${"\0".repeat(18)}, which looks like an end record` },
    { comment: "c".repeat(0xffff) },
    { suffix: "\0".repeat(5000) },
    { prefix: SCRIPT, descriptors: true, zip64: true, comment: "note", suffix: "\n" },
  ])("reads a jar of shape %#", (shape) => {
    expect(read(rawZip(ENTRIES, shape))).toEqual({ "a/": "", "a/packed.txt": TEXT, "plain.txt": "plain" });
  });

  test.each([{}, { prefix: SCRIPT }, { zip64: true }, { comment: "note" }])("reads no entries in %j", (shape) => {
    expect(read(rawZip([], shape))).toEqual({});
  });

  test.each(["", SCRIPT])("refuses every cut of a jar that holds a stored jar, after %j", (prefix) => {
    const whole = rawZip([{ name: "lib/in.jar", content: rawZip(ENTRIES) }], { prefix });
    const file = join(folder(), "cut.jar");
    const fd = open(file, "w+");
    for (let length = 0; length < whole.length; length++) {
      writeFileSync(file, whole.subarray(0, length));
      expect(() => kernel.indexZip(fd), `${length} bytes`).toThrow("cut short");
    }
  });

  const bomb = deflateRawSync(Buffer.alloc(100 << 20));
  test.each([
    [{ content: "a", crc: 1 }, "its CRC does not match"],
    [{ content: TEXT, deflate: true, crc: 1 }, "its CRC does not match"],
    [{ content: TEXT, deflate: true, size: 0 }, "its stated size is 0"],
    [{ content: TEXT, deflate: true, size: 251 }, "does not inflate to the stated size"],
    [{ data: bomb, method: 8, size: 10 }, "does not inflate to the stated size"],
    [{ data: bomb, method: 8, size: 100 << 20 }, "the limit of 32 MiB"],
    [{ content: "a", size: 2 }, "its stated sizes disagree"],
    [{ content: "a", flags: 1 }, "it is encrypted"],
    [{ content: "a", method: 12 }, "compression method 12"],
    [{ content: "a", offset: 1 }, "its local header is damaged"],
    [{ content: "a", offset: 1000 }, "its central directory is damaged"],
    [{ name: "a.class\0.txt" }, "its name holds a zero byte"],
    [{ name: `${"a/".repeat(257)}b` }, "the limit of 256 folders"],
  ])("refuses bad entry %#", (entry, message) => {
    expect(() => read(rawZip([{ name: "x", ...entry }]))).toThrow(message);
  });

  test.each([{ flags: 1, method: 99 }, { method: 12 }, { offset: 1 }])(
    "makes a plain empty entry of one with %j",
    (odd) => {
      const { table } = kernel.selectEntries(kernel.indexZip(open(rawZip([{ name: "x", ...odd }]))), EVERYTHING, []);
      expect(new EntryTable(table).word(0, U32Field.method)).toBe(STORED);
      expect(kernel.readEntries(table.rows).map((content) => content.length)).toEqual([0]);
    },
  );

  test("refuses entries that share their data", () => {
    const first = { name: "first", content: TEXT };
    const whole = rawZip([first, { name: "again", content: "", offset: 0 }]);
    whole.writeUInt32LE(TEXT.length, whole.lastIndexOf("PK\x01\x02") + 20);
    expect(() => read(whole)).toThrow("its entries overlap");
  });
});

describe("odd names in an archive", () => {
  const cp437 = (name: string) => Buffer.from(name, "latin1");
  const repack = async (entries: object[], plan = {}) => {
    const root = folder({ "in.zip": rawZip(entries as never) });
    return { root, ...(await writePlan(root, [{ kind: "archive", path: join(root, "in.zip") }], plan)) };
  };

  test.each([
    [
      [cp437("caf\x82.txt"), "ü.txt"],
      ["café.txt", "ü.txt"],
    ],
    [
      [cp437("gro\xe1"), cp437("\x8e\x84")],
      ["groß", "Ää"],
    ],
    [
      ["a\\", "a\\b.txt", "c/d\\e.txt"],
      ["a/", "a/b.txt", "c/", "c/d\\e.txt"],
    ],
    [
      ["./", "./a/./b.txt", "a//c.txt", "a/b.txt"],
      ["a/", "a/b.txt", "a/c.txt"],
    ],
  ])("are mended (%#)", async (names, expected) => {
    const { file } = await repack(names.map((name) => ({ name })));
    expect(Object.keys(unzip(file))).toEqual(expected);
  });

  test("a folder that ends in a backslash can be entered", async () => {
    const output = join(folder(), "out");
    await repack([{ name: "a\\" }], { format: "directory", output });
    expect(statSync(join(output, "a")).mode & 0o777).toBe(0o755);
  });

  test("of two entries with one name the first wins, with a warning", async () => {
    const twins = ["first", "second"].map((content) => ({ name: "a.txt", content }));
    const { file, log } = await repack(twins, { warnOfOverlaps: true });
    expect(texts(file)).toEqual({ "a.txt": "first" });
    expect(log.warnings.map(({ code }) => code)).toEqual(["duplicate-entry"]);
  });

  test.each(["a/./link", "a//link"])("the link %s cannot lead outside", async (name) => {
    const output = join(folder(), "out");
    const unpacking = repack([{ name, content: "../..", mode: 0o120777 }], { format: "directory", output });
    await expect(unpacking).rejects.toThrow("leads outside the target");
    expect(existsSync(output)).toBe(false);
  });

  test("reach the terminal as text", () => {
    const root = folder({ "in.jar": rawZip([{ name: "../\x1b[2J\nERROR fake" }]) });
    const { status, output } = merge(root, ["in.jar"]);
    expect([status, output.includes("\x1b"), /^ERROR fake/m.test(output)]).toEqual([1, false, false]);
    expect(output).toContain("../\\u001b[2J\\nERROR fake");
  });
});

describe.each(kernels.map(({ name }) => name))("file names, on the %s kernel", (kernel) => {
  const env = { JARSMITH_KERNEL: kernel };

  test("may hold anything that is text", () => {
    const names = [
      " a b .txt",
      "é€😀.txt",
      "e\u0301.txt",
      "[a]*?{b,c}.txt",
      "-x",
      "a\nb",
      "\ufffd",
      "__proto__/x",
      "$(x)%s",
    ];
    const root = folder(Object.fromEntries(names.map((name) => [`in [*]/${name}`, name])));
    expect(merge(root, ["in [*]"], env).status).toBe(0);
    const { "META-INF/MANIFEST.MF": _, ...files } = texts(join(root, "out.jar"));
    expect(files).toEqual(Object.fromEntries(names.map((name) => [name, name])));
  });

  test.runIf(process.platform === "linux")("that are not UTF-8 are refused, unless they are excluded", () => {
    const root = folder({ "in/a.txt": "a" });
    writeFileSync(Buffer.from(`${root}/in/caf\xe9.txt`, "latin1"), "b");
    const { status, output } = merge(root, ["in"], env);
    expect(output).toContain("caf\ufffd.txt: its name is not valid UTF-8");
    expect([status, readdirSync(root)]).toEqual([1, ["in"]]);
    expect(merge(root, ["in", "--exclude", "caf*"], env).status).toBe(0);
  });
});

describe("a copied entry that is damaged", () => {
  const jar = (content: string) =>
    rawZip([{ name: "a.txt", content: TEXT, deflate: true, data: deflateRawSync(content) }]);
  const [sound, damaged] = [jar(TEXT), jar(TEXT.replaceAll("e", "a"))];

  test.each(["tar", "directory"] as const)("is refused on its way into a %s", async (format) => {
    const root = folder({ "in.jar": damaged });
    const writing = writePlan(root, [{ kind: "archive", path: join(root, "in.jar") }], { format });
    await expect(writing).rejects.toThrow(/a\.txt in .*in\.jar: its CRC does not match/);
  });

  test("is found by --verify, and does not outlive its jar in an archive that seems unchanged", async () => {
    const root = folder({ "in.jar": damaged });
    const plan = {
      output: join(root, "target/out.jar"),
      format: "zip",
      layers: [{ kind: "archive", path: join(root, "in.jar") }],
    } as const;
    const options = { cacheDirectory: join(root, "cache"), stateDirectory: join(root, "target/.jarsmith") };
    const build = (verify = false) => transact((outputs) => outputs.write(plan), { ...options, verify });
    await expect(build(true)).rejects.toThrow(/a\.txt in .*in\.jar: its CRC does not match/);
    await build();
    const before = readFileSync(plan.output);
    writeTree(root, { "in.jar": sound });
    await build();
    expect(texts(plan.output)).toEqual({ "a.txt": TEXT });
    expect(readFileSync(plan.output).subarray(-73)).toEqual(before.subarray(-73));
    expect([(await build()).published[0]?.unchanged, (await build(true)).published[0]?.unchanged]).toEqual([
      true,
      false,
    ]);
  });
});
