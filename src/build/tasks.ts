import { type Diagnostic, UsageError } from "../diagnostics/diagnostic.ts";
import { nearest } from "../diagnostics/nearest.ts";
import { IMPLEMENTED_PLUGINS, type ImplementedPlugin } from "../goals/registry.ts";
import { isCleanPhase, PHASES, SITE_PHASES } from "./phases.ts";

/** `PLUGIN:GOAL[@execution]` on the command line. */
export interface GoalTask {
  readonly plugin: ImplementedPlugin;
  readonly version?: string;
  readonly goal: string;
  readonly executionId: string;
  readonly forkedPhase?: string;
}

/** A phase or a goal. */
export type Task = string | GoalTask;

/** The phases and goals of a command line. */
export interface Tasks {
  readonly words: readonly string[];
  /** Those that jarsmith can plan, split wherever cleaning starts or ends. The reactor finishes one before the next. */
  readonly segments: readonly (readonly Task[])[];
  /** Those that only Maven knows. */
  readonly lacking: readonly Diagnostic[];
  /** Whether tests and checks are to run. */
  readonly tests: boolean;
}

const TESTING_PHASES = ["test", "integration-test", "deploy"];
const COMMANDS = ["build", "merge", "diff", "why", "cache", "goals", "maven-extension"];

function parsePhase(phase: string): string | Diagnostic {
  if (PHASES.includes(phase)) return phase;
  if (SITE_PHASES.includes(phase))
    return { code: "task-refused", message: `jarsmith does not run ${phase}`, lacks: phase };
  const message = `"${phase}" is not a phase, a PLUGIN:GOAL or a command`;
  const suggestion = nearest(phase, [...PHASES, ...SITE_PHASES, ...COMMANDS]);
  if (suggestion) throw new UsageError({ code: "task-unknown", message, fix: `Did you mean ${suggestion}?` });
  // An extension may bring a lifecycle of its own.
  return { code: "task-unknown", message, fix: "jarsmith --help lists the commands.", lacks: phase };
}

async function parseGoal(text: string): Promise<GoalTask | Diagnostic> {
  const [, id = "", executionId = "default-cli"] = /^([^@]*)(?:@(.+))?/s.exec(text) ?? [];
  const parts = id.split(":");
  const goal = parts.pop() ?? "";
  const byPrefix = IMPLEMENTED_PLUGINS.find(({ prefix }) => prefix === parts[0] && parts.length <= 2);
  const plugin = byPrefix ?? IMPLEMENTED_PLUGINS.find(({ key }) => key === `${parts[0]}:${parts[1]}`);
  const lacking = { code: "task-unknown", message: `jarsmith does not implement ${id}`, lacks: id };
  if (!plugin || parts.length > 3) return lacking;
  const { goals } = await plugin.load();
  const version = parts[byPrefix ? 1 : 2];
  if (Object.hasOwn(goals, goal)) return { plugin, version, goal, executionId, forkedPhase: goals[goal]?.forkedPhase };
  const suggestion = nearest(goal, Object.keys(goals));
  return { ...lacking, fix: suggestion && `Did you mean ${plugin.prefix}:${suggestion}?` };
}

export function isCleaning(task: Task): boolean {
  return typeof task === "string" ? isCleanPhase(task) : task.plugin.prefix === "clean";
}

export function asksForTests(words: readonly string[]): boolean {
  return words.some((word) => TESTING_PHASES.includes(word));
}

export async function parseTasks(words: readonly string[], tests = false): Promise<Tasks> {
  const segments: Task[][] = [];
  const lacking: Diagnostic[] = [];
  for (const word of words) {
    const task = word.includes(":") ? await parseGoal(word) : parsePhase(word);
    if (typeof task !== "string" && "code" in task) {
      lacking.push(task);
      continue;
    }
    const forked = typeof task === "string" ? undefined : task.forkedPhase;
    const tasks = forked ? [forked, task] : [task];
    const last = segments.at(-1);
    if (last?.some(isCleaning) === isCleaning(task)) last.push(...tasks);
    else segments.push(tasks);
  }
  return { words, segments, lacking, tests: tests || asksForTests(words) };
}
