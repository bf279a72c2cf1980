import { type GoalList, type ListedModule, listGoals } from "../../build/list-goals.ts";
import { counted } from "../../diagnostics/counted.ts";
import { buildRequest } from "../../flags/build-request.ts";
import { MAVEN_FLAGS } from "../../flags/maven-flags.ts";
import type { Command, Invocation } from "../command.ts";
import { formatTable } from "../terminal.ts";
import { command as maven } from "./maven.ts";

const DOERS = { jarsmith: "jarsmith", skipped: "skipped", maven: "Maven" };

function describeModule({ module, packaging, reasons, goals }: ListedModule): string[] {
  const rows = goals.map(({ plugin, goal, execution, phase = "", by, why = "" }) => {
    const id = execution.startsWith("default") ? "" : ` (${execution})`;
    return [`  ${phase}`, `${plugin.slice(plugin.indexOf(":") + 1)}:${goal}${id}`, DOERS[by], why];
  });
  return [
    `${module} (${packaging})`,
    ...reasons.map((reason) => `  Needs Maven for ${reason}`),
    ...formatTable(rows),
    "",
  ];
}

function describe({ needsMaven, reasons, modules }: GoalList): string[] {
  const goals = modules.flatMap((module) => module.goals);
  const count = (doer: keyof typeof DOERS): number => goals.filter(({ by }) => by === doer).length;
  return [
    ...modules.flatMap(describeModule),
    `Of ${counted(goals.length, "goal")}, jarsmith does ${count("jarsmith")}, Maven does ${count("maven")}, and ${count("skipped")} are skipped.`,
    needsMaven ? `Maven runs for ${reasons.join(", ")}.` : "No Maven starts.",
  ];
}

async function run(invocation: Invocation): Promise<number> {
  const { args, log } = invocation;
  const request = buildRequest(invocation);
  const asJson = args.has("--json");
  // Nothing else may reach standard output.
  const quiet = { warn: log.warn.bind(log), notice: log.notice.bind(log), info() {}, debug() {}, progress() {} };
  const list = await listGoals({
    ...request,
    tasks: args.words.length > 0 ? args.words : ["package"],
    log: asJson ? quiet : log,
  });
  log.print(asJson ? JSON.stringify(list, undefined, 2).split("\n") : describe(list));
  return 0;
}

export const command: Command = {
  usage: [
    "Lists, for each module, which goals jarsmith does, skips or leaves to Maven, and why. Nothing is built.",
    "",
    "Usage:",
    "  jarsmith goals [PHASE|PLUGIN:GOAL...] [flags]     Default: package",
  ],
  flags: [
    { names: ["--json"], help: "Print JSON" },
    ...MAVEN_FLAGS.map((flag) =>
      flag.names.includes("--each-profile")
        ? { names: flag.names, refused: "Ask about one profile at a time, with -P." }
        : flag,
    ),
  ],
  examples: ["jarsmith goals", "jarsmith goals verify --tests -Prelease", "jarsmith goals --json"],
  defaultArguments: maven.defaultArguments,
  run,
};
