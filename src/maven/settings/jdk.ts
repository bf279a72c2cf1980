import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";

export interface Jdk {
  readonly home: string;
  /** As the system property `java.version` has it: `17.0.15`, `1.8.0_392`. */
  readonly version: string;
  /** The feature release: 17, 8. */
  readonly major: number;
  /** As `java.specification.version` has it: `17`, `1.8`. */
  readonly specificationVersion: string;
  readonly vendor?: string;
  /** As `java.runtime.version` has it, build number included. */
  readonly runtimeVersion?: string;
}

const JAVA = process.platform === "win32" ? "java.exe" : "java";

/** The Java installation that Maven would run on: `JAVA_HOME`, else the `java` on the `PATH`. */
export function findJdk(env: Readonly<Record<string, string | undefined>>): Jdk | undefined {
  const named = env.JAVA_HOME ? installationAt(env.JAVA_HOME) : undefined;
  if (named) return named;
  const folder = (env.PATH ?? env.Path ?? "").split(delimiter).find((path) => path && existsSync(join(path, JAVA)));
  if (folder === undefined) return undefined;
  const java = realpathSync(join(folder, JAVA));
  return installationAt(dirname(dirname(java))) ?? askJava(java, env);
}

function installationAt(folder: string): Jdk | undefined {
  const home = withoutJre(folder);
  try {
    const release = readFileSync(join(home, "release"), "utf8");
    const field = (name: string): string | undefined => new RegExp(`^${name}="?([^"\r\n]+)`, "m").exec(release)?.[1];
    return describe(realpathSync(home), field("JAVA_VERSION"), field("IMPLEMENTOR"), field("JAVA_RUNTIME_VERSION"));
  } catch {
    return undefined;
  }
}

/** Java 8 keeps its runtime in a folder inside the JDK. */
function withoutJre(home: string): string {
  return basename(home) === "jre" && existsSync(join(home, "../bin", JAVA)) ? dirname(home) : home;
}

/** Only the JVM knows its home when `java` is a launcher, as on macOS and under version switchers. */
function askJava(java: string, env: Readonly<Record<string, string | undefined>>): Jdk | undefined {
  const { spawnSync } = require("node:child_process") as typeof import("node:child_process");
  const { stderr } = spawnSync(java, ["-XshowSettings:properties", "-version"], { encoding: "utf8", env });
  const field = (name: string): string | undefined => new RegExp(`^\\s*java.${name} = (.*)`, "m").exec(stderr)?.[1];
  const home = field("home");
  return home ? describe(withoutJre(home), field("version"), field("vendor"), field("runtime.version")) : undefined;
}

function describe(home: string, version?: string, vendor?: string, runtimeVersion?: string): Jdk | undefined {
  if (version === undefined) return undefined;
  const major = Number.parseInt(version.replace(/^1\./, ""), 10);
  return { home, version, major, specificationVersion: major < 9 ? `1.${major}` : `${major}`, vendor, runtimeVersion };
}
