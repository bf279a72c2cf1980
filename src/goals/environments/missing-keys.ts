import type { Location, Log } from "../../diagnostics/diagnostic.ts";

const SHOWN_KEYS = 20;
const SHOWN_NAMES = 8;

function listNames(names: readonly string[], limit: number): string {
  const rest = names.length - limit;
  return rest > 0 ? `${names.slice(0, limit).join(", ")} and ${rest} more` : names.join(", ");
}

/** Gives one warning about the keys that some environments define and others lack, or none if they all agree. */
export function warnOfMissingKeys(
  keysByEnvironment: ReadonlyMap<string, ReadonlySet<string>>,
  log: Log,
  location?: Location,
): void {
  const counts = new Map<string, number>();
  for (const keys of keysByEnvironment.values()) {
    for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const uneven = [...counts].filter(([, count]) => count < keysByEnvironment.size).map(([key]) => key);
  if (uneven.length === 0) return;

  const names = [...keysByEnvironment.keys()];
  const lines = uneven.sort().map((key) => {
    const lacking = names.filter((name) => !keysByEnvironment.get(name)?.has(key));
    const defining = names.filter((name) => keysByEnvironment.get(name)?.has(key));
    return `${key}: missing from ${lacking.join(", ")}; defined in ${listNames(defining, SHOWN_NAMES)}`;
  });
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
