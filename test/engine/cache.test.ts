import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, rmSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { listCache } from "../../src/engine/incremental/cache.ts";
import { classFile } from "../support/class-file.ts";
import { writePlan } from "../support/engine.ts";
import { folder, unzip, writeTree, zip } from "../support/files.ts";
import { BIN, dependency, isolatedEnv, jarsmith, library, pom } from "../support/project.ts";
import { run } from "../support/tools.ts";

function kit(value: string, name = "org/kit/A") {
  return { [`${name}.class`]: classFile({ name, fields: [["f", "Ljava/lang/String;", value]] }) };
}

function relocating(root: string, jars: string[], options = {}, to = "app") {
  const layers = jars.map((jar) => ({ kind: "archive", path: join(root, jar) }) as const);
  return writePlan(
    root,
    layers,
    { relocations: [{ from: "org", to }] },
    { cacheDirectory: join(root, "cache"), ...options },
  );
}

test("a second run takes the classes and the warnings from the cache", async () => {
  const root = folder({ "kit.jar": zip(kit("organ")) });
  const first = await relocating(root, ["kit.jar"]);
  const cold = readFileSync(first.file);
  // Only a run that never inflates the class can get past this damage.
  writeFileSync(join(root, "kit.jar"), readFileSync(join(root, "kit.jar")).fill(0xff, 60, 70));
  const second = await relocating(root, ["kit.jar"]);
  expect(readFileSync(second.file)).toEqual(cold);
  expect(second.log.warnings).toEqual(first.log.warnings);
  expect(second.log.warnings).toHaveLength(1);
  await expect(relocating(root, ["kit.jar"], { verify: true })).rejects.toThrow(/org\/kit\/A\.class in .*kit\.jar/);
  await expect(relocating(root, ["kit.jar"], {}, "other")).rejects.toThrow(/org\/kit\/A\.class in .*kit\.jar/);
});

test("a damaged entry is rebuilt", async () => {
  const root = folder({ "kit.jar": zip(kit("x")) });
  const cold = readFileSync((await relocating(root, ["kit.jar"])).file);
  const path = listCache(join(root, "cache"))[0]?.path as string;
  const whole = readFileSync(path);
  const damages = [
    () => truncateSync(path, 0),
    () => truncateSync(path, 40),
    () => writeFileSync(path, Buffer.from(whole).fill(7, 9, 10)),
  ];
  for (const damage of damages) {
    damage();
    expect(readFileSync((await relocating(root, ["kit.jar"])).file)).toEqual(cold);
    expect(readFileSync(path)).toEqual(whole);
  }
});

test("the least recently used entries go when the cache outgrows its limit", async () => {
  const root = folder({ "a.jar": zip(kit("a")), "b.jar": zip(kit("b")), "c.jar": zip(kit("c")) });
  const entries = () => listCache(join(root, "cache"));
  await relocating(root, ["a.jar"]);
  const [a] = entries();
  await relocating(root, ["b.jar"]);
  const b = entries().find(({ path }) => path !== a?.path);
  utimesSync(a?.path as string, 1, 1);
  utimesSync(b?.path as string, 2, 2);
  await relocating(root, ["a.jar"]);
  await relocating(root, ["c.jar"], { cacheLimit: (a?.size as number) * 2.5 });
  expect([entries().length, existsSync(a?.path as string), existsSync(b?.path as string)]).toEqual([2, true, false]);
});

test("a cache that cannot be written is a notice, not a failure", async () => {
  const root = folder({ "kit.jar": zip(kit("x")), cache: "a file" });
  const { file, log } = await relocating(root, ["kit.jar"]);
  expect(Object.keys(unzip(file))).toContain("app/kit/A.class");
  expect(log.notices.map(({ code }) => code)).toEqual(["cache-unwritable"]);
});

