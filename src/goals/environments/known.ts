import { unknownEnvironment } from "../../diagnostics/environments.ts";
import type { Plugin, Project } from "../../maven/project.ts";
import type { MavenSession } from "../../maven/session.ts";
import { environmentFolders } from "./folders.ts";
import { iteratorItems } from "./iterator-items.ts";
import { classifiedExecutions, executionSettings } from "./war-executions.ts";

function namesOf(session: MavenSession, project: Project, plugin: Plugin): string[] {
  const settings = executionSettings(session, project, plugin);
  switch (plugin.artifactId) {
    case "maven-war-plugin":
      return [...classifiedExecutions(session, project, plugin).keys()];
    case "multienv-maven-plugin":
    case "environments-maven-plugin":
      return settings.flatMap((one) => environmentFolders(one).map(({ name }) => name));
    case "iterator-maven-plugin":
      return settings.flatMap((one) => iteratorItems(one).map(({ name }) => name));
    default:
      return [];
  }
}

/** Fails unless each wanted name is in `found`, or is an environment of some module, in any form. */
export function checkEnvironmentNames(session: MavenSession, wanted: readonly string[], found: Iterable<string>): void {
  const declared = session.projects.flatMap((project) =>
    project.build.plugins.flatMap((plugin) => namesOf(session, project, plugin)),
  );
  const known = [...new Set([...found, ...declared])];
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown !== undefined) throw unknownEnvironment("--env", unknown, known);
}
