import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writePlan } from "../support/engine.ts";
import { folder, unzip, zip } from "../support/files.ts";
import { differences } from "../support/kernels.ts";
import { BIN, isolatedEnv } from "../support/project.ts";
import { has, run } from "../support/tools.ts";

const JARS = ["guava", "scala-library"].map((name) => `/usr/share/java/${name}.jar`);

function merge(root: string, args: string[], env: NodeJS.ProcessEnv = {}, bin = BIN) {
  rmSync(join(root, "out.jar"), { force: true });
  const result = run(process.execPath, [bin, "merge", "--no-cache", "--output", "out.jar", ...args], {
    cwd: root,
    env: { ...isolatedEnv(root), ...env },
  });
  expect(result.status, result.output).toBe(0);
  return { ...result, bytes: readFileSync(join(root, "out.jar")) };
}

describe.runIf(has(...JARS))("real libraries, relocated", () => {
  const args = ["--relocate", "com.google.=app.google.", "--relocate", "scala.=app.scala.", "classes", ...JARS];
  const tree = Object.fromEntries(
    Array.from({ length: 300 }, (_, at) => [`classes/${at % 7}/${at}.txt`, `${at} `.repeat(3000)]),
  );

  test("give the same bytes at any thread count, time zone and locale", () => {
    const root = folder(tree);
    const digests = [
      merge(root, [...args, "--threads", "1"], { TZ: "UTC", LC_ALL: "C" }),
      merge(root, [...args, "--threads", "2"], { TZ: "Asia/Kathmandu", LC_ALL: "tr_TR.UTF-8" }),
      merge(root, [...args, "--threads", "5"], { TZ: "America/Sao_Paulo" }),
    ].map(({ bytes }) => createHash("sha1").update(bytes).digest("hex"));
    expect(new Set(digests).size).toBe(1);
  });

  test("give the same entries on either kernel", () => {
    const root = folder(tree);
    const [ours, theirs] = ["", "portable"].map(
      (kernel) => new Map(Object.entries(unzip(merge(root, args, { JARSMITH_KERNEL: kernel }).bytes))),
    );
    expect(differences(ours as never, theirs as never)).toEqual([]);
    expect([...(ours?.keys() ?? [])]).toEqual([...(theirs?.keys() ?? [])]);
  });
});

test("when the addon cannot load, the portable kernel builds, with one warning", () => {
  const root = folder({ "in.jar": zip({ "a.txt": "a" }), "copy/build/Release/jarsmith.node": "not a library" });
  const project = join(import.meta.dirname, "../..");
  run("cp", ["-r", join(project, "dist"), join(project, "package.json"), join(root, "copy")]);
  run("ln", ["-s", join(project, "node_modules"), join(root, "copy")]);
  const bin = join(root, "copy/dist/jarsmith.cjs");
  const { output, bytes } = merge(root, ["in.jar", "--strict"], { JARSMITH_KERNEL: "" }, bin);
  expect(output.match(/portable kernel/g)).toHaveLength(1);
  expect(String(unzip(bytes)["a.txt"])).toBe("a");
  expect(run(process.execPath, [bin, "--version"], { env: { JARSMITH_KERNEL: "" } }).stdout).toContain(
    "portable kernel, fflate",
  );
  expect(run(process.execPath, [bin, "--version"], { env: { JARSMITH_KERNEL: "native" } }).status).toBe(1);
});

test("--verify changes no byte, whatever the size of a stored entry", async () => {
  const root = folder({ "in.zip": zip({ "short.txt": "a".repeat(127), "long.txt": "a".repeat(128) }, 0) });
  const layers = [{ kind: "archive", path: join(root, "in.zip") }] as const;
  const bytes = async (verify: boolean) => readFileSync((await writePlan(root, [...layers], {}, { verify })).file);
  const plain = await bytes(false);
  expect(await bytes(true)).toEqual(plain);
  expect([plain.includes("a".repeat(127)), plain.includes("a".repeat(128))]).toEqual([true, false]);
});
