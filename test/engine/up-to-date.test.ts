import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { isSettled } from "../../src/fs/stamp.ts";
import { loadKernel } from "../../src/kernel/load.ts";
import type { Layer } from "../../src/plan/plan.ts";
import { type RunOptions, transact } from "../support/engine.ts";
import { folder, settle, type Tree, texts, writeTree, zip } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";

afterEach(() => vi.restoreAllMocks());

/** Keeps each file's time, so that only the system's own change time can give an edit away. */
function replace(root: string, tree: Tree) {
  writeTree(root, tree);
  for (const path of Object.keys(tree)) utimesSync(join(root, path), 1.7e9, 1.7e9);
}

function filesBelow(root: string) {
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" }).sort();
  return paths.filter((path) => statSync(join(root, path)).isFile());
}

test("a time is trusted only once the file system's clock has moved past it", () => {
  expect([isSettled(5000.25, 5010), isSettled(5000.25, 5100), isSettled(9000.25, 5100)]).toEqual([false, true, false]);
  expect([isSettled(5000, 6999), isSettled(5000, 8000)]).toEqual([false, true]);
});

describe("a folder that is filled, then packed", () => {
  async function settled(more: Partial<Layer> = {}) {
    const root = folder();
    replace(root, { "one/a.txt": "a", "one/sub/b.txt": "b", "two/a.txt": "2", "kit.zip": zip({ "k.txt": "k" }) });
    symlinkSync("one", join(root, "src"));
    const [classes, output] = [join(root, "target/classes"), join(root, "target/out.zip")];
    /** `reads` says whether any file's content was read. */
    const build = async (options: RunOptions = {}) => {
      const spies = (["copyFiles", "packFiles"] as const).map((name) => vi.spyOn(loadKernel(), name).mockClear());
      const { published } = await transact(
        async (outputs) => {
          outputs.step = "copy";
          const sources = [
            { kind: "folder", path: join(root, "src"), ...more },
            { kind: "folder", path: join(root, "late") },
          ];
          await outputs.write({ output: classes, format: "directory", layers: sources as Layer[] });
          outputs.step = "pack";
          const layers: Layer[] = [
            { kind: "folder", path: classes },
            { kind: "archive", path: join(root, "kit.zip") },
          ];
          await outputs.write({ output, format: "zip", layers });
        },
        {
          cacheDirectory: join(root, "cache"),
          stateDirectory: join(root, "target/.jarsmith"),
          supersedes: () => true,
          ...options,
        },
      );
      return { reads: spies.some((spy) => spy.mock.calls.length > 0), entries: texts(output), published };
    };
    for (let round = 0; round < 2; round++) {
      await build();
      await settle(root);
    }
    return { root, build };
  }

  const BEFORE = { "a.txt": "a", "sub/b.txt": "b", "k.txt": "k" };

  test("is not read again while nothing changes", async () => {
    const { root, build } = await settled();
    for (let round = 0; round < 2; round++) {
      expect(await build()).toMatchObject({
        reads: false,
        entries: BEFORE,
        published: [{ unchanged: true, entries: 4 }],
      });
    }
    expect(filesBelow(join(root, "target/classes"))).toEqual(["a.txt", "sub/b.txt"]);
  });

  test.each<[string, (root: string) => void, object]>([
    ["an edit of the same size and time", (root) => replace(root, { "one/sub/b.txt": "c" }), { "sub/b.txt": "c" }],
    ["a new file", (root) => replace(root, { "one/sub/n.txt": "n" }), { "sub/n.txt": "n" }],
    ["a new source folder", (root) => replace(root, { "late/n.txt": "n" }), { "n.txt": "n" }],
    ["a deleted file", (root) => rmSync(join(root, "one/a.txt")), { "a.txt": undefined }],
    [
      "a renamed folder",
      (root) => renameSync(join(root, "one/sub"), join(root, "one/bus")),
      { "sub/b.txt": undefined, "bus/b.txt": "b" },
    ],
    [
      "a link that leads elsewhere",
      (root) => [rmSync(join(root, "src")), symlinkSync("two", join(root, "src"))],
      { "a.txt": "2", "sub/b.txt": undefined },
    ],
    ["a replaced input archive", (root) => replace(root, { "kit.zip": zip({ "k.txt": "l" }) }), { "k.txt": "l" }],
    ["an edited copy", (root) => replace(root, { "target/classes/a.txt": "x" }), {}],
    ["a deleted copy", (root) => rmSync(join(root, "target/classes/sub/b.txt")), {}],
    ["another tool's file", (root) => replace(root, { "target/classes/own.txt": "o" }), { "own.txt": "o" }],
    ["a deleted archive", (root) => rmSync(join(root, "target/out.zip")), {}],
    ["an overwritten archive", (root) => writeFileSync(join(root, "target/out.zip"), zip({})), {}],
    ["a lost record", (root) => rmSync(join(root, "target/.jarsmith/written-v2.jsonl")), {}],
    ["fingerprints cut short", (root) => truncateSync(join(root, "target/.jarsmith/fingerprints-v1.json"), 200), {}],
    [
      "fingerprints of another shape",
      (root) =>
        writeFileSync(
          join(root, "target/.jarsmith/fingerprints-v1.json"),
          '{"format":1,"plans":{"copy#0":{},"pack#0":7}}',
        ),
      {},
    ],
  ])("is done again after %s", async (_, change, changed) => {
    const { root, build } = await settled();
    change(root);
    const { reads, entries } = await build();
    expect(reads).toBe(true);
    expect(entries).toEqual({ ...BEFORE, ...changed });
  });

  test("gets a changed mode", async () => {
    const { root, build } = await settled();
    chmodSync(join(root, "one/a.txt"), 0o755);
    await build();
    expect(statSync(join(root, "target/classes/a.txt")).mode & 0o777).toBe(0o755);
  });

  test.each([{ compression: 0 }, { verify: true }, { cacheDirectory: undefined }])(
    "is read with %o",
    async (options) => {
      const { build } = await settled();
      expect((await build(options)).reads).toBe(true);
    },
  );

  test("is read each time if a function has a say", async () => {
    let suffix = "";
    const { build } = await settled({ rename: (path, isDirectory) => (isDirectory ? path : path + suffix) });
    suffix = "2";
    expect((await build()).entries).toEqual({ "a.txt2": "a", "sub/b.txt2": "b", "k.txt": "k" });
  });
});

