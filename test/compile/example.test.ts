import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../support/files.ts";
import { isolatedEnv } from "../support/project.ts";
import { has, run } from "../support/tools.ts";

const REPOSITORY = join(import.meta.dirname, "../..");

/** Runs scripts/example.js on a copy of the example, with an empty home folder. */
function start(env: NodeJS.ProcessEnv = {}) {
  const root = folder({ "package.json": '{ "type": "module" }' });
  for (const path of ["scripts/example.js", "examples/fat-jar"]) {
    cpSync(join(REPOSITORY, path), join(root, path), { recursive: true, filter: (file) => !file.endsWith("target") });
  }
  symlinkSync(join(REPOSITORY, "dist"), join(root, "dist"));
  return run(process.execPath, [join(root, "scripts/example.js")], { env: { ...isolatedEnv(root), ...env } });
}

test.runIf(has("javac"))("the fat jar example builds and runs", () => {
  const { status, output } = start();
  expect(status, output).toBe(0);
  expect(output).toContain(
    "Bonjour from com.example.app.French\nHello from com.example.app.shaded.greetings.English\n",
  );
});

test("the example says that it needs a JDK", () => {
  const { status, output } = start({ PATH: folder(), JAVA_HOME: "" });
  expect(status).toBe(1);
  expect(output).toContain("no JDK was found");
});
