import type { Project, ResolvedDependency, Scope } from "../../maven/project.ts";
import type { MavenSession } from "../../maven/session.ts";

/** The dependency scopes that each scope's class path holds. */
export const SCOPES: Readonly<Record<Scope, readonly Scope[]>> = {
  compile: ["compile", "provided", "system"],
  runtime: ["compile", "runtime"],
  test: ["compile", "provided", "system", "runtime", "test"],
  provided: ["provided"],
  system: ["system"],
};

export function isScope(name: string): name is Scope {
  return Object.hasOwn(SCOPES, name);
}

/** Resolves no more than the scope needs, so that a missing test library does not stop a run-time assembly. */
export async function dependenciesInScope(
  session: MavenSession,
  project: Project,
  scope: Scope,
): Promise<ResolvedDependency[]> {
  const resolved = await session.dependencies(project, scope === "runtime" || scope === "test" ? scope : "compile");
  return resolved.filter((dependency) => SCOPES[scope].includes(dependency.scope));
}
