import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { diagnosticsOf } from "../../src/build/failure.ts";
import { sourceLine } from "../../src/cli/source-line.ts";
import { TerminalLog } from "../../src/cli/terminal-log.ts";
import { folder } from "../support/files.ts";

function capture(options = {}) {
  const written: string[] = [];
  const stream = { isTerminal: false, columns: 80, write: (text: string) => void written.push(text) };
  return { log: new TerminalLog({ stdout: stream, stderr: stream, ...options }), text: () => written.join("") };
}

const at = (file: string, line: number) => ({ code: "w", message: "m", location: { file, line } });

test("prints diagnostics once, by place, whatever their order of arrival", () => {
  const { log, text } = capture();
  for (const diagnostic of [at("b", 1), at("a", 10), at("a", 9), at("a", 10)]) log.warn(diagnostic);
  log.notice(at("z", 1));
  log.flush();
  expect(text()).toBe("note: z:1: m [w]\nwarning: a:9: m [w]\nwarning: a:10: m [w]\nwarning: b:1: m [w]\n");
});

test("shows control characters as escapes", () => {
  const { log, text } = capture();
  log.info("a\x1b[2Jb");
  log.warn({ code: "w", message: "x\nerror: forged", location: { file: "a.jar", entry: "\u202egpj" }, notes: ["\r"] });
  log.flush();
  expect(text()).toBe("a\\u001b[2Jb\nwarning: a.jar!\\u202egpj: x\\nerror: forged [w]\n  \\r\n");
});

test.each([
  [{ quiet: true }, ""],
  [{ quiet: true, strict: true }, "warning: a:1: m [w]\n"],
])("under %o hides all but what fails the build", (options, expected) => {
  const { log, text } = capture(options);
  log.info("line");
  log.notice(at("a", 1));
  log.warn(at("a", 1));
  log.flush();
  expect(text()).toBe(expected);
});

test.each([
  ["bar", "\r[======                  ] 1/4 Modules\x1b[K\r\x1b[K"],
  ["lines", "Modules: 1/4\nModules: 4/4\n"],
])("shows progress as %s", (progress, expected) => {
  const now = vi.spyOn(performance, "now").mockReturnValue(0);
  const { log, text } = capture({ progress });
  now.mockReturnValue(5000);
  for (const done of [1, 2, 4]) log.progress("Modules", done, 4);
  now.mockRestore();
  expect(text()).toBe(expected);
});

test("quotes a POM's line without its values, and no other file", () => {
  const root = folder({
    "pom.xml": '<project>\n <artifactId>a</artifactId><pw k="hunter2">hunter2</pw>\nhunter2\n<pw>hunter2</p\n',
    "settings.xml": "<settings>\n<id>a</id>",
  });
  const quote = (name: string, line: number) => sourceLine({ file: join(root, name), line });
  expect(quote("pom.xml", 2)).toBe('<artifactId>a</artifactId><pw k="...">...</pw>');
  expect([quote("pom.xml", 3), quote("pom.xml", 4), quote("settings.xml", 2)]).toEqual([
    undefined,
    "<pw>...",
    undefined,
  ]);
});

test("turns a system error into a message, and keeps a stack trace for -X", () => {
  const full = Object.assign(new Error("raw"), { code: "ENOSPC", errno: -28, syscall: "write", path: "/a" });
  expect(diagnosticsOf(full)).toMatchObject([
    { message: "The disk is full (ENOSPC in write)", location: { file: "/a" } },
  ]);
  const shown = [false, true].map((debug) => {
    const { log, text } = capture({ debug });
    log.error(diagnosticsOf(new TypeError("oops"))[0]);
    log.flush();
    return text().includes("terminal-log.test.ts");
  });
  expect(shown).toEqual([false, true]);
});
