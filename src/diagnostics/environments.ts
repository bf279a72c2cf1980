// Messages about environments, whether a POM, a config file or --each-profile defines them.
import { type Location, type Log, UsageError } from "./diagnostic.ts";
import { nearest } from "./nearest.ts";

const SHOWN_KEYS = 20;
const SHOWN_NAMES = 8;

function listNames(names: readonly string[], limit: number): string {
  const rest = names.length - limit;
  return rest > 0 ? `${names.slice(0, limit).join(", ")} and ${rest} more` : names.join(", ");
}

export function allKeys(keysByEnvironment: ReadonlyMap<string, ReadonlySet<string>>): Set<string> {
  return new Set([...keysByEnvironment.values()].flatMap((keys) => [...keys]));
}

/**
 * Gives one warning about the keys that some environments define and others lack, or none if they all agree.
 * With `built`, only what those environments lack counts.
 */
export function warnOfMissingKeys(
  keysByEnvironment: ReadonlyMap<string, ReadonlySet<string>>,
  log: Log,
  location?: Location,
  built?: ReadonlySet<string>,
): void {
  const names = [...keysByEnvironment.keys()];
  const lines = [...allKeys(keysByEnvironment)].sort().flatMap((key) => {
    const defines = (name: string): boolean => keysByEnvironment.get(name)?.has(key) ?? false;
    const lacking = names.filter((name) => !defines(name) && (built?.has(name) ?? true));
    if (lacking.length === 0) return [];
    return `${key}: missing from ${lacking.join(", ")}; defined in ${listNames(names.filter(defines), SHOWN_NAMES)}`;
  });
  if (lines.length === 0) return;
  const hidden = lines.slice(SHOWN_KEYS);
  log.warn({
    code: "environment-key-missing",
    message: `${lines.length === 1 ? "A key is" : `${lines.length} keys are`} defined in some environments and missing from others`,
    location,
    notes: [...lines.slice(0, SHOWN_KEYS), ...(hidden.length > 0 ? [`${hidden.length} more: -X lists them`] : [])],
    details: hidden,
    fix: "Define each key in every environment, with an empty value where it does not apply.",
  });
}

export function unknownEnvironment(flag: string, name: string, known: readonly string[]): UsageError {
  const suggestion = nearest(name, known);
  return new UsageError({
    code: "environment-unknown",
    message: `${flag} names the environment "${name}", which this build does not have`,
    notes: [known.length > 0 ? `Known environments: ${known.join(", ")}` : "It has no environments."],
    fix: suggestion && `Did you mean ${suggestion}?`,
  });
}
