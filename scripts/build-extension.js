// Compiles src/build/bridge/extension into dist/jarsmith-extension.jar, against the jars of the Maven on the PATH.
import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const SOURCES = "src/build/bridge/extension";
const JAR = "dist/jarsmith-extension.jar";
const COMPONENTS = ["Bridges", "Sessions", "Modules", "Goals"].map((name) => `jarsmith.maven.Extension$${name}\n`);

function fail(message) {
  console.error(`Cannot build the Maven extension: ${message}`);
  process.exit(1);
}

function mavenLibraries() {
  const { stdout } = spawnSync("mvn -B --version", { shell: true, encoding: "utf8" });
  const home = /^Maven home: (.*)/m.exec(stdout ?? "")?.[1] ?? fail("there is no mvn on the PATH");
  return ["lib", "boot"].map((folder) => join(home.trim(), folder, "*"));
}

const sources = readdirSync(SOURCES).map((name) => join(SOURCES, name));
const modified = (file) => statSync(file).mtimeMs;
if (existsSync(JAR) && [...sources, "scripts/build-extension.js"].every((file) => modified(file) < modified(JAR))) {
  process.exit(0);
}

const classPath = mavenLibraries().join(process.platform === "win32" ? ";" : ":");
const javac = process.env.JAVA_HOME ? join(process.env.JAVA_HOME, "bin", "javac") : "javac";
const version = spawnSync(javac, ["-version"], { encoding: "utf8" });
if (version.status !== 0) fail("there is no javac in JAVA_HOME or on the PATH");
const release = /javac 1\.8/.test(version.stdout + version.stderr) ? [] : ["--release", "8"];
const classes = mkdtempSync(join(tmpdir(), "jarsmith-extension-"));
process.on("exit", () => rmSync(classes, { recursive: true, force: true }));
// CI compiles against a known Maven, so there javac serves as the linter.
const lint = process.env.CI ? ["-Xlint:all,-options,-path,-classfile", "-Werror"] : ["-nowarn"];
const options = [...release, ...lint, "-proc:none", "-encoding", "UTF-8", "-cp", classPath, "-d", classes];
if (spawnSync(javac, [...options, ...sources], { stdio: ["ignore", 2, 2] }).status !== 0) fail("javac failed");

const entries = { "META-INF/sisu/javax.inject.Named": Buffer.from(COMPONENTS.join("")) };
for (const name of readdirSync(join(classes, "jarsmith/maven")).sort()) {
  entries[`jarsmith/maven/${name}`] = readFileSync(join(classes, "jarsmith/maven", name));
}
mkdirSync("dist", { recursive: true });
// Projects commit this jar, so the same classes must give the same bytes.
writeFileSync(JAR, zipSync(entries, { mtime: new Date(2020, 0, 1) }));
