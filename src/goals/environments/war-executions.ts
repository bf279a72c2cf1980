import { allKeys, warnOfMissingKeys } from "../../diagnostics/environments.ts";
import type { Plugin, Project } from "../../maven/project.ts";
import type { MavenSession } from "../../maven/session.ts";
import { buildFilterFiles, readFilterFiles } from "../filters.ts";
import type { GoalContext } from "../goal.ts";
import { Settings } from "../settings.ts";
import { currentIteration } from "./iteration.ts";
import { filterKeys } from "./keys.ts";
import { selectEnvironments } from "./selection.ts";

export interface WarEnvironment {
  readonly name: string;
  readonly isSelected: boolean;
  /** The keys that any environment's filter files define. */
  readonly keysOfAll: ReadonlySet<string>;
}

interface Survey {
  readonly names: ReadonlySet<string>;
  readonly selected: ReadonlySet<string>;
  readonly keysOfAll: ReadonlySet<string>;
}

const surveys = new WeakMap<Project, Survey>();

/** The settings of each execution that is switched on, or of those that run `goal`. */
export function executionSettings(session: MavenSession, project: Project, plugin: Plugin, goal?: string): Settings[] {
  const scope = { basedir: project.basedir, evaluate: (text: string) => session.evaluate(project, text) };
  return plugin.executions
    .filter(({ phase, goals }) => phase !== "none" && phase !== "" && (goal === undefined || goals.includes(goal)))
    .map(({ configuration }) => new Settings(configuration, scope));
}

/** The war executions that count as environments, by classifier. One alone does not. */
export function classifiedExecutions(session: MavenSession, project: Project, plugin: Plugin): Map<string, Settings> {
  const executions = new Map<string, Settings>();
  for (const settings of executionSettings(session, project, plugin, "war")) {
    const classifier = settings.text("classifier");
    if (classifier && !settings.flag("skip", false, "maven.war.skip")) executions.set(classifier, settings);
  }
  return executions.size > 1 ? executions : new Map();
}

/** Looks at all of a module's executions once, when the first of them runs. */
async function survey(context: GoalContext): Promise<Survey> {
  const { session, project, plugin, log } = context;
  const executions = classifiedExecutions(session, project, plugin);
  const names = [...executions.keys()];
  const selected = await selectEnvironments(context, names);
  const keys = new Map<string, Set<string>>();
  for (const [name, settings] of executions) {
    const files = settings.has("filters") ? readFilterFiles(settings) : buildFilterFiles(project);
    if (files.length > 0) keys.set(name, filterKeys(context, files));
  }
  warnOfMissingKeys(keys, log, plugin.location, selected);
  return { names: new Set(names), selected, keysOfAll: allKeys(keys) };
}

/** The environment that this execution of the war goal builds, if it is one of several. */
export async function warEnvironment(context: GoalContext): Promise<WarEnvironment | undefined> {
  const { project, settings } = context;
  if (currentIteration(project)) return undefined;
  const found = surveys.get(project) ?? (await survey(context));
  surveys.set(project, found);
  const name = settings.text("classifier") ?? "";
  return found.names.has(name) ? { name, isSelected: found.selected.has(name), keysOfAll: found.keysOfAll } : undefined;
}
