import { UsageError } from "../diagnostics/diagnostic.ts";
import { nearest } from "../diagnostics/nearest.ts";
import { IMPLEMENTED_PLUGINS, type ImplementedPlugin } from "../goals/registry.ts";
import { isCleanPhase, PHASES } from "./phases.ts";

/** `PLUGIN:GOAL[@execution]` on the command line. */
export interface GoalTask {
  readonly plugin: ImplementedPlugin;
  readonly version?: string;
  readonly goal: string;
  readonly executionId: string;
}

/** A phase or a goal. */
export type Task = string | GoalTask;

const NO_SITE = "jarsmith builds no site: run it with Maven.";
const REFUSED_PHASES = new Map([
  ["deploy", "Run `jarsmith package`, then upload the files with `mvn deploy:deploy-file` or your CI's own step."],
  ...["pre-site", "site", "post-site", "site-deploy"].map((phase) => [phase, NO_SITE] as const),
]);

/** Maven runs the lifecycle up to a phase before these goals. */
const FORKED_PHASES = new Map([
  ["source:jar", "generate-sources"],
  ["source:test-jar", "generate-sources"],
]);

function wrongTask(message: string, fix: string): UsageError {
  return new UsageError({ code: "task-unknown", message, fix });
}

function checkPhase(phase: string): string {
  if (PHASES.includes(phase)) return phase;
  const refusal = REFUSED_PHASES.get(phase);
  if (refusal) throw new UsageError({ code: "task-refused", message: `jarsmith does not run ${phase}`, fix: refusal });
  const suggestion = nearest(phase, [...PHASES, "build", "merge", "diff", "why", "cache"]);
  const fix = suggestion ? `Did you mean ${suggestion}?` : "jarsmith --help lists the commands.";
  throw wrongTask(`"${phase}" is not a phase, a PLUGIN:GOAL or a command`, fix);
}

async function parseGoal(text: string): Promise<GoalTask> {
  const [, id = "", executionId = "default-cli"] = /^([^@]*)(?:@(.+))?/s.exec(text) ?? [];
  const parts = id.split(":");
  const goal = parts.pop() ?? "";
  const byPrefix = IMPLEMENTED_PLUGINS.find(({ prefix }) => prefix === parts[0] && parts.length <= 2);
  const plugin = byPrefix ?? IMPLEMENTED_PLUGINS.find(({ key }) => key === `${parts[0]}:${parts[1]}`);
  if (!plugin || parts.length > 3) {
    const prefixes = [...new Set(IMPLEMENTED_PLUGINS.map(({ prefix }) => prefix))];
    throw wrongTask(`jarsmith does not implement ${id}`, `Run it with Maven. jarsmith has ${prefixes.join(", ")}.`);
  }
  const { goals } = await plugin.load();
  if (!Object.hasOwn(goals, goal)) {
    const suggestion = nearest(goal, Object.keys(goals));
    const fix = suggestion
      ? `Did you mean ${plugin.prefix}:${suggestion}?`
      : `Run it with Maven. Of this plugin jarsmith has ${Object.keys(goals).join(", ")}.`;
    throw wrongTask(`jarsmith does not implement ${id}`, fix);
  }
  return { plugin, version: parts[byPrefix ? 1 : 2], goal, executionId };
}

export function isCleaning(task: Task): boolean {
  return typeof task === "string" ? isCleanPhase(task) : task.plugin.prefix === "clean";
}

/** Splits the tasks wherever cleaning starts or ends. The whole reactor finishes one segment before the next. */
export async function parseTasks(words: readonly string[]): Promise<Task[][]> {
  const segments: Task[][] = [];
  for (const word of words) {
    const task = word.includes(":") ? await parseGoal(word) : checkPhase(word);
    const forked = typeof task === "string" ? undefined : FORKED_PHASES.get(`${task.plugin.prefix}:${task.goal}`);
    const tasks = forked ? [forked, task] : [task];
    const last = segments.at(-1);
    if (last?.some(isCleaning) === isCleaning(task)) last.push(...tasks);
    else segments.push(tasks);
  }
  return segments;
}
