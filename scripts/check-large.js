// Usage: npm run check:large
// Writes an entry and archives of over 4 GiB, and has the JDK, GNU tar and both kernels read them back.
// It takes some minutes and 9 GB in the temporary folder.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, mkdtempSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { crc32 } from "@node-rs/crc32";
import { readWithJdk } from "../test/robustness/jdk.js";

const BIN = fileURLToPath(new URL("../dist/jarsmith.cjs", import.meta.url));
const [MEBIBYTES, LAST] = [4097, "after the large one"];
const cwd = mkdtempSync(join(tmpdir(), "jarsmith-large-"));

function build(kernel, archive, ...flags) {
  writeFileSync(join(cwd, "jarsmith.config.json"), JSON.stringify({ archives: [archive] }));
  const env = { ...process.env, JARSMITH_KERNEL: kernel };
  execFileSync(process.execPath, [BIN, "build", "-q", "--no-cache", "--compression=1", ...flags], {
    cwd,
    env,
    stdio: "inherit",
  });
  const file = join(cwd, archive.output);
  console.log(`${kernel}: ${archive.output} has ${statSync(file).size} bytes`);
  return file;
}

try {
  mkdirSync(join(cwd, "in"));
  const large = join(cwd, "in/large.bin");
  writeFileSync(large, "");
  truncateSync(large, MEBIBYTES * 2 ** 20);
  appendFileSync(large, "end");
  writeFileSync(join(cwd, "in/small.txt"), LAST);
  const zeros = Buffer.alloc(2 ** 20);
  let crc = 0;
  for (let done = 0; done < MEBIBYTES; done++) crc = crc32(zeros, crc);
  const expected = [`2 ${statSync(large).size + LAST.length} ${crc32("end", crc) + crc32(LAST)}`];
  const unpacked = (from) => [{ from, unpack: true }];

  assert.deepEqual(readWithJdk([build("native", { output: "deflated.zip", inputs: ["in"] })]), expected);
  const stored = build("native", { output: "stored.zip", inputs: unpacked("deflated.zip"), compress: false });
  assert.ok(statSync(stored).size > 2 ** 32);
  assert.deepEqual(readWithJdk([stored]), expected);
  for (const kernel of ["native", "portable"]) {
    const copy = build(kernel, { output: "copy.zip", inputs: unpacked("stored.zip"), compress: false }, "--verify");
    execFileSync("cmp", [stored, copy]);
    rmSync(copy);
  }
  const tar = build("native", { output: "large.tar", inputs: unpacked("stored.zip") });
  execFileSync("sh", ["-c", 'tar -xOf "$0" large.bin | cmp - "$1"', tar, large]);
  assert.equal(execFileSync("tar", ["-xOf", tar, "small.txt"], { encoding: "utf8" }), LAST);
  console.log("All were read back whole.");
} finally {
  rmSync(cwd, { recursive: true });
}
