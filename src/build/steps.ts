import { BuildError } from "../diagnostics/diagnostic.ts";
import type { XmlElement } from "../formats/xml-element.ts";
import type { Goal, Goals, Step } from "../goals/goal.ts";
import { IMPLEMENTED_PLUGINS } from "../goals/registry.ts";
import { Settings } from "../goals/settings.ts";
import type { Plugin, Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";

/** A step whose goal jarsmith implements. */
export interface OwnStep extends Step {
  readonly implementation: Goal;
  /** All the goals of its plugin. */
  readonly goals: Goals;
}

const BY_KEY = new Map(IMPLEMENTED_PLUGINS.map((plugin) => [plugin.key, plugin]));
const loaded = new Map<string, Goals>();

export function keyOf({ groupId, artifactId }: Pick<Plugin, "groupId" | "artifactId">): string {
  return `${groupId}:${artifactId}`;
}

/** `shade` for maven-shade-plugin, `kotlin` for kotlin-maven-plugin. */
export function prefixOf(plugin: Pick<Plugin, "groupId" | "artifactId">): string {
  return BY_KEY.get(keyOf(plugin))?.prefix ?? plugin.artifactId.replace(/^maven-|(-maven)?-plugin$|-maven$/g, "");
}

export function describeStep({ plugin, goal }: Pick<Step, "plugin" | "goal">): string {
  return `${plugin.artifactId}:${goal}`;
}

/** The step with its goal's code, if jarsmith has that goal. */
export async function implement(step: Step): Promise<OwnStep | undefined> {
  const key = keyOf(step.plugin);
  const goals = loaded.get(key) ?? (await BY_KEY.get(key)?.load())?.goals;
  if (!goals) return undefined;
  loaded.set(key, goals);
  const implementation = Object.hasOwn(goals, step.goal) ? goals[step.goal] : undefined;
  return implementation && { ...step, implementation, goals };
}

export function notImplemented(step: Step, when: string): BuildError {
  return new BuildError({
    code: "plugin-unsupported",
    message: `jarsmith does not implement ${describeStep(step)}, ${when}`,
    location: step.location,
    fix: `To go on without it, add --skip-plugin ${step.plugin.artifactId}. Otherwise build this module with Maven.`,
  });
}

export function settingsOf(session: MavenSession, project: Project, configuration: XmlElement | undefined): Settings {
  return new Settings(configuration, { basedir: project.basedir, evaluate: (text) => session.evaluate(project, text) });
}