test("builds at the same time share one cache, which `cache` shows and empties", async () => {
  const names = ["a", "b", "c", "d", "e", "f"];
  const root = folder(Object.fromEntries(names.map((name) => [`${name}.jar`, zip(kit(name, `org/${name}/A`))])));
  const options = { cwd: root, env: { ...process.env, ...isolatedEnv(root) } };
  const merge = (output: string) =>
    once(
      spawn(
        process.execPath,
        [BIN, "merge", "--output", output, "--relocate", "org=app", ...names.map((name) => `${name}.jar`)],
        options,
      ),
      "exit",
    );
  const outputs = ["1.zip", "2.zip", "3.zip"];
  expect((await Promise.all(outputs.map(merge))).map(([status]) => status)).toEqual([0, 0, 0]);
  expect(new Set(outputs.map((name) => readFileSync(join(root, name), "base64"))).size).toBe(1);

  const cache = (action: string) => run(process.execPath, [BIN, "cache", action], options);
  expect(cache("info").output).toMatch(/Entries +6\n/);
  expect(cache("clean").status).toBe(0);
  expect(cache("info").output).toMatch(/Entries +0\n/);
  expect(cache("empty").status).toBe(2);
});

const PROJECT = pom(`
<properties><stage>none</stage></properties>
<dependencies>${dependency("example:kit:1-SNAPSHOT")}</dependencies>
<build>
  <resources><resource><directory>src</directory><filtering>true</filtering></resource></resources>
  <plugins><plugin>
    <artifactId>maven-shade-plugin</artifactId>
    <executions><execution><goals><goal>shade</goal></goals></execution></executions>
    <configuration><relocations><relocation><pattern>org.</pattern><shadedPattern>\${stage}.</shadedPattern></relocation></relocations></configuration>
  </plugin></plugins>
</build>
<profiles>
  <profile><id>qa</id><properties><stage>test</stage></properties></profile>
  <profile><id>prod</id><properties><stage>live</stage></properties>
    <build><resources><resource><directory>prod</directory></resource></resources></build></profile>
</profiles>`);

test("after any sequence of edits, a cached rebuild equals a cold build byte for byte", () => {
  const file = fc.constantFrom("src/a.txt", "src/b/c.txt", "src/b/d/e.txt", "prod/a.txt");
  const digit = fc.nat(9);
  const edit = fc.oneof(
    fc.record({ write: file, digit }),
    fc.record({ remove: file }),
    fc.record({ profile: fc.constantFrom("qa", "prod") }),
    fc.record({ snapshot: digit }),
  );
  const root = folder({
    "pom.xml": PROJECT,
    "src/a.txt": "0 ${stage}",
    "src/b/c.txt": "0 ${stage}",
    "prod/p.txt": "p",
  });
  // Every edit keeps the file's size and time, so that neither can give it away.
  const replace = (tree: Record<string, string | Uint8Array>) => {
    writeTree(root, tree);
    for (const path of Object.keys(tree)) utimesSync(join(root, path), 1.7e9, 1.7e9);
  };
  replace(library("example:kit:1-SNAPSHOT", kit("0")));
  let profile = "qa";
  const seen = new Set<string>();
  for (const step of fc.sample(edit, { seed: 8, numRuns: 16 })) {
    if ("write" in step) replace({ [step.write]: `${step.digit} \${stage}` });
    if ("remove" in step) rmSync(join(root, step.remove), { force: true });
    if ("profile" in step) profile = step.profile;
    if ("snapshot" in step) replace(library("example:kit:1-SNAPSHOT", kit(`${step.snapshot}`)));
    const cold = folder();
    cpSync(root, cold, {
      recursive: true,
      preserveTimestamps: true,
      filter: (path) => !/target|\.cache/.test(path.slice(root.length)),
    });
    expect(jarsmith(root, ["package", `-P${profile}`]).status).toBe(0);
    expect(jarsmith(cold, ["package", `-P${profile}`, "--no-cache"]).status).toBe(0);
    const [cached, fresh] = [root, cold].map((place) => readFileSync(join(place, "target/app-1.0.jar"), "base64"));
    expect(cached, JSON.stringify(step)).toBe(fresh);
    seen.add(cached as string);
  }
  expect(seen.size).toBeGreaterThan(7);

  const before = statSync(join(root, "target/app-1.0.jar"));
  expect(jarsmith(root, ["package", `-P${profile}`]).output).toMatch(/target\/app-1\.0\.jar .* unchanged/);
  expect(statSync(join(root, "target/app-1.0.jar")).ctimeMs).toBe(before.ctimeMs);
});
