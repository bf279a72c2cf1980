import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished, test } from "vitest";
import { javaClass } from "../library/project.ts";
import { folder, texts, writeTree, zip } from "../support/files.ts";
import { BIN, isolatedEnv } from "../support/project.ts";

function startWorker(root: string, ...fixed: string[]) {
  const options = { cwd: root, env: { ...process.env, ...isolatedEnv(root) } };
  const child = spawn(process.execPath, [BIN, ...fixed, "--persistent_worker"], options);
  onTestFinished(() => void child.kill("SIGKILL"));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const response = async () => JSON.parse((await lines.next()).value);
  const ask = (...args: unknown[]) => {
    child.stdin.write(JSON.stringify({ arguments: args }));
    return response();
  };
  return { child, ask, response };
}

test("a failed request is answered with its message, and the next one succeeds", async () => {
  const root = folder({ "a.jar": zip({ "a.txt": "a" }), "broken.jar": "not a zip" });
  const { child, ask } = startWorker(root);
  const failures: [unknown[], number, string][] = [
    [["merge", "-o", "out.jar", "missing.jar"], 1, "The input missing.jar does not exist"],
    [["merge", "-o", "out.jar", "a.jar", "broken.jar"], 1, "broken.jar"],
    [["merge", "--outptu", "out.jar"], 2, "Did you mean --output?"],
    [["package"], 2, "only build and merge"],
    [[], 2, "only build and merge"],
    [["merge", 1], 2, "list of strings"],
  ];
  for (const [args, exitCode, message] of failures)
    expect(await ask(...args)).toEqual({ exitCode, output: expect.stringContaining(message), requestId: 0 });
  expect(existsSync(join(root, "out.jar"))).toBe(false);
  expect(await ask("merge", "-q", "-o", "out.jar", "a.jar")).toEqual({ exitCode: 0, output: "", requestId: 0 });
  expect(texts(join(root, "out.jar"))["a.txt"]).toBe("a");
  child.stdin.end();
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("requests may be split anywhere, span lines and follow each other at once", async () => {
  const name = 'é"}{\\.jar';
  const root = folder({ [name]: zip({ "a.txt": "a" }) });
  const { child, response } = startWorker(root, "merge", "-q");
  const request = (requestId: number) => ({ arguments: ["-o", `${requestId}.jar`, name], inputs: [{}], requestId });
  for (const byte of Buffer.from(JSON.stringify(request(1), null, 2)))
    await new Promise((resolve) => child.stdin.write(Buffer.of(byte), () => setTimeout(resolve, 2)));
  child.stdin.write(`\r\n${JSON.stringify(request(2))}${JSON.stringify(request(3))}\n`);
  for (const requestId of [1, 2, 3]) expect(await response()).toEqual({ exitCode: 0, output: "", requestId });
  expect(texts(join(root, "3.jar"))["a.txt"]).toBe("a");
});

test("an input that changed but kept its size and time is read again, and no file stays open", async () => {
  const root = folder();
  const { child, ask } = startWorker(root, "merge", "--no-cache", "--threads", "2", "-o", "out.jar");
  const open = () => (process.platform === "linux" ? readdirSync(`/proc/${child.pid}/fd`).length : 0);
  const counts: number[] = [];
  for (const letter of "abcdefghijklmnopqrst") {
    writeTree(root, { "in.jar": zip({ ...javaClass(`x/${letter}`), "a.txt": letter }, 0) });
    utimesSync(join(root, "in.jar"), 1, 1);
    expect(await ask("--relocate", `x.=${letter}.`, "in.jar")).toMatchObject({ exitCode: 0 });
    expect(texts(join(root, "out.jar"))).toMatchObject({
      "a.txt": letter,
      [`${letter}/${letter}.class`]: expect.anything(),
    });
    expect(await ask("in.jar", "missing.jar")).toMatchObject({ exitCode: 1 });
    counts.push(open());
  }
  // The pool's thread opens a few of its own whenever it is ready.
  expect(counts[19] - counts[0]).toBeLessThan(15);
});

test("what a configuration prints or leaves rejected does not break the protocol", async () => {
  const config = `console.log("hello"); Promise.reject(new Error("late"));
    export default { archives: [{ output: "a.zip", inputs: [{ name: "a", content: "" }] }] };`;
  const { ask } = startWorker(folder({ "jarsmith.config.mjs": config }), "build");
  for (const _ of [1, 2]) expect(await ask("-q")).toEqual({ exitCode: 0, output: "", requestId: 0 });
});

test.each(["\x12\x0a\x05merge", "{nonsense}", '{"arguments": ['])("input such as %j ends the worker", (input) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, "--persistent_worker"], { input });
  expect([status, `${stdout}`]).toEqual([2, ""]);
  expect(`${stderr}`).toContain('"requires-worker-protocol": "json"');
});

test("an idle worker ends on SIGTERM", async () => {
  const { child, ask } = startWorker(folder());
  await ask("merge", "--help");
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([143, null]);
});
