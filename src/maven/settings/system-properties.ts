import { existsSync, readdirSync, realpathSync } from "node:fs";
import { delimiter, dirname, join, sep } from "node:path";
import { decodeText } from "../../formats/encodings.ts";
import { isFolder, readIfPresent } from "../../fs/files.ts";
import type { MavenRequest } from "../session.ts";
import { findJdk, type Jdk } from "./jdk.ts";
import { topFolder } from "./top-folder.ts";

const OS_NAMES: Readonly<Record<string, string>> = { darwin: "Mac OS X", sunos: "SunOS" };
const ARCHITECTURES: Readonly<Record<string, string>> = { arm64: "aarch64", ia32: "x86", ppc64: "ppc64le" };

function os(): typeof import("node:os") {
  return require("node:os");
}

function once<T>(compute: () => T): () => T {
  let result: [T] | undefined;
  return () => {
    result ??= [compute()];
    return result[0];
  };
}

/** The properties that Maven's JVM would have in `folder`, each worked out when it is first asked for. */
export function systemProperties(request: MavenRequest, folder: string): (name: string) => string | undefined {
  const { env } = request;
  const root = topFolder(folder);
  const jvmConfig = readIfPresent(join(root, ".mvn/jvm.config"));
  const options = definitions(`${jvmConfig ? decodeText(jvmConfig) : ""} ${env.MAVEN_OPTS ?? ""}`);
  const jdk = once((): Jdk | undefined => findJdk(env));
  const mavenHome = once(() => findMavenHome(env));
  const locale = /^([a-z]{2,3})(?:_([A-Z]{2}))?/.exec(env.LC_ALL || env.LANG || "");
  const known = new Map<string, () => string | undefined>([
    ["java.home", () => javaHome(jdk())],
    ["java.version", () => jdk()?.version],
    ["java.runtime.version", () => jdk()?.runtimeVersion],
    ["java.vm.version", () => jdk()?.runtimeVersion],
    ["java.specification.version", () => jdk()?.specificationVersion],
    ["java.vm.specification.version", () => jdk()?.specificationVersion],
    ["java.class.version", () => jdk() && `${(jdk() as Jdk).major + 44}.0`],
    ["java.vendor", () => jdk()?.vendor],
    ["java.vm.vendor", () => jdk()?.vendor],
    ["java.io.tmpdir", () => (process.platform === "linux" ? "/tmp" : os().tmpdir())],
    ["os.name", osName],
    ["os.arch", osArchitecture],
    ["os.version", () => os().release()],
    ["sun.arch.data.model", () => (process.arch === "ia32" || process.arch === "arm" ? "32" : "64")],
    ["user.dir", () => request.cwd],
    ["user.home", () => env.HOME || env.USERPROFILE || os().homedir()],
    ["user.name", () => userName(env)],
    ["user.language", () => locale?.[1] ?? "en"],
    ["user.country", () => locale?.[2]],
    ["file.encoding", () => "UTF-8"],
    ["file.separator", () => sep],
    ["path.separator", () => delimiter],
    ["line.separator", () => (process.platform === "win32" ? "\r\n" : "\n")],
    ["maven.home", mavenHome],
    ["maven.version", once(() => mavenVersion(mavenHome()))],
    ["maven.multiModuleProjectDirectory", () => root],
  ]);
  return (name) => {
    const given = request.properties.get(name) ?? options.get(name);
    if (given !== undefined || !name.startsWith("env.")) return given ?? known.get(name)?.();
    return Object.hasOwn(env, name.slice(4)) ? env[name.slice(4)] : undefined;
  };
}

function definitions(options: string): Map<string, string> {
  const found = [...options.matchAll(/(?:^|\s)-D([^\s=]+)=?(\S*)/g)];
  return new Map(found.map(([, name = "", value = ""]) => [name, value]));
}

function javaHome(jdk: Jdk | undefined): string | undefined {
  return jdk && jdk.major < 9 && isFolder(join(jdk.home, "jre")) ? join(jdk.home, "jre") : jdk?.home;
}

function osName(): string {
  if (process.platform === "linux") return "Linux";
  if (process.platform === "win32") return Number(os().release().split(".")[2]) >= 22000 ? "Windows 11" : "Windows 10";
  return OS_NAMES[process.platform] ?? os().type();
}

function osArchitecture(): string {
  if (process.arch === "x64") return process.platform === "darwin" ? "x86_64" : "amd64";
  return ARCHITECTURES[process.arch] ?? process.arch;
}

function userName(env: MavenRequest["env"]): string {
  try {
    return os().userInfo().username;
  } catch {
    return env.USER ?? "?";
  }
}

function findMavenHome(env: MavenRequest["env"]): string | undefined {
  const named = env.MAVEN_HOME || env.M2_HOME;
  if (named) return named;
  const folder = (env.PATH ?? env.Path ?? "").split(delimiter).find((path) => path && existsSync(join(path, "mvn")));
  return folder && dirname(dirname(realpathSync.native(join(folder, "mvn"))));
}

function mavenVersion(home: string | undefined): string | undefined {
  if (home === undefined || !isFolder(join(home, "lib"))) return undefined;
  const core = readdirSync(join(home, "lib")).find((name) => name.startsWith("maven-core-"));
  // Distributions link a generic name to the jar that has the version.
  return core && /maven-core-([^/\\]+)\.jar$/.exec(realpathSync(join(home, "lib", core)))?.[1];
}