const PARENT = "<parent><groupId>example</groupId><artifactId>root</artifactId><version>1</version></parent>";

function reactor(stage: string) {
  return pom(
    `<packaging>pom</packaging>
    <modules><module>lib</module><module>service</module><module>web</module></modules>
    <properties><stage>${stage}</stage><secret>\${env.SECRET}</secret></properties>
    <build>
      <filters><filter>\${maven.multiModuleProjectDirectory}/values.properties</filter></filters>
      <resources><resource><directory>src/res</directory><filtering>true</filtering></resource></resources>
    </build>
    <profiles><profile><id>prod</id><properties><stage>prod</stage></properties>
      <build><resources><resource><directory>src/prod</directory></resource></resources></build></profile></profiles>`,
    "example:root:1",
  );
}

const LIBRARIES = `<dependencies>${dependency("example:lib:1")}${dependency("example:kit:1")}</dependencies>`;
const CONTENT = "${stage} ${host} ${secret} ${project.artifactId}";
const REACTOR: Tree = {
  "pom.xml": reactor("s0"),
  ".mvn/extensions.xml": "<extensions/>",
  "values.properties": "host=h0",
  "lib/pom.xml": pom(PARENT, "example:lib:1"),
  "lib/src/res/lib.txt": `0 ${CONTENT}`,
  "lib/src/prod/prod.txt": "p",
  "service/pom.xml": pom(
    `${PARENT}${LIBRARIES}<build><plugins><plugin><artifactId>maven-shade-plugin</artifactId>
      <executions><execution><goals><goal>shade</goal></goals></execution></executions>
      <configuration><createDependencyReducedPom>false</createDependencyReducedPom></configuration>
    </plugin></plugins></build>`,
    "example:service:1",
  ),
  "service/src/res/service.txt": `0 ${CONTENT}`,
  "web/pom.xml": pom(`${PARENT}${LIBRARIES}<packaging>war</packaging>`, "example:web:1"),
  "web/src/main/webapp/WEB-INF/web.xml": "<web-app/>",
  "web/src/main/webapp/index.html": "0",
  ...library("example:kit:1", { "kit.txt": "0" }),
  ...library("example:extra:1", { "extra.txt": "0" }),
};
const ARCHIVES = [
  "lib/target/lib-1.jar",
  "service/target/service-1.jar",
  "service/target/original-service-1.jar",
  "web/target/web-1.war",
];

