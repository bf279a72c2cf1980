import { UsageError } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import type { GoalContext } from "../goal.ts";

export function unknownEnvironment(flag: string, name: string, known: readonly string[]): UsageError {
  const suggestion = nearest(name, known);
  return new UsageError({
    code: "environment-unknown",
    message: `${flag} names the environment "${name}", which this build does not have`,
    notes: [known.length > 0 ? `Known environments: ${known.join(", ")}` : "It has no environments."],
    fix: suggestion && `Did you mean ${suggestion}?`,
  });
}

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
