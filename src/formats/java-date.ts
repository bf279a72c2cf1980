import { BuildError } from "../diagnostics/diagnostic.ts";

export interface DateOptions {
  /** A Java zone id. Default: the system's. As in Java, an unknown one is GMT. */
  readonly timeZone?: string;
  /** A language tag. Default: English. */
  readonly locale?: string;
}

const DAY = 86_400_000;
const FIXED_ZONE = /^(?:UTC|GMT(?:([+-])(\d{1,2}):?(\d\d)?)?)$/;
/** Java abbreviates zones everywhere; each of these locales does it for its own part of the world. */
const ZONE_LOCALES = ["en-GB", "en-AU", "en-IN", "ja-JP"];

export function isTimeZone(zone: string): boolean {
  try {
    return FIXED_ZONE.test(zone) || Boolean(new Intl.DateTimeFormat("en", { timeZone: zone }));
  } catch {
    return false;
  }
}

function intlPart(time: number, locale: string, options: Intl.DateTimeFormatOptions, type: string): string {
  const parts = new Intl.DateTimeFormat(locale, options).formatToParts(time);
  return parts.find((part) => part.type === type)?.value ?? "";
}

/** Minutes ahead of UTC. */
function zoneOffset(time: number, timeZone: string | undefined): number {
  if (timeZone === undefined) return -new Date(time).getTimezoneOffset();
  if (!isTimeZone(timeZone)) return 0;
  const fixed =
    FIXED_ZONE.exec(timeZone) ??
    FIXED_ZONE.exec(intlPart(time, "en", { timeZone, timeZoneName: "longOffset" }, "timeZoneName"));
  const [, sign, hours = "0", minutes = "0"] = fixed ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function pad(value: number, width: number): string {
  return String(value).padStart(width, "0");
}

function offsetText(offset: number, separator: string): string {
  const minutes = Math.abs(offset);
  return `${offset < 0 ? "-" : "+"}${pad(Math.floor(minutes / 60), 2)}${separator}${pad(minutes % 60, 2)}`;
}

function zoneName(time: number, offset: number, long: boolean, { timeZone, locale = "en" }: DateOptions): string {
  const fixedName = offset === 0 ? "GMT" : `GMT${offsetText(offset, ":")}`;
  if (timeZone !== undefined && (timeZone.startsWith("GMT") || !isTimeZone(timeZone))) {
    return long && offset === 0 ? "Greenwich Mean Time" : fixedName;
  }
  for (const tag of long ? [locale] : [locale, ...ZONE_LOCALES]) {
    const name = intlPart(time, tag, { timeZone, timeZoneName: long ? "long" : "short" }, "timeZoneName");
    if (!/\d/.test(name)) return name;
  }
  return fixedName;
}

/** The year that a day's week belongs to, the week of that year, and the week of its month. */
function weeks(wall: Date, locale: string): { year: number; ofYear: number; ofMonth: number } {
  type WeekInfo = { firstDay: number; minimalDays?: number };
  const tag = new Intl.Locale(locale) as Intl.Locale & { weekInfo?: WeekInfo; getWeekInfo?(): WeekInfo };
  const { firstDay = 7, minimalDays = firstDay === 1 ? 4 : 1 } = tag.getWeekInfo?.() ?? tag.weekInfo ?? {};
  const intoWeek = (wall.getUTCDay() - firstDay + 7) % 7;
  // A week counts for the year or month that holds this day of it.
  const deciding = wall.getTime() + (7 - minimalDays - intoWeek) * DAY;
  const year = new Date(deciding).getUTCFullYear();
  const since = (start: number): number => Math.floor((deciding - start) / DAY / 7) + 1;
  return {
    year,
    ofYear: since(Date.UTC(year, 0)),
    ofMonth: since(Date.UTC(wall.getUTCFullYear(), wall.getUTCMonth())),
  };
}

/** Formats epoch milliseconds as Java's `SimpleDateFormat` does. */
export function formatJavaDate(pattern: string, time: number, options: DateOptions = {}): string {
  const { locale = "en" } = options;
  const offset = zoneOffset(time, options.timeZone);
  // Its UTC fields hold the local time.
  const wall = new Date(time + offset * 60_000);
  const hour = wall.getUTCHours();
  const name = (format: Intl.DateTimeFormatOptions, type: string): string =>
    intlPart(wall.getTime(), locale, { ...format, timeZone: "UTC" }, type);

  function field(letter: string, count: number): string | number | undefined {
    const width = count > 3 ? "long" : "short";
    const year = (value: number): number => (count === 2 ? value % 100 : value);
    const fields: Record<string, () => string | number> = {
      G: () => name({ era: width }, "era"),
      y: () => year(wall.getUTCFullYear()),
      Y: () => year(weeks(wall, locale).year),
      M: () => (count < 3 ? wall.getUTCMonth() + 1 : name({ month: width, day: "numeric" }, "month")),
      L: () => (count < 3 ? wall.getUTCMonth() + 1 : name({ month: width }, "month")),
      w: () => weeks(wall, locale).ofYear,
      W: () => weeks(wall, locale).ofMonth,
      D: () => Math.floor((wall.getTime() - Date.UTC(wall.getUTCFullYear(), 0)) / DAY) + 1,
      d: () => wall.getUTCDate(),
      F: () => Math.ceil(wall.getUTCDate() / 7),
      E: () => name({ weekday: width, month: "long", day: "numeric" }, "weekday"),
      u: () => wall.getUTCDay() || 7,
      a: () => name({ hour: "numeric", hour12: true }, "dayPeriod"),
      H: () => hour,
      k: () => hour || 24,
      K: () => hour % 12,
      h: () => hour % 12 || 12,
      m: () => wall.getUTCMinutes(),
      s: () => wall.getUTCSeconds(),
      S: () => wall.getUTCMilliseconds(),
      z: () => zoneName(time, offset, count > 3, options),
      Z: () => offsetText(offset, ""),
      X: () => (offset === 0 ? "Z" : offsetText(offset, count > 2 ? ":" : "").slice(0, count === 1 ? 3 : 6)),
    };
    return fields[letter]?.();
  }

  return pattern.replace(/''|'((?:[^']|'')*)'|([a-zA-Z])\2*|'/g, (token, quoted?: string, letter?: string) => {
    if (token === "''") return "'";
    if (quoted !== undefined) return quoted.replaceAll("''", "'");
    const value = letter === undefined ? undefined : field(letter, token.length);
    if (value !== undefined) return typeof value === "number" ? pad(value, token.length) : value;
    throw new BuildError({
      code: "date-pattern-invalid",
      message: `The date pattern ${pattern} holds ${letter ? `the unknown letter ${letter}` : "an unclosed quote"}`,
      fix: "Put literal text between single quotes, as in yyyy-MM-dd'T'HH:mm.",
      lacks: letter && "YLwWFu".includes(letter) ? `date letter ${letter}` : undefined,
    });
  });
}

/** A locale's own way to write a date, a time or both, as Java's `DateFormat` styles give it. */
export function formatStyledDate(
  style: Pick<Intl.DateTimeFormatOptions, "dateStyle" | "timeStyle">,
  time: number,
  { timeZone, locale = "en" }: DateOptions = {},
): string {
  const wall = time + zoneOffset(time, timeZone) * 60_000;
  return new Intl.DateTimeFormat(locale, { ...style, timeZone: "UTC" }).format(wall).replaceAll("\u202f", " ");
}
