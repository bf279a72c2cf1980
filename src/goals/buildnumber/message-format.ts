import { BuildError } from "../../diagnostics/diagnostic.ts";
import { type DateOptions, formatJavaDate, formatStyledDate } from "../../formats/java-date.ts";

export type Argument = string | number | Date;

const TOKEN = /''|'((?:[^']|'')*)'?|\{(\d+)(?:,\s*(\w+)\s*(?:,((?:[^'}]|'[^']*')*))?)?\}|\{/g;
const NUMBER_PATTERN = /^([^#0,.]*)([#0,]+)([^#0,.%;]*)$/;

function isStyle(style: string): style is "short" | "medium" | "long" | "full" {
  return ["short", "medium", "long", "full"].includes(style);
}

function formatNumber(value: number, pattern: string, locale = "en"): string | undefined {
  if (pattern === "" || pattern.trim() === "integer") return value.toLocaleString(locale);
  const [, prefix = "", digits, suffix = ""] = NUMBER_PATTERN.exec(pattern) ?? [];
  if (digits === undefined) return undefined;
  const minimumIntegerDigits = Math.min(21, digits.replace(/[#,]/g, "").length || 1);
  const number = value.toLocaleString(locale, { minimumIntegerDigits, useGrouping: digits.includes(",") });
  return (prefix + number + suffix).replaceAll("'", "");
}

/** Undefined if the argument is not of that type, or the pattern is unknown. */
function formatArgument(value: Argument, type: string, pattern: string, options: DateOptions): string | undefined {
  if (typeof value === "string") return type === "" ? value : undefined;
  if (type === "number" || (type === "" && typeof value === "number")) {
    return typeof value === "number" ? formatNumber(value, pattern, options.locale) : undefined;
  }
  const time = Number(value);
  if (type === "") return formatStyledDate({ dateStyle: "short", timeStyle: "short" }, time, options);
  if (type !== "date" && type !== "time") return undefined;
  const style = pattern.trim().toLowerCase() || "medium";
  if (!isStyle(style)) return formatJavaDate(pattern, time, options);
  return formatStyledDate(type === "date" ? { dateStyle: style } : { timeStyle: style }, time, options);
}

/** Java's `MessageFormat`, for texts, whole numbers and dates. */
export function formatMessage(format: string, values: readonly Argument[], options: DateOptions): string {
  return format.replace(TOKEN, (token, quoted?: string, index?: string, type = "", pattern = "") => {
    if (token === "''") return "'";
    if (quoted !== undefined) return quoted.replaceAll("''", "'");
    const value = index === undefined ? undefined : (values[Number(index)] ?? null);
    if (value === null) return `{${index}}`;
    const text = value === undefined ? undefined : formatArgument(value, type.toLowerCase(), pattern, options);
    if (text !== undefined) return text;
    throw new BuildError({
      code: "setting-invalid",
      message: `Cannot apply ${token} in the format ${format}`,
      fix: "Use {0} for any item, {0,number,000} for a counter, and {0,date,yyyyMMdd} for the timestamp.",
      lacks: `format ${token}`,
    });
  });
}
