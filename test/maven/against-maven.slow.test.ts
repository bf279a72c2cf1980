// Compares the resolver with real Maven. JARSMITH_TEST_REPOSITORY, _LIBRARIES and _SEED widen the comparison.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { folder, type Tree, writeTree } from "../support/files.ts";
import { dependency, library, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { dependencies, exclusion, loadAt, managed } from "./session.ts";

const REPOSITORY = process.env.JARSMITH_TEST_REPOSITORY ?? "/usr/share/maven-repo";
const LIBRARIES = Number(process.env.JARSMITH_TEST_LIBRARIES ?? 150);
const PLUGINS = `${REPOSITORY}/org/apache/maven/plugins/maven-dependency-plugin`;

let state = Number(process.env.JARSMITH_TEST_SEED ?? 1);
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}
const pick = <T>(items: T[]) => items[Math.floor(random() * items.length)];
const some = <T>(most: number, make: () => T) => Array.from({ length: Math.floor(random() * (most + 1)) }, make);
const maybe = (chance: number, text: string) => (random() < chance ? text : "");
const scope = (chance: number) => maybe(chance, `<scope>${pick(["compile", "runtime", "provided", "test"])}</scope>`);

/** Links the repository into `target`, with an empty jar for each POM that has none. Returns the libraries. */
function linkRepository(target: string) {
  const libraries: string[] = [];
  for (const path of readdirSync(REPOSITORY, { recursive: true, encoding: "utf8" }).sort()) {
    if (!/\.(pom|jar)$/.test(path) || !existsSync(join(REPOSITORY, path))) continue;
    mkdirSync(dirname(join(target, path)), { recursive: true });
    symlinkSync(join(REPOSITORY, path), join(target, path));
    if (!path.endsWith(".pom")) continue;
    const jar = path.replace(/pom$/, "jar");
    if (!existsSync(join(REPOSITORY, jar)))
      writeFileSync(join(target, jar), Buffer.from("PK\x05\x06".padEnd(22, "\0")));
    const [, version, artifactId, ...group] = path.split("/").reverse();
    const text = readFileSync(join(REPOSITORY, path), "latin1");
    if (text.includes("<dependency>")) libraries.push(`${group.reverse().join(".")}:${artifactId}:${version}`);
  }
  return libraries;
}

/** Libraries that quarrel far more than real ones: versions, ranges, scopes, exclusions and relocations. */
function quarrellingLibraries() {
  const count = 14;
  const mention = (above: number) => {
    const name = `l${above + Math.floor(random() * (count - above))}`;
    // Ranges over relocated versions, like cycles, are a documented difference.
    const version = random() < 0.04 && name !== "l8" ? pick(["[1,3)", "[2,)", "[2]"]) : pick(["1", "2", "3"]);
    const more =
      maybe(0.1, "<optional>true</optional>") + maybe(0.2, exclusion("made", `l${Math.floor(random() * count)}`));
    return dependency(`made:${name}:${version}`, scope(0.35) + more);
  };
  const tree: Tree = {};
  for (let index = 0; index < count; index++) {
    const versions = ["1", "2", "3"];
    for (const version of versions) {
      const moved = `<distributionManagement><relocation><artifactId>l${index + 1}</artifactId></relocation></distributionManagement>`;
      const own = index === count - 1 ? "" : dependencies(...some(4, () => mention(index + 1)));
      Object.assign(tree, library(`made:l${index}:${version}`, {}, index === 8 ? moved : own));
    }
    const listed = versions.map((version) => `<version>${version}</version>`).join("");
    tree[`.repository/made/l${index}/maven-metadata-local.xml`] =
      `<metadata><versioning><versions>${listed}</versions></versioning></metadata>`;
  }
  const project = () => managed(...some(2, () => mention(0))) + dependencies(mention(0), ...some(4, () => mention(0)));
  return { tree, project };
}

test.runIf(has("mvn", PLUGINS))("class paths, scopes and failures equal Maven's", async () => {
  const made = quarrellingLibraries();
  const root = folder(made.tree);
  const all = linkRepository(join(root, ".repository"));
  const libraries = all.filter((_, index) => index % Math.max(1, Math.floor(all.length / LIBRARIES)) === 0);
  const bodies = [
    ...libraries.map((id) => dependencies(dependency(id))),
    ...Array.from({ length: LIBRARIES / 5 }, () => dependencies(...some(6, () => dependency(pick(all), scope(0.5))))),
    ...Array.from({ length: Math.min(LIBRARIES, 600) }, made.project),
  ];
  const modules = bodies.map((_, index) => `<module>m${index}</module>`).join("");
  writeTree(root, {
    "pom.xml": pom(`<packaging>pom</packaging><modules>${modules}</modules>`),
    "settings.xml": "<settings/>",
    ...Object.fromEntries(bodies.map((body, index) => [`m${index}/pom.xml`, pom(body, `example:m${index}:1`)])),
  });

  const plugin = `org.apache.maven.plugins:maven-dependency-plugin:${readdirSync(PLUGINS).find((name) => name.startsWith("3.5"))}`;
  const flags = ["-o", "-B", "-q", "-fn", "-s", "settings.xml", `-Dmaven.repo.local=${root}/.repository`];
  const goals = [`${plugin}:build-classpath`, "-Dmdep.outputFile=path.txt", `${plugin}:list`, "-DoutputFile=list.txt"];
  const { output } = run("mvn", [...flags, ...goals], { cwd: root, env: { MAVEN_OPTS: "-XX:TieredStopAtLevel=1" } });

  const { session } = await loadAt(root, { env: { PATH: process.env.PATH, JAVA_HOME: process.env.JAVA_HOME } });
  const differences = [];
  const resolved = [];
  for (const [index, body] of bodies.entries()) {
    const project = session.projects[index + 1];
    const read = (name: string) => readFileSync(join(project.basedir, name), "utf8");
    const maven = existsSync(join(project.basedir, "list.txt")) && {
      path: read("path.txt"),
      scopes: [...read("list.txt").matchAll(/^ +[^:\s]+:([^:]+):\S+:(\w+(?: \(optional\))?)/gm)]
        .map(([, id, rest]) => `${id} ${rest}`)
        .sort(),
    };
    const jarsmith = await session.dependencies(project, "test").then(
      (items) => ({
        path: items.map(({ file }) => file).join(":"),
        scopes: items.map((item) => `${item.artifactId} ${item.scope}${item.optional ? " (optional)" : ""}`).sort(),
      }),
      (error) => (error.diagnostic ? error.message : Promise.reject(error)),
    );
    // Maven fails on a library's missing parent once per run. Later modules silently get no dependencies from it.
    const [, name, version] = /^The (?:parent POM|imported BOM) (\S+):(\S+) was/.exec(jarsmith) ?? [];
    if (name && output.includes(`${name}:pom:${version} has not been downloaded`)) continue;
    // Maven also needs POMs that cannot affect the result.
    if (!maven && new RegExp(`example:m${index}:jar:1: .*Failed to read artifact descriptor`).test(output)) continue;
    if (!maven && typeof jarsmith === "string") continue;
    if (maven) resolved.push(index);
    if (JSON.stringify(maven) !== JSON.stringify(jarsmith)) differences.push({ index, body, maven, jarsmith });
  }
  const real = resolved.filter((index) => index < libraries.length).length;
  console.info(
    `Maven resolved ${real} of ${libraries.length} libraries, and ${resolved.length} of ${bodies.length} projects`,
  );
  expect(differences).toEqual([]);
  expect(real).toBeGreaterThanOrEqual(100);
});
