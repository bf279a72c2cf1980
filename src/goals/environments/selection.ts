import type { GoalContext } from "../goal.ts";

/** Those of `names` that `--env` asks for. It may name others, as long as some module or plugin has them. */
export async function selectEnvironments(context: GoalContext, names: readonly string[]): Promise<Set<string>> {
  const wanted = context.options.environments;
  if (!wanted) return new Set(names);
  if (wanted.some((name) => !names.includes(name))) {
    const { checkEnvironmentNames } = await import("./known.ts");
    checkEnvironmentNames(context.session, wanted, names);
  }
  return new Set(names.filter((name) => wanted.includes(name)));
}
