import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { expect, test } from "vitest";
import type { Transaction } from "../../src/engine/options.ts";
import type { Plan } from "../../src/plan/plan.ts";
import { transact } from "../support/engine.ts";
import { folder, texts, unzip, writeTree, zip } from "../support/files.ts";

function module(tree: Record<string, string | Uint8Array>) {
  const root = folder(tree);
  const at = (path: string) => join(root, path);
  const plan = (format: "zip" | "directory", kind: "folder" | "archive", from: string, to: string): Plan => ({
    format,
    output: at(to),
    layers: [{ kind, path: at(from) }],
  });
  const options = { stateDirectory: at("target/.jarsmith"), supersedes: () => true, cacheDirectory: at("cache") };
  const build = (more?: (outputs: Transaction) => Promise<unknown>) =>
    transact(async (outputs) => {
      await outputs.write(plan("directory", "folder", "src", "target/classes"));
      await outputs.write(plan("zip", "folder", "target/classes", "target/app.jar"));
      await more?.(outputs);
    }, options);
  return { root, at, plan, build };
}

test("a failure in a later step leaves the earlier archive and no temporary file", async () => {
  const { root, at, plan, build } = module({ "src/a.txt": "first", "cut.jar": zip({ x: "x" }).subarray(0, 50) });
  await build();
  writeTree(root, { "src/a.txt": "second" });
  const failing = build((outputs) => outputs.write(plan("zip", "archive", "cut.jar", "target/fat.jar")));
  await expect(failing).rejects.toThrow(/cut\.jar: it is cut short/);
  expect(texts(at("target/app.jar"))).toEqual({ "a.txt": "first" });
  expect(readdirSync(at("target"))).toEqual([".jarsmith", "app.jar", "classes"]);
});

test("later steps see a waiting archive under its final path", async () => {
  const { at, plan, build } = module({ "src/a.txt": "a" });
  await build(async (outputs) => {
    expect(existsSync(at("target/app.jar"))).toBe(false);
    expect(outputs.exists(at("target/app.jar"))).toBe(true);
    expect(String(await outputs.readEntry(at("target/app.jar"), "a.txt"))).toBe("a");
    await outputs.write(plan("zip", "folder", "target", "target/all.zip"));
  });
  expect(Object.keys(unzip(at("target/all.zip")))).toEqual(["app.jar", "classes/", "classes/a.txt"]);
});

test("a rebuild drops what it no longer writes, and keeps other tools' files", async () => {
  const { root, at, build } = module({ "src/old/a.txt": "a", "src/b": "b", "src/c/d": "d", "src/taken.txt": "ours" });
  await build();
  rmSync(at("src"), { recursive: true });
  writeTree(root, { "src/b/now-a-folder": "", "src/c": "now a file", "target/classes/taken.txt": "another tool's" });
  await build();
  expect(Object.keys(unzip(at("target/app.jar")))).toEqual(["b/", "b/now-a-folder", "c", "taken.txt"]);
  expect(readdirSync(at("target/classes"))).toEqual(["b", "c", "taken.txt"]);
});

test("unchanged archives are not rewritten, even when one replaces another", async () => {
  const { root, at, plan, build } = module({ "src/a.txt": "a", "lib.jar": zip({ "b.txt": "b" }) });
  const shade = async (outputs: Transaction) => {
    await outputs.move(at("target/app.jar"), at("target/original.jar"));
    const fat = plan("zip", "archive", "target/original.jar", "target/app.jar");
    await outputs.write({ ...fat, layers: [...fat.layers, { kind: "archive", path: at("lib.jar") }] });
  };
  const inodes = () => ["app.jar", "original.jar", "classes/a.txt"].map((name) => statSync(at(`target/${name}`)).ino);
  await build(shade);
  const before = inodes();
  expect((await build(shade)).published.map(({ unchanged }) => unchanged)).toEqual([true, true]);
  expect(inodes()).toEqual(before);

  const whole = readFileSync(at("target/app.jar"));
  writeTree(root, { "target/app.jar": "overwritten" });
  await build(shade);
  expect(readFileSync(at("target/app.jar"))).toEqual(whole);
});

test("an archive that was kept can still be moved away and replaced", async () => {
  const { at, plan, build } = module({ "src/a.txt": "a", "other/b.txt": "b" });
  await build();
  await build(async (outputs) => {
    await outputs.move(at("target/app.jar"), at("target/original.jar"));
    await outputs.write(plan("zip", "folder", "other", "target/app.jar"));
  });
  expect([texts(at("target/original.jar")), texts(at("target/app.jar"))]).toEqual([{ "a.txt": "a" }, { "b.txt": "b" }]);
});

test("a large nested archive is stored whole, and the build fails if it is overwritten meanwhile", async () => {
  const nested = zip({ "big.bin": Buffer.alloc(300_000, 7) }, 0);
  const { root, at, plan } = module({ "lib/big.jar": nested });
  const build = (after = () => {}) =>
    transact(async (outputs) => {
      await outputs.write(plan("zip", "folder", "lib", "app.war"));
      after();
    });
  await build();
  const whole = readFileSync(at("app.war"));
  expect(whole.includes(Buffer.from(nested))).toBe(true);
  expect(whole.readUInt32LE(14)).toBe(crc32(nested));
  await expect(build(() => writeTree(root, { "lib/big.jar": Buffer.alloc(400_000) }))).rejects.toThrow(
    /big\.jar: it changed/,
  );
  expect(readFileSync(at("app.war")).equals(whole)).toBe(true);
});