test("with fingerprints in force, a reactor's rebuild after any edit equals a cold build byte for byte", async () => {
  const root = folder();
  replace(root, REACTOR);
  const flags = { profile: "-P!prod", stage: "-Dunused=0", secret: "hunter0" };
  const file = fc.constantFrom("lib/src/res/lib.txt", "lib/src/res/d/more.txt", "service/src/res/service.txt");
  const edits: ((digit: number, path: string) => unknown)[] = [
    (digit, path) => replace(root, { [path]: `${digit} ${CONTENT}` }),
    (_, path) => rmSync(join(root, path), { force: true }),
    (digit) => replace(root, { "web/src/main/webapp/index.html": `${digit}` }),
    (digit) => replace(root, { "values.properties": `host=h${digit}` }),
    (digit) => replace(root, { "pom.xml": reactor(`s${digit}`) }),
    (digit) => replace(root, library("example:kit:1", { "kit.txt": `${digit}` })),
    () => replace(root, library("example:kit:1", {}, `<dependencies>${dependency("example:extra:1")}</dependencies>`)),
    () => Object.assign(flags, { profile: flags.profile === "-Pprod" ? "-P!prod" : "-Pprod" }),
    (digit) => Object.assign(flags, { stage: `-Dstage=d${digit}` }),
    (digit) => Object.assign(flags, { secret: `hunter${digit}` }),
  ];
  const build = (place: string, ...more: string[]) => {
    const { status, output } = jarsmith(place, ["package", flags.profile, flags.stage, ...more], {
      SECRET: flags.secret,
    });
    expect(status, output).toBe(0);
    return ARCHIVES.map((path) => readFileSync(join(place, path), "base64"));
  };
  const seen = new Set([build(root).join()]);
  const [order = []] = fc.sample(fc.shuffledSubarray(edits, { minLength: edits.length }), { seed: 3, numRuns: 1 });
  const choices = fc.sample(fc.tuple(fc.integer({ min: 1, max: 9 }), file), { seed: 5, numRuns: order.length });
  for (const [at, edit] of order.entries()) {
    await settle(root);
    build(root);
    edit(...(choices[at] as [number, string]));
    const cold = folder();
    const isSource = (path: string) => !/target|\.cache/.test(path.slice(root.length));
    cpSync(root, cold, { recursive: true, preserveTimestamps: true, filter: isSource });
    const cached = build(root);
    expect(cached, String(edit)).toEqual(build(cold, "--no-cache"));
    seen.add(cached.join());
  }
  expect(seen.size).toBeGreaterThan(7);

  const stored = filesBelow(root).filter((path) => /\.jarsmith|\.cache/.test(path));
  expect(stored.filter((path) => path.endsWith("fingerprints-v1.json"))).toHaveLength(3);
  for (const path of stored) expect(readFileSync(join(root, path), "latin1"), path).not.toContain("hunter");
}, 120_000);

test("a file that gives a warning gives it in every build, and its text is kept nowhere", async () => {
  const resources = "<resources><resource><directory>src</directory><filtering>true</filtering></resource></resources>";
  const root = folder({ "pom.xml": pom(`<build>${resources}</build>`), "src/a.txt": "${missing} u:p@ssw0rd@host" });
  for (let round = 0; round < 3; round++) {
    expect(jarsmith(root).output).toContain("${missing} stays unresolved");
    await settle(root);
  }
  const fingerprints = join(root, "target/.jarsmith/fingerprints-v1.json");
  expect(existsSync(fingerprints)).toBe(true);
  expect(readFileSync(fingerprints, "utf8")).not.toMatch(/ssw0rd|resources@/);
});
