import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { relocations, shadeProject } from "../shade/project.ts";
import { classFile } from "../support/class-file.ts";
import { folder, texts, writeTree, zip } from "../support/files.ts";
import { native } from "../support/kernels.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { start, temporaryFiles } from "./builds.ts";
import { editedRelease, KIT, mishap } from "./release.ts";

const PATIENCE = { timeout: 100_000 };

function expectFailure({ status, output }: { status: unknown; output: string }, message: RegExp) {
  expect(output).toMatch(message);
  expect(output).not.toMatch(/^\s+at |fault of its own/m);
  expect(status).toBe(1);
}

test.runIf(has("prlimit"))("a write that fails half way", async () => {
  const release = editedRelease();
  // The limits stop the copy of a resource, then the fat jar.
  for (const [limit, kernel] of [
    [2, "portable"],
    [200_000, ""],
    [200_000, "portable"],
  ] as const) {
    const launch = { under: ["prlimit", `--fsize=${limit}`], env: { JARSMITH_KERNEL: kernel } };
    expectFailure(await start(release.root, launch).ended, /Cannot write .*target.*EFBIG/);
    release.expectEarlier();
  }
  release.expectRecovery();
});

// Some containers allow no mounts. The test above covers the same paths there.
const MOUNTS = has("unshare") && run("unshare", ["-rm", "mount", "-t", "tmpfs", "none", "/mnt"]).status === 0;

test.runIf(MOUNTS)("a disk that fills up", async () => {
  const release = editedRelease();
  const script = `mv target was && mkdir target && mount -t tmpfs -o size=$0 none target && cp -a was/. target || exit 9
    "$@"; status=$?; rm -r was; cp -a target was; umount target; rmdir target; mv was target; exit $status`;
  for (const size of ["900k", "1100k", "1500k"]) {
    const under = ["unshare", "-rm", "sh", "-c", script, size];
    expectFailure(await start(release.root, { under }).ended, /Cannot write .*target.*no space left/);
    release.expectEarlier();
  }
  release.expectRecovery();
});

test.runIf(has("setpriv"))("a build directory that is read-only", async () => {
  const release = editedRelease();
  const under = process.getuid?.() === 0 ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] : [];
  for (const name of ["target/classes", "target"]) {
    chmodSync(join(release.root, name), 0o555);
    const result = await start(release.root, { under }).ended;
    chmodSync(join(release.root, name), 0o755);
    expectFailure(result, /Cannot write .*target.*permission denied/);
    release.expectEarlier();
  }
  release.expectRecovery();
});

test("a dependency that is cut short or overwritten during the build", async () => {
  const release = editedRelease();
  const file = join(release.root, KIT);
  const whole = readFileSync(file);
  for (const [action, message] of [
    ["cut", /kit-1\.jar: the file is cut short/],
    ["overwrite", /kit-1\.jar: it changed during/],
  ] as const) {
    // The cache is written after the jar is indexed, and before it is copied.
    expectFailure(await start(release.root, mishap({ action, match: "openSync .*relocated-v", file })).ended, message);
    release.expectEarlier();
    writeFileSync(file, whole);
    release.rewind();
  }
  release.expectRecovery();
});

test.each([
  [1000, "cut"],
  [1000, "grow"],
  [33 << 20, "grow"],
])("a resource of %i bytes that changes while it is copied (%s)", async (size, action) => {
  const root = folder({ "pom.xml": pom(), "src/main/resources/a.bin": Buffer.alloc(size) });
  const file = join(root, "src/main/resources/a.bin");
  const result = await start(root, mishap({ action, match: "mkdirSync .*classes", file })).ended;
  expectFailure(result, /a\.bin: it changed during the build/);
  expect([existsSync(join(root, "target/app-1.0.jar")), temporaryFiles(root)]).toEqual([false, []]);
});

test.runIf(native)("a worker that crashes", async () => {
  const fields = [["F", "Lorg/kit/A;", "x".repeat(60_000)]] as [string, string, string][];
  const large = classFile({ name: "org/kit/C", fields });
  const classes = Array.from({ length: 300 }, (_, at) => [`org/kit/C${at}.class`, large]);
  const release = editedRelease(Object.fromEntries(classes));
  const launch = { ...mishap({ action: "crash" }), args: ["package", "--threads", "2"] };
  const env = {
    ...launch.env,
    JARSMITH_KERNEL: "native",
    NODE_OPTIONS: `--require ${JSON.stringify(launch.flags[1])}`,
  };
  expectFailure(await start(release.root, { args: launch.args, env }).ended, /A worker thread stopped/);
  release.expectEarlier();
  release.expectRecovery();
});

