import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, texts } from "../support/files.ts";
import { buildIn, cli, failure, names, PACKAGE, pack } from "./project.ts";

const boom = () => {
  throw new Error("boom");
};
const merging = (merge) => ({ mergers: [{ name: "mine", paths: ["*.txt"], merge }] });

test.each([
  [{ inputs: [{ form: "a" }] }, 'archives[0].inputs[0].form: unknown key Did you mean "from"?'],
  [{ inputs: "a" }, "archives[0].inputs: expected a list, not a string"],
  [{ inputs: [{ into: "a" }] }, 'archives[0].inputs[0]: "from" is missing'],
  [{ inputs: [undefined] }, "inputs[0]: expected a string or an object, not undefined"],
  [{ fileMode: 755 }, 'fileMode: expected octal digits in a string, such as "755", not a number'],
  [{ mergers: [{ type: "service" }] }, 'mergers[0].type: unknown value "service" Did you mean "services"?'],
  [{ mergers: [{ type: "append", path: "a" }] }, 'mergers[0].path: unknown key Did you mean "paths"?'],
  [{ mergers: [{ type: "notices", encoding: "x" }] }, 'mergers[0]: jarsmith does not know the encoding "x"'],
  [{ environments: { constructor: { input: [] } } }, "environments.constructor.input: unknown key"],
  [{ environments: { "../x": {} } }, "cannot be part of a file name"],
  [
    { filtering: { properties: { "db.password": ["secret"] } } },
    'properties["db.password"]: expected a string, a number, true or false, not a list',
  ],
  [{ manifest: { entries: { A: "b\nC: d" } } }, "manifest.entries.A: The value of A holds a line break"],
  [{ output: "out.bin" }, "does not tell the format"],
  [{ output: ["a.jar", "./a.jar"] }, "is written already"],
  [{ output: "a.war", relocations: [{ from: "a", to: "b" }] }, "relocations: this needs the jar layout"],
  [{ output: "a.tar", launchScript: true }, "launchScript: this needs"],
  [{ relocations: [{ from: "(", to: "b", regex: true }] }, "archives[0].relocations[0]: "],
  [{ relocations: [{ from: "a.*", to: "b" }] }, "takes no star"],
  [{ mainClass: "A", excludes: ["META-INF/**"] }, "excludes: this leaves out the manifest"],
  [{ inputs: [] }, "has no inputs"],
  [{ inputs: ["gone"] }, "gone does not exist"],
  [{ inputs: ["a/*.jar"] }, "nothing matches a/*.jar"],
  [{ inputs: ["out.jar"] }, "is the output of this archive"],
  [{ inputs: [{ from: "a", name: "b" }] }, "a supplies many entries"],
  [{ inputs: [{ from: "a", into: "../up" }] }, "leads outside"],
  [{ dependencies: ["org.a:b"] }, "org.a:b has no version"],
  [merging(boom), 'The merger "mine" at archives[0].mergers[0] failed: boom'],
  [merging(async () => boom()), "returned a promise"],
  [merging(() => "text"), "returned no list"],
  [merging(() => [{ path: "x" }]), "returned x with no content"],
  [merging(() => [{ path: "../x", content: "" }]), "../x"],
  [
    { inputs: [{ from: "a", mappers: [boom] }] },
    "The name mapper, given x.txt, at archives[0].inputs[0].mappers[0] failed: boom",
  ],
  [
    { inputs: [{ from: "a", transform: boom }] },
    "The transform, given x.txt, at archives[0].inputs[0].transform failed: boom",
  ],
  [{ dependencies: ["a"], dependencyFilter: { excludes: [boom] } }, "dependencyFilter.excludes[0] failed: boom"],
])("%j is refused", async (archive, expected) => {
  const { errors } = await failure(pack({ "a/x.txt": "" }, { inputs: ["a"], ...archive }));
  expect(errors).toHaveLength(1);
  expect(errors[0].code).not.toBe("internal-error");
  expect(`${errors[0].message} ${errors[0].fix}`).toContain(expected);
});

test("a later archive that fails leaves the earlier build's files whole", async () => {
  const root = folder({ "a/x": "", "one.jar": "earlier" });
  await failure(
    buildIn(root, {
      archives: [
        { output: "one.jar", inputs: ["a"] },
        { output: "two.jar", inputs: ["gone"] },
      ],
    }),
  );
  expect(readFileSync(join(root, "one.jar"), "utf8")).toBe("earlier");
});

const CONFIG = '{ "archives": [{ "output": "out.zip", "inputs": ["é"] }] }';

test.each([
  ["json", `\ufeff// note\r\n${CONFIG.replace("] }]", "], }]")}`],
  ["json", Buffer.from(`\ufeff${CONFIG}`, "utf16le")],
  ["json", Buffer.from(CONFIG, "latin1")],
  ["cjs", `module.exports = require("jarsmith").defineConfig(${CONFIG});`],
  ["mjs", `import { defineConfig } from "jarsmith"; export default await Promise.resolve(defineConfig(${CONFIG}));`],
  ["mts", 'import { config } from "./part.ts"; export default config satisfies object;'],
])("reads a .%s configuration from another folder", (extension, content) => {
  const part = `enum E { A } export const config: object = ${CONFIG};`;
  const root = folder({ [`sub/jarsmith.config.${extension}`]: content, "sub/part.ts": part, "sub/é/a.txt": "" });
  expect(cli(root, "build", "sub").output).toContain("Built 1 archive");
  expect(names(join(root, "sub/out.zip"))).toEqual(["a.txt"]);
});

test.each([
  [{}, "[config-missing]"],
  [{ "jarsmith.config.json": "{}", "jarsmith.config.js": "" }, "[config-ambiguous]"],
  [
    { "jarsmith.config.json": '{\n"archives": [\n{ "ouptut": "a" }]}' },
    "jarsmith.config.json:3: archives[0].ouptut: unknown key",
  ],
  [{ "jarsmith.config.json": '{\n"a": 1\n"b": 2}' }, "jarsmith.config.json:3: This is not JSON: comma expected"],
  [{ "jarsmith.config.json": '{"archives": [],\n"archives": []}' }, ":2: archives: this key is given twice"],
  [{ "jarsmith.config.json": "[]" }, "the top level: expected an object, not a list"],
  [
    { "jarsmith.config.ts": "type A = 1;\n\nthrow new Error('boom');" },
    "jarsmith.config.ts:3: Loading jarsmith.config.ts failed: boom",
  ],
  [{ "jarsmith.config.ts": "\nexport default {{" }, "jarsmith.config.ts:2: Loading"],
])("the command line reports %j", (tree, expected) => {
  const { status, output } = cli(folder(tree), "build");
  expect([status, output]).toEqual([1, expect.stringContaining(expected)]);
  expect(output).not.toMatch(/^\s+at /m);
});

test("examples/config builds, and --env chooses among its environments", () => {
  const root = folder();
  cpSync(join(PACKAGE, "examples/config"), root, { recursive: true, filter: (path) => !path.endsWith("target") });
  expect(cli(root, "build", "--env", "prd")).toMatchObject({
    status: 2,
    output: expect.stringContaining("Did you mean prod?"),
  });
  expect(cli(root, "build", "--env", "qa", "--strict", "-Dversion=2").stdout).toMatch(
    /^Environment +File +Size\nqa +target\/greeter-1.0-qa.zip/m,
  );
  expect(texts(join(root, "target/greeter-1.0-qa.zip"))["greeter/conf/greeting.txt"]).toBe(
    "Greeter 2 greets the testers.\n",
  );
  expect(existsSync(join(root, "target/greeter-1.0-prod.zip"))).toBe(false);
});
