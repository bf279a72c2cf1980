// The compilations that jarsmith leaves to Maven's plugin.
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { findJdk } from "../../maven/settings/jdk.ts";
import type { GoalContext } from "../goal.ts";
import { listSources, type SourceSet } from "./source-set.ts";

function requireJavac({ settings }: GoalContext): void {
  const id = settings.text("compilerId", "maven.compiler.compilerId") ?? "javac";
  if (id === "javac") return;
  const fix = "To package classes that were compiled elsewhere, add --no-compile.";
  throw settings.unsupported("compilerId", `jarsmith compiles with javac only, and <compilerId> asks for ${id}`, fix);
}

function oldestLevel(jdk: number): number {
  return jdk >= 20 ? 8 : jdk >= 12 ? 7 : jdk >= 9 ? 6 : 0;
}

/** Some builds of the plugin, such as Debian's, raise a level that the JDK has dropped. */
async function requireKnownLevel(context: GoalContext, set: SourceSet): Promise<void> {
  const { settings, session } = context;
  const levels = set.release === undefined ? [set.source, set.target] : [set.release];
  const level = Math.min(...levels.map((text) => Number.parseInt(text.replace(/^1\./, ""), 10)));
  if (!(level < 8) || settings.has("jdkToolchain") || settings.flag("fork", false, "maven.compiler.fork")) return;
  const jdk = findJdk(session.request.env)?.major ?? 0;
  if (level >= oldestLevel(jdk) || !(await listSources(context, set)).some(({ selected }) => selected)) return;
  throw new BuildError({
    code: "compile-failed",
    message: `The javac of JDK ${jdk} no longer supports Java ${level}`,
    location: context.location,
    fix: `Set the property maven.compiler.release to ${oldestLevel(jdk)} or more, or use an older JDK.`,
    lacks: `Java ${level}`,
  });
}

export async function checkCompilation(context: GoalContext, set: SourceSet): Promise<void> {
  requireJavac(context);
  await requireKnownLevel(context, set);
}
