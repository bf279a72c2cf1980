import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { accessSync, constants, existsSync } from "node:fs";
import { delimiter, dirname, join, resolve } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { decodeText } from "../../formats/encodings.ts";
import { readIfPresent } from "../../fs/files.ts";
import { requestedPom } from "../../maven/load.ts";
import type { MavenRequest } from "../../maven/session.ts";
import { systemProperties } from "../../maven/settings/system-properties.ts";
import { topFolder } from "../../maven/settings/top-folder.ts";
import type { BuildRequest } from "../request.ts";
import { CLASS_PATH_PROPERTY, EXTENSION_JAR, extensionJar } from "./extension-jar.ts";

const WINDOWS = process.platform === "win32";

function rootOf(request: MavenRequest): string {
  return topFolder(dirname(requestedPom(request)));
}

/** The project's own wrapper, else the `mvn` on the `PATH`. */
export function findMaven(request: MavenRequest): string | undefined {
  const { cwd, env } = request;
  const suffix = WINDOWS ? ".cmd" : "";
  const path = (env.PATH ?? env.Path ?? "").split(delimiter).filter((folder) => folder !== "");
  return [
    ...[rootOf(request), cwd].map((folder) => join(folder, `mvnw${suffix}`)),
    ...path.map((folder) => resolve(cwd, folder, `mvn${suffix}`)),
  ].find(existsSync);
}

/** The user's extensions and jarsmith's. A copy of that in the project may be of another release. */
function extensionClassPath(request: MavenRequest): string {
  const given = systemProperties(request, dirname(requestedPom(request)))(CLASS_PATH_PROPERTY) ?? "";
  const others = given.split(delimiter).filter((path) => path !== "" && !path.includes(EXTENSION_JAR));
  return [...others, extensionJar()].join(delimiter);
}

/** The user's own flags, and the one that loads the extension. */
export function mavenArguments(request: MavenRequest, build: BuildRequest): string[] {
  const { cwd, file, settingsFile, globalSettingsFile, projects } = request;
  // Maven 3 knows no optional profiles, and only warns of an unknown one.
  const profiles = request.profiles.map((name) => name.replace(/^([!+-]?)\?/, "$1"));
  const properties = new Map(request.properties).set(CLASS_PATH_PROPERTY, extensionClassPath(request));
  const switches = {
    "-o": request.offline,
    "-U": request.updateSnapshots,
    "-N": request.nonRecursive,
    "-am": request.alsoMake,
    "-amd": request.alsoMakeDependents,
    "-fae": build.failAtEnd,
  };
  const values = {
    "-f": file && resolve(cwd, file),
    "-s": settingsFile && resolve(cwd, settingsFile),
    "-gs": globalSettingsFile && resolve(cwd, globalSettingsFile),
    "-T": build.concurrency?.toString(),
  };
  return [
    ...Object.entries(switches).flatMap(([flag, isOn]) => (isOn ? flag : [])),
    ...Object.entries(values).flatMap(([flag, value]) => (value ? [flag, value] : [])),
    // Joined to their flags, since a value may start with a hyphen.
    ...(projects.length > 0 ? [`--projects=${projects.join(",")}`] : []),
    ...(profiles.length > 0 ? [`--activate-profiles=${profiles.join(",")}`] : []),
    ...[...properties].map(([key, value]) => `-D${key}=${value}`),
    ...(build.mavenFlags ?? []),
  ];
}

/** With the packaging done outside it, Maven is over before an optimizing compiler or a parallel collector pays off. */
function jvmOptions(request: MavenRequest): string {
  const { env } = request;
  const files = [join(rootOf(request), ".mvn/jvm.config"), join(env.HOME ?? "", ".mavenrc"), "/etc/mavenrc"];
  const variables = [env.MAVEN_OPTS, env.JAVA_TOOL_OPTIONS, env.JDK_JAVA_OPTIONS, env._JAVA_OPTIONS];
  const chosen = [...variables, ...files.map((file) => decodeText(readIfPresent(file) ?? new Uint8Array()))].join(" ");
  const compiler = /Tiered|-Xint|-Xcomp/.test(chosen) ? [] : ["-XX:TieredStopAtLevel=1"];
  const collector = /Use\w+GC/.test(chosen) ? [] : ["-XX:+UseSerialGC"];
  return [...compiler, ...collector, env.MAVEN_OPTS ?? []].flat().join(" ");
}

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function startMaven(
  maven: string,
  args: readonly string[],
  request: MavenRequest,
  more: Pick<SpawnOptions, "env" | "stdio">,
): ChildProcess {
  // The words of MAVEN_ARGS are among the arguments already, and may hold flags that only jarsmith knows.
  const env = { ...request.env, ...more.env, MAVEN_ARGS: undefined, MAVEN_OPTS: jvmOptions(request) };
  const options = { cwd: request.cwd, env, stdio: more.stdio };
  // A wrapper that was committed from Windows has lost its mode.
  if (!WINDOWS) return isExecutable(maven) ? spawn(maven, args, options) : spawn("sh", [maven, ...args], options);
  const words = [maven, ...args];
  if (words.some((word) => /["%\r\n]/.test(word))) {
    const message = "An argument with a quote, a percent sign or a line break cannot be passed safely to mvn.cmd";
    throw new BuildError({ code: "maven-failed", message, fix: "Set the property in settings.xml instead." });
  }
  return spawn(words.map((word) => `"${word}"`).join(" "), { ...options, shell: true });
}
