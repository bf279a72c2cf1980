import type { Goal } from "../goal.ts";
import type { Settings } from "../settings.ts";

const VERSION = /^(\d+)(?:\.(\d+)(?:\.(\d+))?)?(?:-(\d+)(.*)|[.-](.*)|.*)$/s;

/** Each number's property name and format setting. */
const NUMBERS = [
  ["majorVersion", "formatMajor"],
  ["minorVersion", "formatMinor"],
  ["incrementalVersion", "formatIncremental"],
  ["buildNumber", "formatBuildNumber"],
] as const;

function formatNumber(settings: Settings, name: string, value: bigint): string {
  return (settings.text(name) ?? "%02d").replace(/%(0?)(\d*)(.?)/g, (_, zero: string, width: string, kind: string) => {
    if (kind === "d" || kind === "s") return String(value).padStart(Number(width), zero || " ");
    throw settings.unsupported(name, `<${name}> holds a format that jarsmith does not know`, "Use one such as %03d.");
  });
}

export const parseVersion: Goal = {
  defaultPhase: "validate",
  supported: [
    ...NUMBERS.map(([, format]) => format),
    "versionString",
    "propertyPrefix",
    "formattedPropertyPrefix",
    "qualifierPrefix",
  ],
  async run({ settings, project }) {
    const version = settings.text("versionString", "versionString") ?? project.version;
    const prefix = settings.text("propertyPrefix") ?? "parsedVersion";
    const formattedPrefix = settings.text("formattedPropertyPrefix") ?? "formattedVersion";
    const parts = VERSION.exec(version);
    const numbers = NUMBERS.map((_, index) => BigInt(parts?.[index + 1] ?? 0));
    const qualifier = parts ? (parts[5] ?? parts[6] ?? "") : version;

    for (const [index, [name, format]] of NUMBERS.entries()) {
      const number = numbers[index] as bigint;
      const next = `next${name.charAt(0).toUpperCase()}${name.slice(1)}`;
      for (const [key, value] of [[name, number] as const, [next, number + 1n] as const]) {
        project.properties.set(`${prefix}.${key}`, String(value));
        project.properties.set(`${formattedPrefix}.${key}`, formatNumber(settings, format, value));
      }
    }
    const osgiQualifier = `${numbers[3] || ""}${qualifier.replaceAll(".", "_")}`;
    project.properties.set(`${prefix}.qualifier`, qualifier);
    project.properties.set(`${prefix}.qualifier?`, qualifier && (settings.text("qualifierPrefix") ?? "-") + qualifier);
    project.properties.set(
      `${prefix}.osgiVersion`,
      numbers.slice(0, 3).join(".") + (osgiQualifier && `.${osgiQualifier}`),
    );
  },
};
