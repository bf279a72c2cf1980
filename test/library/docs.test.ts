// Runs the examples of the manual in one sample project.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, type Tree, texts, zip } from "../support/files.ts";
import { BIN, dependency, isolatedEnv, library, pom } from "../support/project.ts";
import { run } from "../support/tools.ts";
import { cli, installPackage, javaClass, MANIFEST, names, node, PACKAGE } from "./project.ts";

function examples(page: string, languages: string) {
  const blocks = readFileSync(join(PACKAGE, "docs", page), "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms);
  const found = Array.from(blocks, ([, language, code]) => ({ language, code }));
  return found.filter(({ language }) => languages.split(" ").includes(language));
}

function sample(more: Tree) {
  return folder({
    "classes/com/example/Main.class": javaClass("com/example/Main", "org/kit/Tool")["com/example/Main.class"],
    "classes/plugins.json": '["own"]',
    "lib/kit-1.0.jar": zip({
      ...javaClass("org/kit/Tool"),
      ...javaClass("org/kit/Unused"),
      "META-INF/maven/pom.xml": "",
    }),
    "bin/tool": "run\r\n",
    "webapp/index.html": "common",
    "resources/app.properties": "url=${db.url}",
    "env/prod.properties": "db.host=db.example.com",
    "env/prod/index.html": "prod",
    "service/pom.xml": pom("", "example:service:${revision}"),
    "service/src/main/resources/a.txt": "",
    ...library(
      "org.acme:client:1.0",
      javaClass("org/acme/Client"),
      `<dependencies>${dependency("org.acme:wire:1.0")}</dependencies>`,
    ),
    ...library("org.acme:wire:1.0", javaClass("org/acme/wire/Wire")),
    ...library("org.acme:skin:1.0", { "skin.css": "", "samples/a": "" }, "<packaging>war</packaging>", "war"),
    ...more,
  });
}

/** By the first output of an example: the file to look into, and the names or the texts that it must hold. */
const EXPECTED: Record<string, [file: string, content: string | Record<string, string>]> = {
  "config.md dist/app.jar": [
    "dist/app.jar",
    "META-INF/maven/pom.xml com/example/Main.class org/acme/Client.class org/acme/wire/Wire.class org/kit/Tool.class org/kit/Unused.class plugins.json",
  ],
  "config.md dist/tool.jar": [
    "dist/tool.zip",
    "tool-1.0/VERSION tool-1.0/bin/tool tool-1.0/lib/client-1.0.jar tool-1.0/lib/tool.jar tool-1.0/lib/wire-1.0.jar",
  ],
  "config.md dist/shaded.jar": [
    "dist/shaded.jar",
    "META-INF/maven/pom.xml com/example/Main.class com/example/kit/Tool.class com/example/shaded/org/acme/Client.class plugins.json",
  ],
  "config.md dist/merged.jar": ["dist/merged.jar", { "plugins.json": '["own","more"]' }],
  "config.md dist/shop.war": [
    "dist/shop-prod.war",
    { "index.html": "prod", "skin.css": "", "WEB-INF/classes/app.properties": "url=jdbc:h2:tcp://db.example.com/shop" },
  ],
  "merge.md dist/app.jar": ["dist/app.jar", { [MANIFEST]: expect.stringContaining("Main-Class: com.example.Main") }],
  "merge.md dist/shaded.jar": [
    "dist/shaded.jar",
    "com/example/Main.class com/example/kit/Tool.class com/example/kit/Unused.class plugins.json",
  ],
  "merge.md dist/from-file.jar": ["dist/from-file.jar", { "plugins.json": '["own"]' }],
};

function expectOutput(root: string, page: string, code: string) {
  const [name, content] = EXPECTED[`${page} ${/dist\/[\w.-]+/.exec(code)?.[0]}`];
  const file = join(root, name);
  if (typeof content !== "string") expect(texts(file)).toMatchObject(content);
  else expect(names(file).filter((entry) => entry !== MANIFEST)).toEqual(content.split(" "));
}

test.each(examples("config.md", "ts js json"))("config.md, example %$", ({ language, code }) => {
  const more = code.includes("pluginLists") ? { "lib/more.jar": zip({ "plugins.json": '["more"]' }) } : {};
  const root = sample({ [`jarsmith.config.${language}`]: code, ...more });
  const result = cli(root, "build", "--strict", "-o", `-Dmaven.repo.local=${join(root, ".repository")}`);
  expect(result.status, result.output).toBe(0);
  expectOutput(root, "config.md", code);
});

test.each(examples("merge.md", "sh"))("merge.md, example %$", ({ code }) => {
  const [{ code: args }] = examples("merge.md", "text");
  const root = sample({ "merge.args": args });
  const env = { ...isolatedEnv(root), NODE: process.execPath, BIN };
  const result = run("sh", ["-c", `jarsmith() { "$NODE" "$BIN" "$@" --strict; }\n${code}`], { cwd: root, env });
  expect(result.status, result.output).toBe(0);
  expectOutput(root, "merge.md", code + args);
});

test.each(examples("library.md", "js"))("library.md, example %$", ({ code }) => {
  const file = code.includes("require(") ? "example.cjs" : "example.mjs";
  const root = sample({ [file]: code });
  installPackage(root);
  const printed = Array.from(code.matchAll(/\/\/ prints (.*\n)/g), ([, line]) => line).join("");
  expect(printed).not.toBe("");
  expect(node(root, [file])).toMatchObject({ status: 0, output: printed });
});
