import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Kernel } from "../../src/kernel/kernel.ts";
import { folder, texts, zip } from "../support/files.ts";
import { native, open, portable } from "../support/kernels.ts";

describe.runIf(native)("on an I/O thread, the native kernel", () => {
  const kernel = native as Kernel;
  const background = kernel?.background as NonNullable<Kernel["background"]>;

  test("gives the portable one's checksum and listing", async () => {
    const fd = open(Buffer.alloc(700_001, "checksum"));
    for (const size of [0, 1, 1 << 18, 700_001])
      expect(await background.checksum(fd, size)).toBe(portable.checksum(fd, size));
    const root = folder({ "b.txt": "b", "a/é.txt": "" });
    const folders = [root, join(root, "a")].map((path) => ({ path, followLinks: true }));
    const listing = await background.listFolders(folders);
    expect(listing.names).toBe("a/b.txt/é.txt/");
    expect([...listing.statuses].map(Math.round)).toEqual([...portable.listFolders(folders).statuses].map(Math.round));
  });

  test("combines, lays out and writes an archive", async () => {
    const tables = [zip({ "a/b.txt": "first" }), zip({ "a/b.txt": "second", "c.txt": "c" })].map((bytes) =>
      kernel.indexZip(open(bytes)),
    );
    const combination = { parents: true, mergedHaveParents: false, findCaseClashes: true };
    const { table } = await background.combineTables(tables, { ...combination, directoryModes: new Uint32Array(2) });
    const { directory } = await background.layOut(table, 0);
    const output = join(folder(), "out.zip");
    await background.writeEntries(table, open(output, "w"), 0, { helped: true, trailer: directory });
    expect(texts(readFileSync(output))).toEqual({ "a/b.txt": "first", "c.txt": "c" });
  });

  test("rejects with the fields of a failure", async () => {
    const root = folder();
    await expect(background.checksum(open(new Uint8Array(3)), 4)).rejects.toThrow("the file is cut short");
    await expect(background.listFolders([{ path: join(root, "gone"), followLinks: true }])).rejects.toMatchObject({
      errno: -2,
    });
    writeFileSync(join(root, "out.zip"), "");
    const table = kernel.indexZip(open(zip({ "a.txt": "a" })));
    const writing = background.writeEntries(table, open(join(root, "out.zip")), 0, {
      helped: false,
      trailer: new Uint8Array(),
    });
    await expect(writing).rejects.toMatchObject({ writing: true });
  });
});
