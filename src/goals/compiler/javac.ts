import type { Jdk } from "../../maven/settings/jdk.ts";
import type { GoalContext } from "../goal.ts";
import { jdkTool, quoteArgument, runTool, type ToolResult } from "../jdk-tools.ts";
import type { CompileServer } from "./server.ts";

/** What the modules of one run share. */
export class Compilers {
  /** The records that this run wrote, which `--no-cache` still trusts. */
  readonly recorded = new Set<string>();
  /** Facts about unchanged files, by the file's stamp, so that each jar is looked at once. */
  readonly facts = new Map<string, Promise<string>>();
  readonly #servers = new Map<string, Promise<CompileServer>>();

  static create(): Compilers {
    return new Compilers();
  }

  server(jdk: Jdk, context: GoalContext): Promise<CompileServer> {
    const server =
      this.#servers.get(jdk.home) ?? import("./server.ts").then((it) => new it.CompileServer(jdk, context));
    this.#servers.set(jdk.home, server);
    return server;
  }

  async close(): Promise<void> {
    for (const server of this.#servers.values()) await (await server).close();
  }
}

/** The javac that `<fork>` and `<executable>` name instead of the JDK's. */
export function ownExecutable({ settings }: GoalContext): string | undefined {
  const executable = settings.text("executable", "maven.compiler.executable");
  return settings.flag("fork", false, "maven.compiler.fork") ? executable : undefined;
}

/** The `-J` options for `<meminitial>` and `<maxmem>`, or what another plugin calls them. Plain numbers are megabytes. */
export function memoryOptions(initial: string | undefined, maximum: string | undefined): string[] {
  const option = (flag: string, size: string | undefined): string[] =>
    size === undefined ? [] : [flag + size.replace(/\s|b$/gi, "").replace(/^\d+$/, "$&m")];
  return [...option("-J-Xms", initial), ...option("-J-Xmx", maximum)];
}

/** Options that `--release` conflicts with, or under which it changes more than the time that javac takes. */
const RELEASE_MATTERS =
  /^-(-?(source|target)$|-(release|system|add-|module-|patch-|limit-|upgrade-|enable-)|Werror|Xplugin|X?boot)/;

/** `--release` makes javac index the API of every release, for each module. For the JDK's own it need not. */
function withoutOwnRelease(options: readonly string[], sources: readonly string[], jdk: Jdk): readonly string[] {
  const [at, own] = [options.indexOf("--release"), String(jdk.major)];
  if (at < 0 || options[at + 1] !== own || sources.some((file) => file.endsWith("module-info.java"))) return options;
  const others = options.toSpliced(at, 2);
  return others.some((option) => RELEASE_MATTERS.test(option)) ? options : [...others, "-source", own, "-target", own];
}

/** Compiles in the shared JVM, unless the POM asks for another javac or for options that only a new JVM can take. */
export async function runJavac(
  context: GoalContext,
  jdk: Jdk,
  options: readonly string[],
  sources: readonly string[],
): Promise<ToolResult> {
  const { settings, signal } = context;
  const executable = ownExecutable(context);
  const isForLauncher = (option: string): boolean => /^(-J|@)/.test(option);
  if (executable !== undefined || options.some(isForLauncher)) {
    const initial = settings.text("meminitial", "maven.compiler.meminitial");
    const memory = memoryOptions(initial, settings.text("maxmem", "maven.compiler.maxmem"));
    const lines = [...options.filter((option) => !isForLauncher(option)), ...sources].map(quoteArgument);
    return runTool(context, executable ?? jdkTool(jdk, "javac"), [...memory, ...options.filter(isForLauncher)], lines);
  }
  const server = await context.shared(Compilers.create).server(jdk, context);
  signal.throwIfAborted();
  const stop = (): void => void server.close();
  signal.addEventListener("abort", stop);
  try {
    return await server.compile(withoutOwnRelease(options, sources, jdk), sources);
  } finally {
    signal.removeEventListener("abort", stop);
    signal.throwIfAborted();
  }
}
