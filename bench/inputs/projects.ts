import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { ProjectName } from "../options.ts";
import { ALL_PACKAGES, libraries, relocations, USUAL_PACKAGES } from "./libraries.ts";

export interface Size {
  readonly scale: number;
  readonly quick: boolean;
}

type Random = (below: number) => number;
type Generator = (folder: string, size: Size) => string;

const KEYS = 20;
const WORDS = "cart offer ledger tenant lease quota topic stream host depot claim vendor policy timer bucket".split(
  " ",
);

export function times<T>(count: number, make: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

/** The Park-Miller generator with a fixed seed: every machine gets the same files. */
export function seededRandom(): Random {
  let state = 1;
  return (below) => {
    state = (state * 48271) % 0x7fffffff;
    return state % below;
  };
}

/** A properties file in which `percent` of the values are placeholders. */
export function settingsText(random: Random, lines: number, percent: number): string {
  const word = (): string => WORDS[random(WORDS.length)] as string;
  const value = (): string =>
    random(100) < percent ? `\${key.${random(KEYS)}}` : `${word()} ${word()} ${word()} ${word()} ${random(1e6)}`;
  return times(lines, (line) => `${word()}.${word()}.${line}=${value()}\n`).join("");
}

export function write(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/** `tag("a/b", x)` is `<a><b>x</b></a>`. */
export function tag(path: string, ...content: (string | string[])[]): string {
  return path.split("/").reduceRight((inner, name) => `<${name}>${inner}</${name}>`, content.flat().join("\n"));
}

function fields(values: Record<string, string>): string[] {
  return Object.entries(values).map(([name, value]) => tag(name, value));
}

function coordinates(id: string): string[] {
  const [groupId = "", artifactId = "", version = ""] = id.split(":");
  return fields({ groupId, artifactId, version });
}

export function pomText(name: string, packaging: string, body: string[]): string {
  return `${tag("project", tag("modelVersion", "4.0.0"), coordinates(`bench:${name}:1`), tag("packaging", packaging), body)}\n`;
}

function writePom(folder: string, packaging: string, body: string[], parent = "parent"): void {
  const link = tag("parent", coordinates(`bench:${parent}:1`), tag("relativePath", parent === "parent" ? "" : ".."));
  write(join(folder, "pom.xml"), pomText(basename(folder), packaging, [link, ...body]));
}

function dependencies(ids: readonly string[]): string {
  return tag("dependencies", ...ids.map((id) => tag("dependency", coordinates(id))));
}

function execution(id: string, goal: string, configuration: string[]): string {
  return tag("execution", fields({ id, phase: "package", "goals/goal": goal }), tag("configuration", configuration));
}

function plugin(name: string, ...executions: string[]): string {
  return tag("build/plugins/plugin", tag("artifactId", `maven-${name}-plugin`), tag("executions", executions));
}

function shade(packages: readonly string[]): string {
  const transformer = (kind: string, body = ""): string =>
    `<transformer implementation="org.apache.maven.plugins.shade.resource.${kind}ResourceTransformer">${body}</transformer>`;
  const signatures = ["SF", "DSA", "RSA"].map((extension) => tag("exclude", `META-INF/*.${extension}`));
  const rules = relocations(packages).map(({ from, to }) => fields({ pattern: from, shadedPattern: to }));
  const configuration = [
    tag("createDependencyReducedPom", "false"),
    tag("filters/filter", tag("artifact", "*:*"), tag("excludes", signatures)),
    tag("relocations", ...rules.map((rule) => tag("relocation", rule))),
    tag("transformers", transformer("Services"), transformer("Manifest", tag("mainClass", "org.h2.tools.Shell"))),
  ];
  return plugin("shade", execution("fat", "shade", configuration));
}

const FILTERED_RESOURCES = [
  tag("properties", ...times(KEYS, (key) => tag(`key.${key}`, `value-${key}`))),
  tag("build/resources/resource", fields({ directory: "src/main/resources", filtering: "true" })),
];

function application(description: string, build: (folder: string) => string): Generator {
  return (folder, { quick }) => {
    write(join(folder, "src/main/resources/app.properties"), "name=bench\n");
    writePom(folder, "jar", [dependencies(libraries(quick)), build(folder)]);
    return description;
  };
}

function assembly(setting: string, value: string): string {
  return plugin("assembly", execution("assemble", "single", [tag(setting, value)]));
}

function distribution(folder: string): string {
  const settings = fields({ id: "dist", "formats/format": "tar.gz" });
  const jars = tag("dependencySets/dependencySet/outputDirectory", "lib");
  write(join(folder, "dist.xml"), tag("assembly", settings, jars));
  return assembly("descriptors/descriptor", "dist.xml");
}

function environments(folder: string, { scale, quick }: Size): string {
  const random = seededRandom();
  const names = times((quick ? 2 : 24) * scale, (n) => `env${n}`);
  for (let n = 0; n < (quick ? 4 : 400); n++) {
    write(join(folder, `src/main/webapp/pages/${n % 20}/${n}.html`), settingsText(random, 150, 0));
  }
  for (let n = 0; n < 20; n++) write(join(folder, `src/main/config/${n}.properties`), settingsText(random, 100, 20));
  const wars = names.map((name) => {
    const filter = `src/main/filters/${name}.properties`;
    write(join(folder, filter), times(KEYS, (key) => `key.${key}=${name}-${key}\n`).join(""));
    const config = fields({ directory: "src/main/config", targetPath: "WEB-INF/classes", filtering: "true" });
    const configuration = fields({
      classifier: name,
      failOnMissingWebXml: "false",
      webappDirectory: `\${project.build.directory}/${name}`,
      "filters/filter": filter,
      "archive/manifestEntries/Environment": name,
      "webResources/resource": config.join(""),
    });
    return execution(name, "war", configuration);
  });
  const noDefaultWar = tag("execution", fields({ id: "default-war", phase: "none" }));
  const ids = libraries(quick).filter((id) => !/fastutil|icu4j|scala|jdt|groovy|tomcat/.test(id));
  writePom(folder, "war", [dependencies(ids), plugin("war", noDefaultWar, ...wars)]);
  return `${names.length} wars that differ in 20 filtered files`;
}

function filtering(folder: string, { scale, quick }: Size): string {
  const random = seededRandom();
  const files = (quick ? 10 : 5000) * scale;
  for (let n = 0; n < files; n++) {
    write(join(folder, `src/main/resources/${n % 100}/${n}.properties`), settingsText(random, 200, 5 * (n % 2)));
  }
  writePom(folder, "jar", FILTERED_RESOURCES);
  return `A jar of ${files} filtered resources`;
}

function monorepo(folder: string, { scale, quick }: Size): string {
  const random = seededRandom();
  const plain = times((quick ? 2 : 180) * scale, (n) => `lib${n}`);
  const services = times((quick ? 1 : 20) * scale, (n) => `service${n}`);
  const modules = [...plain, ...services];
  const external = libraries(quick).filter((id) => /guava|jackson|netty|lang3|log4j/.test(id));
  writePom(folder, "pom", [tag("modules", ...modules.map((name) => tag("module", name))), ...FILTERED_RESOURCES]);
  modules.forEach((name, position) => {
    for (let n = 0; n < 20; n++) {
      write(join(folder, name, `src/main/resources/${name}/${n}.properties`), settingsText(random, 40, 10));
    }
    const recent = plain.slice(0, position).slice(-60);
    const siblings = times(Math.min(2, recent.length), () => `bench:${recent.splice(random(recent.length), 1)}:1`);
    const body =
      position < plain.length
        ? [dependencies(siblings)]
        : [dependencies([...siblings, ...external]), shade(USUAL_PACKAGES)];
    writePom(join(folder, name), "jar", body, basename(folder));
  });
  return `${modules.length} modules, ${services.length} of them relocated fat jars`;
}

/** Each writes a project without Java sources, so that no time goes to javac, and returns its description. */
export const GENERATORS: Readonly<Record<ProjectName, Generator>> = {
  merge: application("A fat jar by Shade", () => shade([])),
  relocate: application(`A fat jar, ${USUAL_PACKAGES.length} packages relocated`, () => shade(USUAL_PACKAGES)),
  "relocate-all": application(`A fat jar, ${ALL_PACKAGES.length} packages relocated`, () => shade(ALL_PACKAGES)),
  environments,
  filtering,
  monorepo,
  "jar-with-dependencies": application("A fat jar by the assembly plugin", () =>
    assembly("descriptorRefs/descriptorRef", "jar-with-dependencies"),
  ),
  "tar-gz": application("A tar.gz distribution of the jars", distribution),
};
