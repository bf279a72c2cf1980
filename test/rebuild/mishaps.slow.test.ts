// Edits a reactor at random, lets mishaps befall its build folders, and holds every rebuild to a clean build's bytes.
// JARSMITH_TEST_SEED chooses another history.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { archivesIn } from "../build/reactor-tree.ts";
import { folder, writeTree } from "../support/files.ts";
import { BIN, isolatedEnv, jarsmith } from "../support/project.ts";
import { has } from "../support/tools.ts";
import { javaClass, reactor } from "./project.ts";

const ENV = { SOURCE_DATE_EPOCH: "1700000000" };
const MODULES = ["marks", "lib", "web", "dist"];

type Event = (root: string, digit: number) => unknown;

const remove = (root: string, path: string) => rmSync(join(root, path), { recursive: true, force: true });

function outputs(root: string) {
  const targets = MODULES.map((name) => join(root, name, "target"));
  const paths = targets.flatMap((target) =>
    readdirSync(target, { recursive: true, encoding: "utf8" }).map((path) => join(target, path)),
  );
  return paths.filter((path) => statSync(path).isFile()).sort();
}

function overwriteKeepingSizeAndTime(file: string) {
  const { atime, mtime, size } = statSync(file);
  writeFileSync(file, "x".repeat(size));
  utimesSync(file, atime, mtime);
}

const EDITS: Event[] = [
  (root, digit) =>
    writeTree(root, {
      [`lib/src/main/java/lib/Part${digit % 2}.java`]: javaClass(`Part${digit % 2}`, digit > 3, "class Inner {}"),
    }),
  (root, digit) => remove(root, `lib/src/main/java/lib/Part${digit % 2}.java`),
  (root, digit) =>
    writeTree(root, {
      "lib/src/main/java/lib/Base.java": javaClass("Base", digit > 4, `int value() { return ${digit}; }`),
    }),
  (root, digit) =>
    writeTree(root, {
      [`${MODULES[1 + (digit % 2)]}/src/main/resources/notes/${digit % 3}.txt`]: `${digit} \${stage}`,
    }),
  (root, digit) => remove(root, `${MODULES[1 + (digit % 2)]}/src/main/resources/notes`),
  (root, digit) => {
    remove(root, "web/src/main/webapp/shape");
    writeTree(root, { [`web/src/main/webapp/shape${digit % 2 ? "/inside" : ""}`]: "" });
    remove(root, "lib/src/main/resources/shape");
    writeTree(root, { [`lib/src/main/resources/shape${digit % 2 ? "" : "/inside"}`]: "" });
  },
];

const MISHAPS: Event[] = [
  function restoredWithOtherTimes(root, digit) {
    for (const file of outputs(root)) utimesSync(file, 1e9 + digit, 1e9 + digit);
  },
  function editedInPlace(root, digit) {
    const files = outputs(root).filter((file) => !file.includes(".jarsmith"));
    for (const file of files.filter((_, index) => index % 3 === digit % 3)) overwriteKeepingSizeAndTime(file);
  },
  function partlyDeleted(root, digit) {
    const files = outputs(root).filter((file) => !file.includes(".jarsmith"));
    for (const file of files.filter((_, index) => index % 4 === digit % 4)) rmSync(file);
  },
  function builtForAnotherStage(root) {
    jarsmith(root, ["package", "--exploded", "-Dstage=uat"], ENV);
  },
  function failedInTheCompiler(root) {
    writeTree(root, { "lib/src/main/java/lib/Broken.java": javaClass("Broken", true, "Missing field;") });
    expect(jarsmith(root, ["package"], ENV).status).toBe(1);
    remove(root, "lib/src/main/java/lib/Broken.java");
  },
  async function killedInTheProcessor(root) {
    writeTree(root, { pause: "", "lib/src/main/java/lib/Aborted.java": javaClass("Aborted", true) });
    const child = spawn(process.execPath, [BIN, "-o", "package"], {
      cwd: root,
      env: { ...process.env, ...isolatedEnv(root), ...ENV },
    });
    const marks = join(root, "lib/target/classes/marks");
    const started = Date.now();
    await vi.waitUntil(
      () =>
        existsSync(marks) &&
        readdirSync(marks).some(
          (name) => (statSync(join(marks, name), { throwIfNoEntry: false })?.mtimeMs ?? 0) > started,
        ),
      120_000,
    );
    child.kill("SIGKILL");
    await once(child, "exit");
    remove(root, "lib/src/main/java/lib/Aborted.java");
    remove(root, "pause");
  },
];

function build(root: string, ...flags: string[]) {
  const { status, output } = jarsmith(root, ["package", "--strict", ...flags], ENV);
  expect(status, output).toBe(0);
  return Object.fromEntries(archivesIn(root).map((file) => [file, readFileSync(join(root, file))]));
}

test.runIf(has("javac"))("after any edit and any mishap, a rebuild equals a clean build", async () => {
  const seed = Number(process.env.JARSMITH_TEST_SEED ?? 1);
  const round = fc.tuple(fc.shuffledSubarray(EDITS, { minLength: 3 }), fc.nat(9));
  const rounds = fc.sample(fc.noBias(round), { seed, numRuns: 2 * MISHAPS.length });
  const root = folder(reactor());
  build(root);
  for (const [at, [edits, digit]] of rounds.entries()) {
    const mishap = MISHAPS[(at + seed) % MISHAPS.length];
    await mishap(root, digit);
    for (const [index, edit] of edits.entries()) edit(root, (digit + index) % 10);
    const clean = folder();
    cpSync(root, clean, { recursive: true, filter: (path) => !/target|\.cache/.test(path.slice(root.length)) });
    const flags = digit % 2 ? ["--exploded"] : [];
    expect(build(root, ...flags), `round ${at}, ${mishap.name}`).toEqual(build(clean, "--no-cache", ...flags));
  }
});
