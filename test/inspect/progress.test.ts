import { join } from "node:path";
import { expect, test } from "vitest";
import { Engine } from "../../src/engine/engine.ts";
import { classFile } from "../support/class-file.ts";
import { folder, zip } from "../support/files.ts";

test.each([
  [3000, true],
  [100, false],
])("relocating %i classes reports progress: %s", async (count, reports) => {
  const classes = Array.from({ length: count }, (_, at) => [`a/C${at}.class`, classFile({ name: `a/C${at}` })]);
  const root = folder({ "in.jar": zip(Object.fromEntries(classes), 0) });
  const steps: string[] = [];
  const quiet = () => {};
  const progress = (task: string, done: number, total: number) => steps.push(`${task} ${done}/${total}`);
  const engine = new Engine({ threads: 8, log: { warn: quiet, notice: quiet, info: quiet, debug: quiet, progress } });
  const layers = [{ kind: "archive", path: join(root, "in.jar") }] as const;
  await engine
    .begin()
    .write({ output: join(root, "out.jar"), format: "zip", layers, relocations: [{ from: "a.", to: "b." }] });
  await engine.close();
  expect(steps.length > 1).toBe(reports);
  expect(steps.at(-1)).toBe(reports ? "Relocating 3000/3000" : undefined);
});
