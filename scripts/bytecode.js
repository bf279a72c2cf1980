// Makes the bytecode that src/cli/launcher.cts loads. Bytecode for the whole bundle takes longer to load than a small
// build takes to run, so it holds only what some ordinary builds call. V8 compiles the rest when it is needed.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

const tag = (name, ...content) => `<${name}>${content.join("")}</${name}>\n`;
const coordinates = (name) => tag("groupId", "g") + tag("artifactId", name) + tag("version", "1.0");
const dependencies = (names) => tag("dependencies", ...names.map((name) => tag("dependency", coordinates(name))));

function plugin(name, goal, ...settings) {
  const execution = tag("execution", tag("phase", "package"), tag("goals", tag("goal", goal)));
  const configured = tag("executions", execution) + tag("configuration", ...settings);
  return tag("build", tag("plugins", tag("plugin", tag("artifactId", name), configured)));
}

function pom(name, packaging, ...content) {
  const head = tag("modelVersion", "4.0.0") + coordinates(name) + tag("packaging", packaging);
  return `<?xml version="1.0" encoding="UTF-8"?>\n<!-- A comment -->\n${tag("project", head, ...content)}`;
}

function project() {
  const parent = tag("parent", coordinates("root"));
  const libraries = Array.from({ length: 8 }, (_, at) => `lib${at}`);
  const transformer = (name) =>
    `<transformer implementation="org.apache.maven.plugins.shade.resource.${name}ResourceTransformer"/>`;
  const shade = plugin(
    "maven-shade-plugin",
    "shade",
    tag("filters", tag("filter", tag("artifact", "*:*"), tag("excludes", tag("exclude", "META-INF/*.SF")))),
    tag("relocations", tag("relocation", tag("pattern", "a."), tag("shadedPattern", "b.a."))),
    tag("transformers", transformer("Services"), transformer("Manifest")),
  );
  const resource = (folder) => tag("resource", tag("directory", folder), tag("filtering", "true"));
  const war = plugin(
    "maven-war-plugin",
    "war",
    tag("failOnMissingWebXml", "false"),
    tag("filters", tag("filter", "env.properties")),
    tag("webResources", resource("src/main/config")),
  );
  const profile = tag("profile", tag("id", "p"), tag("activation", tag("property", tag("name", "p"))));
  return {
    "pom.xml": pom(
      "root",
      "pom",
      tag("modules", ...[...libraries, "service", "web"].map((name) => tag("module", name))),
      tag("properties", tag("project.build.sourceEncoding", "UTF-8"), tag("key", "${project.version}")),
      tag("dependencyManagement", dependencies(["lib0"])),
      tag("build", tag("resources", resource("src/main/resources"))),
      tag("profiles", profile),
    ),
    ...Object.fromEntries(
      libraries.flatMap((name, at) => [
        [`${name}/pom.xml`, pom(name, "jar", parent, dependencies(libraries.slice(0, at)))],
        [`${name}/src/main/resources/a/app.properties`, `key=\${key}\nname=${name}\n`.repeat(1000)],
        [`${name}/src/main/resources/META-INF/services/a.Service`, `a.${name}\n`],
      ]),
    ),
    "service/pom.xml": pom("service", "jar", parent, dependencies(libraries), shade),
    "web/pom.xml": pom("web", "war", parent, dependencies(libraries), war),
    "web/env.properties": "host=localhost\n",
    "web/src/main/config/web.properties": "host=${host}\n",
    "web/src/main/webapp/index.html": "<p>Hello\n",
  };
}

const OFFLINE = ["-B", "-o", "-DskipTests", "-Dmaven.repo.local=repository"];
const JARS = ["lib0", "lib1"].map((name) => `${name}/target/${name}-1.0.jar`);
const COMMANDS = [
  ["clean", "install", ...OFFLINE],
  ["package", "-pl", "lib7,service,web", ...OFFLINE],
  // Rebuilds, of which the second finds fingerprints.
  ["package", ...OFFLINE],
  ["package", ...OFFLINE],
  ["merge", "--output", "merged.jar", ...JARS],
];

/** Returns what went wrong, if anything did. */
export function writeBytecode() {
  for (const name of readdirSync("dist")) if (name.includes(".bytecode")) rmSync(join("dist", name));
  const cwd = mkdtempSync(join(tmpdir(), "jarsmith-bytecode-"));
  try {
    for (const [path, text] of Object.entries(project())) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), text);
    }
    // The user's settings, flags and cache stay out of it.
    const env = { HOME: cwd, USERPROFILE: cwd, JARSMITH_CACHE_DIR: join(cwd, "cache") };
    for (const args of COMMANDS) {
      const command = [resolve("scripts/rehearsal.js"), ...args];
      const { status, stderr, error } = spawnSync(process.execPath, command, { cwd, env, encoding: "utf8" });
      if (status !== 0) return `jarsmith ${args.join(" ")} failed:\n${error ?? stderr}`;
    }
    return undefined;
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
