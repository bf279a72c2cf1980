import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../support/files.ts";
import { BIN } from "../support/project.ts";
import { run } from "../support/tools.ts";

/** `undefined` if V8 was given no bytecode, and `false` if it took it. */
function wasRejected(node: string, launcher: string) {
  const code = `const { script } = require(process.argv[1]); console.log(script.cachedDataRejected); process.exit()`;
  return run(node, ["-e", code, launcher, "--help"]).stdout.trim();
}

test("bytecode is used only by the binary that made it", () => {
  expect(wasRejected(process.execPath, BIN)).toBe("false");
  const copy = join(folder(), "node");
  cpSync(process.execPath, copy);
  expect(wasRejected(copy, BIN)).toBe("undefined");
});

test("bytecode is not used for another text of the same length", () => {
  const dist = folder();
  cpSync(dirname(BIN), dist, { recursive: true });
  expect(wasRejected(process.execPath, join(dist, "jarsmith.cjs"))).toBe("false");
  const bundle = join(dist, "cli.cjs");
  writeFileSync(bundle, readFileSync(bundle, "latin1").replace('"Flags:"', '"Knobs:"'));
  expect(wasRejected(process.execPath, join(dist, "jarsmith.cjs"))).toBe("undefined");
  expect(run(process.execPath, [join(dist, "jarsmith.cjs"), "--help"]).stdout).toContain("\nKnobs:\n");
});
