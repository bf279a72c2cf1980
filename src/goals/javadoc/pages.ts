import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { isFolder } from "../../fs/files.ts";
import { digest, FileFacts } from "../compiler/file-facts.ts";
import { memoryOptions } from "../compiler/javac.ts";
import { dateFiles } from "../compiler/products.ts";
import type { GoalContext } from "../goal.ts";
import { runTool } from "../jdk-tools.ts";
import { describeFailure, parseMessages } from "../tool-messages.ts";

const FORMAT = 1;

export interface JavadocRun {
  readonly program: string;
  /** Tells one JDK from another. */
  readonly jdkVersion: string;
  /** The lines of the `@file`. */
  readonly lines: readonly string[];
  /** The folder that `lines` send the pages to. */
  readonly pages: string;
  readonly time: number;
}

function launcherOptions({ settings }: GoalContext): string[] {
  const memory = memoryOptions(settings.text("minmemory", "minmemory"), settings.text("maxmemory", "maxmemory"));
  const own = [settings.text("additionalJOption", "additionalJOption") ?? "", ...settings.list("additionalJOptions")];
  const words = own.flatMap((option) => option.split(/\s+/)).filter((word) => word !== "");
  return ["-J-XX:+IgnoreUnrecognizedVMOptions", "-J-XX:TieredStopAtLevel=1", ...memory, ...words];
}

/** A digest of the options and of every file and folder that they name. */
async function inputsDigest(context: GoalContext, run: JavadocRun, launcher: readonly string[]): Promise<string> {
  const facts = new FileFacts([], new Map());
  const parts: unknown[] = [FORMAT, run.program, run.jdkVersion, run.lines, launcher];
  const named = run.lines.flatMap((line) => line.replace(/^"|"$/g, "").replace(/\\(.)/g, "$1").split(delimiter));
  for (const path of new Set(named.filter((word) => isAbsolute(word) && word !== run.pages && existsSync(word)))) {
    if (!isFolder(path))
      parts.push(path.startsWith(context.session.localRepository) ? facts.identity(path) : facts.content(path));
    else {
      const entries = await context.outputs.listFolder(path);
      for (const entry of entries) parts.push(entry.path, facts.content(join(path, entry.path)));
    }
  }
  return digest(JSON.stringify(parts));
}

/** Runs javadoc, unless the pages of the last run were made from the same inputs. */
export async function writePages(context: GoalContext, run: JavadocRun): Promise<void> {
  const { settings, options, outputs, log } = context;
  const launcher = launcherOptions(context);
  const strict = settings.flag("failOnWarnings", false, "maven.javadoc.failOnWarnings");
  const record = `${run.pages}.inputs`;
  const inputs = `${await inputsDigest(context, run, launcher)} ${strict}`;
  if (options.noCache || !existsSync(run.pages) || !existsSync(record) || readFileSync(record, "utf8") !== inputs) {
    for (const path of [record, run.pages]) rmSync(path, { recursive: true, force: true });
    mkdirSync(run.pages, { recursive: true });
    const { succeeded, output } = await runTool(context, run.program, launcher, run.lines);
    const messages = parseMessages(output);
    const warnings = messages.filter(({ kind }) => kind === "warning");
    if (!succeeded || (strict && warnings.length > 0)) {
      const failure = describeFailure("javadoc-failed", succeeded ? warnings : messages, context.location);
      if (succeeded || settings.flag("failOnError", true, "maven.javadoc.failOnError")) throw new BuildError(failure);
      log.warn(failure);
    } else {
      writeFileSync(record, inputs);
      if (warnings.length > 0) log.info(`javadoc gave ${warnings.length} warning(s), shown with -X`);
      for (const line of output.split(/\r?\n/)) log.debug(line);
    }
  }
  dateFiles(
    (await outputs.listFolder(run.pages)).map(({ path }) => join(run.pages, path)),
    run.time,
  );
}
