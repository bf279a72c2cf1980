import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { XmlElement } from "../formats/xml-element.ts";
import type { Goal, Goals, Step } from "../goals/goal.ts";
import { IMPLEMENTED_PLUGINS, type PluginTraits } from "../goals/registry.ts";
import { Settings } from "../goals/settings.ts";
import type { Plugin, Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import { isBeforePackage } from "./phases.ts";

export type PluginName = Pick<Plugin, "groupId" | "artifactId">;

/** A step whose goal jarsmith implements. */
export interface OwnStep extends Step {
  readonly implementation: Goal;
  /** All the goals of its plugin. */
  readonly goals: Goals;
}

/** A step of a module's build. It has no phase if the command line names it, or if nobody knows its phase. */
export interface PlacedStep extends Step {
  /** `phase/plugin:goal@execution`: what the record of written files calls it from one build to the next. */
  readonly name: string;
  /** The command line asks for this very step, or for the goal that forks it. */
  readonly isNamed?: boolean;
  /** What the real plugin says of the goal. */
  readonly mojo?: MojoFacts;
}

export interface MojoFacts {
  readonly defaultPhase?: string;
  /** Whether jarsmith applies the goal's `<skip>` itself, so that a skipped goal starts no Maven. */
  readonly hasSkip?: boolean;
  /** The property behind that setting. */
  readonly skipProperty?: string;
  /** Whether it is given the tests' class path. */
  readonly hasTestScope?: boolean;
  readonly isThreadSafe?: boolean;
}

const BY_KEY = new Map(IMPLEMENTED_PLUGINS.map((plugin) => [plugin.key, plugin]));
const loaded = new Map<string, Goals>();

export function keyOf({ groupId, artifactId }: PluginName): string {
  return `${groupId}:${artifactId}`;
}

export function traitsOf(plugin: PluginName): PluginTraits {
  return BY_KEY.get(keyOf(plugin)) ?? {};
}

/** `shade` for maven-shade-plugin, `kotlin` for kotlin-maven-plugin. */
export function prefixOf(plugin: PluginName): string {
  return BY_KEY.get(keyOf(plugin))?.prefix ?? plugin.artifactId.replace(/^maven-|(-maven)?-plugin$|-maven$/g, "");
}

/** The names by which `--skip-plugin` knows it. */
export function namesOf(plugin: PluginName): string[] {
  return [plugin.artifactId, keyOf(plugin), prefixOf(plugin)];
}

export function describeStep({ plugin, goal }: Pick<Step, "plugin" | "goal">): string {
  return `${plugin.artifactId}:${goal}`;
}

/** A goal on the command line gets the name of its lifecycle execution, so that each replaces the other's files. */
export function stepName(step: Step, defaultPhase?: string): string {
  const { plugin, goal } = step;
  let { phase, executionId } = step;
  if (phase === undefined) {
    const twinId = executionId === "default-cli" ? `default-${goal}` : executionId;
    const twin = plugin.executions.find(({ id, goals }) => id === twinId && goals.includes(goal));
    phase = twin && (twin.phase ?? defaultPhase);
    if (phase) executionId = twinId;
  }
  return `${phase ?? "goal"}/${prefixOf(plugin)}:${goal}@${executionId}`;
}

/** Whether the step of this name compiles the tests or copies their resources. */
export function isTestBuildStep(name: string): boolean {
  return /^[^/]*test[^/]*\/(compiler:testCompile|resources:testResources)@/.test(name);
}

export function fillsClasses({ plugin, goal }: Pick<Step, "plugin" | "goal">): boolean {
  return traitsOf(plugin).classesGoals?.includes(goal) ?? false;
}

/** The step with its goal's code, if jarsmith has that goal. */
export async function implement<S extends Step>(step: S): Promise<(S & OwnStep) | undefined> {
  const key = keyOf(step.plugin);
  const goals = loaded.get(key) ?? (await BY_KEY.get(key)?.load())?.goals;
  if (!goals) return undefined;
  loaded.set(key, goals);
  const implementation = Object.hasOwn(goals, step.goal) ? goals[step.goal] : undefined;
  return implementation && { ...step, implementation, goals };
}

export function goOnWithout({ artifactId }: PluginName): string {
  return `To go on without it, add --skip-plugin ${artifactId}.`;
}

export function lackingGoal(step: Step): Diagnostic {
  const lacks = describeStep(step);
  const message = `jarsmith does not implement ${lacks}`;
  // Codes are stable, and users have known this one for an early goal.
  const code = isBeforePackage(step.phase) ? "maven-missing" : "plugin-unsupported";
  return { code, message, location: step.location, fix: goOnWithout(step.plugin), lacks };
}

/** Set if the POM names a later major version of the plugin than any that jarsmith follows. */
export function lackingVersion({ plugin }: Step): Diagnostic | undefined {
  const { artifactId, version = "", location } = plugin;
  const major = BY_KEY.get(keyOf(plugin))?.major ?? 0;
  if (!(Number.parseInt(version, 10) > major)) return undefined;
  const message = `jarsmith follows ${artifactId} up to ${major}.x, and the POM names ${version}`;
  const fix = `Use a ${major}.x version.`;
  return { code: "plugin-unsupported", message, location, fix, lacks: `version ${version}` };
}

export function settingsOf(session: MavenSession, project: Project, configuration: XmlElement | undefined): Settings {
  return new Settings(configuration, { basedir: project.basedir, evaluate: (text) => session.evaluate(project, text) });
}
