import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Engine } from "../../src/engine/engine.ts";
import { folder, texts, zip } from "../support/files.ts";
import { recordingLog } from "../support/log.ts";

async function mergeStrictly(root: string, jars: string[]) {
  const engine = new Engine({ log: recordingLog(), threads: 1 });
  const outputs = engine.begin();
  const layers = jars.map((label) => ({ kind: "archive" as const, path: join(root, label), label }));
  try {
    await outputs.write({ output: join(root, "out.jar"), format: "zip", layers, failOnConflicts: true });
    await outputs.commit();
  } finally {
    await outputs.discard();
    await engine.close();
  }
}

test("failOnConflicts refuses copies that differ, and takes equal ones once", async () => {
  const root = folder({ "a.jar": zip({ x: "1" }), "b.jar": zip({ x: "1" }, 0), "c.jar": zip({ x: "2" }) });
  await expect(mergeStrictly(root, ["a.jar", "c.jar"])).rejects.toMatchObject({
    diagnostic: { code: "duplicate-entry", notes: ["x: a.jar wins over c.jar"] },
  });
  expect(existsSync(join(root, "out.jar"))).toBe(false);
  await mergeStrictly(root, ["a.jar", "b.jar"]);
  expect(texts(join(root, "out.jar"))).toEqual({ x: "1" });
});