test("Ctrl-C", async () => {
  const release = editedRelease();
  for (const count of [1, 2, 5]) {
    const { status, output } = await start(
      release.root,
      mishap({ action: "interrupt", match: "openSync .*\\.tmp", count }),
    ).ended;
    expect([status, output]).toEqual([130, expect.stringContaining("Interrupted")]);
    release.expectEarlier();
    release.rewind();
  }
  release.expectRecovery();
});

test("a file that a killed build left half copied does not outlive its source", async () => {
  const root = folder({ "pom.xml": pom(), "src/main/resources/a.txt": "a", "src/main/resources/gone.txt": "gone" });
  const launch = mishap({ action: "kill", match: "chmodSync .*gone.txt" }, { JARSMITH_KERNEL: "portable" });
  expect((await start(root, launch).ended).status).toBe("SIGKILL");
  rmSync(join(root, "src/main/resources/gone.txt"));
  expect(jarsmith(root).status).toBe(0);
  expect(Object.keys(texts(join(root, "target/app-1.0.jar"))).filter((name) => name.endsWith(".txt"))).toEqual([
    "a.txt",
  ]);
});

test("builds of one project take turns, and one that waits can be stopped", async () => {
  const release = editedRelease();
  const gate = join(release.root, "gate");
  const first = start(release.root, mishap({ action: "pause", match: "openSync .*\\.tmp", file: gate }));
  await vi.waitUntil(() => existsSync(gate), PATIENCE);
  const [second, third] = [start(release.root, { args: ["clean", "package"] }), start(release.root)];
  const waiting = `Waiting for another build of ${release.root} (process ${first.child.pid})`;
  await vi.waitUntil(() => second.output().includes(waiting) && third.output().includes(waiting), PATIENCE);
  third.child.kill("SIGINT");
  expect((await third.ended).status).toBe(130);
  rmSync(gate);
  expect([(await first.ended).status, (await second.ended).status]).toEqual([0, 0]);
  release.expectLater();
});

test("builds of a configuration that writes a folder take turns", async () => {
  const config = { archives: [{ output: "dist/out/", inputs: [{ name: "a.txt", content: "a" }] }] };
  const root = folder({ "jarsmith.config.json": JSON.stringify(config) });
  const gate = join(root, "gate");
  const first = start(root, { ...mishap({ action: "pause", match: "mkdirSync .*out", file: gate }), args: ["build"] });
  await vi.waitUntil(() => existsSync(gate), PATIENCE);
  const second = start(root, { args: ["build"] });
  await vi.waitUntil(() => second.output().includes("Waiting for another build"), PATIENCE);
  first.child.kill("SIGKILL");
  expect([(await second.ended).status, readFileSync(join(root, "dist/out/a.txt"), "utf8")]).toEqual([0, "a"]);
});

describe("bad input is named, and leaves the earlier jar", () => {
  const sound = zip({ "org/kit/A.class": classFile({ name: "org/kit/A" }) });
  const cases = [
    ["a malformed POM", { "pom.xml": pom("<build>\n</built>") }, /pom\.xml:5\b/],
    [
      "a missing dependency",
      library("example:kit:1", {}, `<dependencies>${dependency("example:lost:2")}</dependencies>`),
      /example:lost[\s\S]*example:kit/,
    ],
    ["a truncated jar", { [KIT]: sound.subarray(0, -10) }, /kit-1\.jar: it is cut short/],
    ["an empty file for a jar", { [KIT]: "" }, /kit-1\.jar: it is cut short/],
    [
      "a corrupt class",
      { [KIT]: zip({ "org/kit/A.class": classFile({ name: "org/kit/A" }).subarray(0, 20) }) },
      /org\/kit\/A\.class in .*kit-1\.jar: it is not a valid class/,
    ],
    ...(has("javac")
      ? [["a compile error", { "src/main/java/A.java": "class A {\n  int a = b;\n}" }, /A\.java:2\b/] as const]
      : []),
  ] as const;

  test.each(cases)("%s", (_, tree, message) => {
    const root = shadeProject({ kit: {} }, relocations({ "org.kit.": "app.kit." }), { "target/app-1.0.jar": sound });
    writeTree(root, tree);
    expectFailure(jarsmith(root), message);
    expect(readFileSync(join(root, "target/app-1.0.jar")).equals(sound)).toBe(true);
    expect([existsSync(join(root, "target/original-app-1.0.jar")), temporaryFiles(root)]).toEqual([false, []]);
  });
});
