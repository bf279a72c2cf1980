import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { unzipSync, zipSync } from "fflate";
import { onTestFinished } from "vitest";
import { isSettled } from "../../src/fs/stamp.ts";

/** Paths to contents. A path that ends in a slash is a folder. */
export type Tree = Record<string, string | Uint8Array>;

export function writeTree(root: string, tree: Tree) {
  for (const [path, content] of Object.entries(tree)) {
    const isFolder = path.endsWith("/");
    mkdirSync(isFolder ? join(root, path) : dirname(join(root, path)), { recursive: true });
    if (!isFolder) writeFileSync(join(root, path), content);
  }
}

/** A temporary folder that holds `tree` and goes when the test ends. */
export function folder(tree: Tree = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "jarsmith-test-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeTree(root, tree);
  return root;
}

export function zip(tree: Tree, level: 0 | 6 = 6) {
  const files = Object.entries(tree).map(([path, content]) => [path, Buffer.from(content)]);
  return zipSync(Object.fromEntries(files), { level, mtime: new Date(2020, 0, 2, 3, 4, 6) });
}

/** Every entry of a zip, folders too, read by a library that shares no code with the writer. */
export function unzip(archive: string | Uint8Array) {
  const entries = unzipSync(typeof archive === "string" ? readFileSync(archive) : archive);
  return Object.fromEntries(Object.entries(entries).map(([path, content]) => [path, Buffer.from(content)]));
}

/** The files of a zip as text. */
export function texts(archive: string | Uint8Array) {
  const files = Object.entries(unzip(archive)).filter(([path]) => !path.endsWith("/"));
  return Object.fromEntries(files.map(([path, content]) => [path, content.toString()]));
}

/** Waits until the times of all that was written to `root` so far can be trusted. */
export async function settle(root: string) {
  const probe = join(mkdtempSync(`${root}-clock`), "now");
  writeFileSync(probe, "");
  const { ctimeMs } = statSync(probe);
  rmSync(dirname(probe), { recursive: true });
  while (!isSettled(ctimeMs, Date.now())) await setTimeout(20);
}
