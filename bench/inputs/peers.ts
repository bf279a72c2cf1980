import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { HOME, outputOf, progress, type Runner } from "../runner.ts";

/** The start of a peer's command line and its version, or why there is none. */
export type Peer = { readonly words: readonly string[]; readonly version: string } | { readonly absent: string };

const BAZEL_SOURCE = "/usr/src/bazel-bootstrap";
const SINGLEJAR_UNITS = ["singlejar_main", "combiners", "input_jar", "mapped_file", "options", "output_jar"];
const JARJAR_CLASS_PATH = ["jarjar", "asm", "asm-commons", "asm-tree"].map((name) => `/usr/share/java/${name}.jar`);

function packageVersion(name: string): string {
  return outputOf("dpkg-query", "-W", "-f=${Version}", name) ?? "of unknown version";
}

export function findMaven(program: string): Peer {
  const output = outputOf(program, "-B", "-v");
  if (output === undefined) return { absent: `${program} does not start (apt install maven)` };
  const [maven, java] = [/Apache Maven ([\w.-]+)/, /Java version: ([\w.]+)/].map(
    (line) => line.exec(output)?.[1] ?? "?",
  );
  return { words: [program], version: `${maven} on Java ${java}` };
}

export async function findSinglejar(runner: Runner): Promise<Peer> {
  if (!existsSync(BAZEL_SOURCE)) return { absent: "apt install bazel-bootstrap-source g++ zlib1g-dev" };
  const version = packageVersion("bazel-bootstrap-source");
  const program = join(HOME, `singlejar-${version}`);
  if (!existsSync(program)) {
    if (!outputOf("g++", "--version")) return { absent: "apt install g++ zlib1g-dev" };
    progress("Building singlejar, once");
    const built = join(runner.scratch, "singlejar");
    const sources = SINGLEJAR_UNITS.map((unit) => `src/tools/singlejar/${unit}.cc`);
    const words = ["g++", "-O2", "-std=c++17", "-w", "-I.", ...sources, "-lz", "-o", built];
    const { ok, output } = await runner.run({ words, cwd: BAZEL_SOURCE });
    if (!ok) return { absent: `it does not compile (it needs zlib1g-dev): ${/.*error.*/.exec(output)?.[0]}` };
    renameSync(built, program);
  }
  return { words: [program], version };
}

export function findJarjar(): Peer {
  if (!JARJAR_CLASS_PATH.every((jar) => existsSync(jar)) || !outputOf("java", "-version")) {
    return { absent: "apt install libjarjar-java default-jre-headless" };
  }
  const words = ["java", "-cp", JARJAR_CLASS_PATH.join(":"), "com.tonicsystems.jarjar.Main"];
  return { words, version: packageVersion("libjarjar-java") };
}
