import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Validator } from "@cfworker/json-schema";
import { expect, test } from "vitest";
import { build } from "../../src/index.ts";
import { folder, texts, zip } from "../support/files.ts";
import { buildIn, failure, installPackage, javaClass, node, PACKAGE } from "./project.ts";

const config = {
  archives: [
    { output: "dist/a.zip", inputs: ["a"] },
    { output: "dist/b.zip", inputs: ["a"] },
  ],
};

test("exports exactly these values and types", () => {
  const root = folder();
  installPackage(root);
  expect(node(root, ["-p", 'Object.keys(require("jarsmith")).sort().join(" ")']).stdout).toBe(
    "BuildFailure build defineConfig packageMaven\n",
  );
  const types = readFileSync(join(PACKAGE, "dist/index.d.cts"), "utf8").match(/(?<=^export (interface|type) )\w+/gm);
  expect(types?.sort()).toEqual(
    `ArchiveConfig ArchiveFormat BuildEvent BuildResult BuiltInMerger Config CustomMerger DependencyFilter DependencyInfo
    DependencyPattern EnvironmentConfig FilteringConfig GeneratedInput Input InputOptions ManifestConfig MavenConfig
    MavenOptions MergerContext MergerFile MergerResult Message MinimizeConfig NameMapperConfig OwnerConfig PropertySources
    RelocateDependenciesConfig RelocationConfig RunOptions SourceInput WrittenArchive`.split(/\s+/),
  );
});

test("the declarations serve both module systems, and catch a wrong key", () => {
  const source = `import { build, type Config } from "jarsmith";
    const config: Config = { archives: [{ output: "a.jar", mergers: [{ name: "m", paths: [], merge: (files) => files }] }] };
    build(config).then(({ archives }) => archives[0].size.toFixed());
    // @ts-expect-error
    build({ archives: [{ ouptut: "a.jar" }] });`;
  const root = folder({ "a.mts": source, "b.cts": source });
  installPackage(root);
  const tsc = join(PACKAGE, "node_modules/typescript/bin/tsc");
  expect(node(root, [tsc, ..."--noEmit --strict --module node16 a.mts b.cts".split(" ")])).toMatchObject({
    status: 0,
    output: "",
  });
});

test("the JSON Schema accepts the documented configurations and refuses mistakes", () => {
  const schema = JSON.parse(readFileSync(join(PACKAGE, "dist/config.schema.json"), "utf8"));
  expect(JSON.stringify(schema)).toContain("The class that `java -jar` starts.");
  const isValid = (value: unknown) => new Validator(schema, "7").validate(value).valid;
  const examples = [...readFileSync(join(PACKAGE, "docs/config.md"), "utf8").matchAll(/```json\n(.*?)```/gs)];
  expect(examples.map(([, text]) => isValid(JSON.parse(text)))).toEqual([true, true]);
  const mistakes = [
    { mainclass: "A" },
    { inputs: [{ into: "a" }] },
    { mergers: [{ type: "append" }] },
    { fileMode: "999" },
  ];
  expect(mistakes.filter((mistake) => isValid({ archives: [{ output: "a.jar", ...mistake }] }))).toEqual([]);
});

test("repeated calls share their workers, and the process ends by itself", () => {
  const script = `let workers = 0;
    process.on("worker", () => workers++);
    const { build } = await import("jarsmith");
    for (const to of ["x", "y", "z"])
      await build({ archives: [{ output: "out.jar", inputs: ["in.jar"], relocations: [{ from: "a", to }] }] }, { threads: 2 });
    process.on("exit", () => console.log(workers));`;
  const root = folder({ "run.mjs": script, "in.jar": zip(javaClass("a/B")) });
  installPackage(root);
  expect(node(root, ["run.mjs"])).toMatchObject({ status: 0, output: "1\n" });
  expect(texts(join(root, "out.jar"))).toHaveProperty(["z/B.class"]);
});

test("a build that is stopped half way publishes nothing", async () => {
  const root = folder({ "a/x": "" });
  const controller = new AbortController();
  const onEvent = (event) => event.done === 1 && controller.abort("enough");
  await expect(buildIn(root, config, { signal: controller.signal, onEvent })).rejects.toBe("enough");
  expect(readdirSync(join(root, "dist"))).toEqual([]);
});

test("an exception in onEvent and a misspelt option are failures with codes", async () => {
  const root = folder({ "a/x": "" });
  const onEvent = () => JSON.parse("{");
  expect(await failure(buildIn(root, config, { onEvent }))).toMatchObject({ code: "user-code-failed" });
  expect((await failure(build(config, { stirct: true } as object))).errors).toEqual([
    { code: "config-key-unknown", message: "options.stirct: unknown key", fix: 'Did you mean "strict"?' },
  ]);
});
