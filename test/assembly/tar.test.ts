import { createCipheriv } from "node:crypto";
import { closeSync, openSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { join } from "node:path";
import { inflateRawSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compressBlock } from "../../src/engine/output/tar/compress-block.ts";
import { deflateDense } from "../../src/engine/output/tar/deflate-dense.ts";
import { writeTar } from "../../src/engine/output/tar/write-tar.ts";
import { folder } from "../support/files.ts";
import { has, run } from "../support/tools.ts";

const COMMONS_COMPRESS = "/usr/share/java/commons-compress.jar";
const TIME = Date.UTC(2021, 2, 4, 5, 6, 7, 890);

function noise(size: number) {
  return createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(size));
}

/** Like a jar: dense stretches between repetitive headers. */
function jarLike(entries: number) {
  const dense = noise(entries * 1000);
  const pieces = Array.from({ length: entries }, (_, index) => [
    Buffer.from(`PK\x03\x04 org/example/some/long/package/name/Class${index}.class`),
    dense.subarray(index * 1000, index * 1000 + 1000),
  ]);
  return Buffer.concat(pieces.flat());
}

function entry(name: string, content: string | Buffer = "", mode = 0o100644) {
  return { name, mode, time: TIME, size: Buffer.from(content).length, content: [Buffer.from(content)] };
}

async function tar(entries, options = {}) {
  const file = join(folder(), "archive");
  const fd = openSync(file, "w");
  const compress = async (codec, block) => compressBlock(codec, block, undefined);
  async function* stream() {
    yield* entries;
  }
  await writeTar(stream(), { fd, parallelism: 2, compress, ...options }).finally(() => closeSync(fd));
  return file;
}

const text = Buffer.from("a line of text that comes again and again\n".repeat(20_000));
const mixed = [entry("a.jar", jarLike(700)), entry("b.txt", text), entry("runs", "aaaab".repeat(150_000))];

describe.runIf(has("tar", "xz", "bzip2"))("GNU tar", () => {
  test("reads modes, links, times, and long and non-ASCII names", async () => {
    const long = `${"folder-".repeat(20)}/${"é".repeat(100)}`;
    const file = await tar([
      entry(`${"d".repeat(60)}/${"e".repeat(60)}/`, "", 0o040750),
      entry("run.sh", "#!/bin/sh\n", 0o100755),
      entry(long, "deep"),
      entry("link", long, 0o120777),
    ]);
    const out = folder();
    expect(run("tar", ["xpf", file, "-C", out], { env: { LC_ALL: "C.UTF-8" } }).output).toBe("");
    expect(statSync(join(out, "d".repeat(60), "e".repeat(60))).mode).toBe(0o040750);
    expect(statSync(join(out, "run.sh"))).toMatchObject({ mode: 0o100755, mtimeMs: TIME - 890 });
    expect(readlinkSync(join(out, "link"))).toBe(long);
    expect(readFileSync(join(out, "link"), "utf8")).toBe("deep");
  });

  test("reads very large ids", async () => {
    const file = await tar([entry("a")], { owner: { uid: 1_876_543_210, gid: 2_000_000_000 } });
    expect(run("tar", ["tvf", file]).output).toContain("1876543210/2000000000");
  });

  test.each(["gz", "bz2", "xz"])("reads %s of several blocks", async (codec) => {
    const entries = [...mixed, entry("zeros", Buffer.alloc(codec === "xz" ? 7 << 20 : 10))];
    const out = folder();
    const file = await tar(entries, { codec });
    expect(run("tar", ["xf", file, "-C", out]).output).toBe("");
    for (const { name, content } of entries) expect(readFileSync(join(out, name)).equals(content[0])).toBe(true);
    expect(statSync(file).size).toBeLessThan(740_000);
    if (codec === "xz") expect(run("xz", ["--robot", "-l", file]).output).toMatch(/^file\t1\t2\t/m);
  });
});

test.runIf(has("java", COMMONS_COMPRESS))("Commons Compress reads all of each stream with its defaults", async () => {
  const root = folder({
    "Count.java": `import java.io.*;
      public class Count { public static void main(String[] files) throws Exception {
        for (String file : files) System.out.println(new org.apache.commons.compress.compressors.CompressorStreamFactory()
          .createCompressorInputStream(new BufferedInputStream(new FileInputStream(file))).readAllBytes().length);
      } }`,
  });
  const files = await Promise.all(["gz", "bz2", "snappy"].map((codec) => tar(mixed, { codec })));
  const classPath = `${COMMONS_COMPRESS}:/usr/share/java/commons-io.jar:/usr/share/java/commons-codec.jar`;
  const { size } = statSync(await tar(mixed));
  expect(run("java", ["-cp", classPath, join(root, "Count.java"), ...files]).output).toBe(`${size}\n`.repeat(3));
});

test("the bytes do not depend on the parallelism, which bounds the blocks in flight", async () => {
  let running = 0;
  let most = 0;
  async function compress(codec, block) {
    most = Math.max(most, ++running);
    const moved = structuredClone(block);
    await new Promise((resolve) => setImmediate(resolve));
    running--;
    return compressBlock(codec, moved, undefined);
  }
  const entries = [...mixed, entry("zeros", Buffer.alloc(8 << 20))];
  const wide = readFileSync(await tar(entries, { codec: "gz", parallelism: 3, compress }));
  expect(wide.equals(readFileSync(await tar(entries, { codec: "gz", parallelism: 1 })))).toBe(true);
  expect(most).toBe(6);
});

test("a file that changes size is an error", async () => {
  await expect(tar([{ ...entry("a.log", "abc"), size: 2 }])).rejects.toThrow("a.log changed while");
});

test("the dense encoder's output inflates to its input", () => {
  const source = noise(70_000);
  const piece = fc.tuple(fc.nat(40), fc.oneof(fc.nat(20), fc.nat(600), fc.nat(69_000)));
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 30 }), (pieces) => {
      const data = Buffer.concat(pieces.map(([start, length]) => source.subarray(start, start + length)));
      const out = Buffer.alloc(data.length + (data.length >>> 3) + 64);
      const size = deflateDense(data, 0, data.length, out);
      return inflateRawSync(Buffer.concat([out.subarray(0, size), Buffer.of(3, 0)])).equals(data);
    }),
  );
});
