import { resolve } from "node:path";
import { buildConfig, type ConfigRequest } from "../../config/build-config.ts";
import { loadConfig } from "../../config/load.ts";
import { usageError } from "../../flags/arguments.ts";
import { names, readProperty } from "../../flags/build-request.ts";
import { ENGINE_FLAGS, engineSettings } from "../../flags/common-flags.ts";
import { expandArgumentFiles } from "../argument-files.ts";
import type { Command, Invocation } from "../command.ts";
import { reporting } from "../reporting.ts";
import { printSummary } from "../summary.ts";
import { warnOfKernel } from "../version.ts";

export function configRequest({ args, signal }: Invocation): ConfigRequest {
  const settingsFile = args.value("-s");
  return {
    env: process.env,
    environments: names(args, "--env"),
    properties: new Map(args.values("-D").map(readProperty)),
    profiles: args.list("-P"),
    offline: args.has("-o"),
    updateSnapshots: args.has("-U"),
    settingsFile: settingsFile && resolve(settingsFile),
    signal,
  };
}

async function run(invocation: Invocation): Promise<number> {
  const { args, log, signal, startedAt } = invocation;
  if (args.words.length > 1) throw usageError("build takes one configuration", "Write jarsmith build [CONFIG].");
  const request = configRequest(invocation);
  const settings = { ...engineSettings(args), strict: args.has("--strict"), signal };
  const { archives, environments } = await reporting(invocation, async (watching) =>
    buildConfig(await loadConfig(resolve(args.words[0] ?? ".")), request, { ...settings, ...watching }),
  );
  warnOfKernel(log);
  printSummary(log, archives, environments, startedAt);
  return 0;
}

export const command: Command = {
  usage: [
    "Writes the archives that a configuration describes. CONFIG is a file, or the folder that holds",
    "jarsmith.config.ts, .js or .json. The default is the working folder.",
    "",
    "Usage:",
    "  jarsmith build [CONFIG] [flags]",
  ],
  flags: [
    { names: ["--env"], value: "A,B", help: "Build only these environments" },
    { names: ["-D", "--define"], value: "KEY=VALUE", help: "A property that beats the configuration's" },
    { names: ["-o", "--offline"], help: "Download nothing" },
    { names: ["-U", "--update-snapshots"], help: "Look for newer snapshots" },
    { names: ["-s", "--settings"], value: "FILE", help: "Another settings.xml" },
    { names: ["-P", "--activate-profiles"], value: "A,B", help: "Profiles of settings.xml" },
    { names: ["--warnings"], help: "With -q, print warnings too" },
    ...ENGINE_FLAGS,
  ],
  examples: [
    "jarsmith build",
    "jarsmith build release.config.json --env qa,prod --strict",
    "jarsmith build -Dversion=2.1",
  ],
  expandArguments: expandArgumentFiles,
  run,
};
