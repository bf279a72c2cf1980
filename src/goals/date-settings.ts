import { type DateOptions, isTimeZone } from "../formats/java-date.ts";
import type { GoalContext } from "./goal.ts";

/** Reads `<locale>`, written `de_DE` or `de,DE`, and checks the zone that the setting `zoneName` gave. */
export function dateOptions(
  { settings, log }: GoalContext,
  zoneName: string,
  timeZone: string | undefined,
  localeProperty?: string,
): DateOptions {
  if (timeZone !== undefined && !isTimeZone(timeZone)) {
    log.warn({
      code: "time-zone-unknown",
      message: `There is no time zone ${timeZone}; as in Java, GMT is used`,
      location: settings.block(zoneName).location,
      fix: "Use a name such as UTC, Europe/Berlin or GMT+2.",
    });
  }
  const locale = settings.text("locale", localeProperty);
  try {
    const tag = locale?.split(/\s*[,_]\s*/, 2).join("-");
    return { timeZone, locale: Intl.getCanonicalLocales(tag)[0] };
  } catch {
    throw settings.error("locale", `${locale} is not a locale`, "Name a language, and a country if need be: en_US.");
  }
}
