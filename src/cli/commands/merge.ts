import { sourceDateEpoch } from "../../build/project-time.ts";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { type Arguments, usageError } from "../../flags/arguments.ts";
import { ENGINE_FLAGS, engineSettings } from "../../flags/common-flags.ts";
import { Attributes } from "../../formats/manifest.ts";
import { parseTime, TIME_FIX } from "../../formats/output-timestamp.ts";
import type { Relocation } from "../../formats/relocator.ts";
import { type MergeRequest, mergeJars } from "../../library/merge-jars.ts";
import type { ManifestEdits } from "../../mergers/manifest.ts";
import { expandArgumentFiles } from "../argument-files.ts";
import type { Command, Invocation } from "../command.ts";
import { reporting } from "../reporting.ts";
import { printSummary } from "../summary.ts";
import { warnOfKernel } from "../version.ts";

const USAGE = "jarsmith merge --output OUT [flags] JAR|DIR|@FILE...";

function readRelocation(text: string): Relocation {
  const [, from, to] = /^\s*([^=\s*]+)\s*=\s*([^=\s*]+)\s*$/.exec(text) ?? [];
  if (from && to) return { from, to };
  const fix = "Give two package names, as in --relocate com.google.common=app.shaded.guava.";
  throw usageError(`--relocate takes FROM=TO, not "${text}"`, fix);
}

function readHeader(text: string): [string, string | undefined] {
  const equals = text.indexOf("=");
  if (equals > 0) return [text.slice(0, equals).trim(), text.slice(equals + 1) || undefined];
  throw usageError("--manifest takes NAME=VALUE", "Write, for example, --manifest Implementation-Version=1.2.");
}

function manifestEdits(args: Arguments): ManifestEdits {
  const mainClass = args.value("--main-class")?.trim();
  const entries = new Map(args.values("--manifest").map(readHeader));
  try {
    for (const [name, value] of [...entries, ["Main-Class", mainClass] as const])
      new Attributes().set(name, value ?? "");
  } catch (error) {
    throw error instanceof BuildError ? usageError(error.message, error.diagnostic.fix) : error;
  }
  return { mainClass, entries };
}

function entryTime(args: Arguments): number | undefined {
  const text = args.value("--timestamp");
  if (text === undefined) return sourceDateEpoch(process.env);
  const time = parseTime(text);
  if (time === undefined || Number.isNaN(time)) throw usageError(`--timestamp "${text}" is not a time`, TIME_FIX);
  return time;
}

function mergeRequest(args: Arguments): MergeRequest {
  const output = args.value("--output");
  if (output === undefined) throw usageError("merge needs --output, the jar to write", `Write ${USAGE}`);
  if (args.words.length === 0) throw usageError("merge needs at least one jar or folder", `Write ${USAGE}`);
  if (args.words.includes("")) throw usageError("An input is the empty string", "Check the variable that gave it.");
  return {
    output,
    inputs: args.words,
    manifest: manifestEdits(args),
    relocations: args.values("--relocate").map(readRelocation),
    excludes: args.values("--exclude"),
    smartMerge: !args.has("--no-smart-merge"),
    mavenExact: args.has("--maven-exact"),
    time: entryTime(args),
  };
}

async function run(invocation: Invocation): Promise<number> {
  const { args, log, signal, startedAt } = invocation;
  const request = mergeRequest(args);
  const settings = { ...engineSettings(args), strict: args.has("--strict"), signal };
  const { archives } = await reporting(invocation, async (watching) => ({
    archives: await mergeJars(request, { ...settings, ...watching }),
  }));
  warnOfKernel(log);
  printSummary(log, archives, [], startedAt);
  return 0;
}

export const command: Command = {
  usage: [
    "Merges jars and class folders into one runnable jar. The first input to hold a path supplies it;",
    "service files and the like are merged. @FILE stands for the lines of FILE, one argument a line.",
    "",
    "Usage:",
    `  ${USAGE}`,
  ],
  flags: [
    { names: ["--output", "-o"], value: "OUT", help: "The jar to write" },
    { names: ["--main-class"], value: "CLASS", help: "The class that java -jar starts (default: the first input's)" },
    { names: ["--relocate"], value: "FROM=TO", help: "Move a package; may be repeated" },
    { names: ["--exclude"], value: "GLOB", help: "Leave out the inputs' entries that match; may be repeated" },
    { names: ["--manifest"], value: "NAME=VALUE", help: "Set a header, or with NAME= remove it; may be repeated" },
    { names: ["--timestamp"], value: "TIME", help: "The time of every entry (default: SOURCE_DATE_EPOCH)" },
    { names: ["--smart-merge"] },
    { names: ["--no-smart-merge"], help: "Keep only the first copy of service files and the like" },
    { names: ["--maven-exact"], help: "Leave out the corrections that Maven Shade does not make" },
    ...ENGINE_FLAGS,
  ],
  examples: [
    "jarsmith merge --output app.jar --main-class com.example.Main classes lib/*.jar",
    "jarsmith merge --output app.jar --relocate com.google.common=app.guava main.jar guava.jar",
    "jarsmith merge --output app.jar --exclude 'META-INF/maven/**' @classpath.txt",
  ],
  expandArguments: expandArgumentFiles,
  run,
};
