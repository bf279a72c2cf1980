import { join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { decodeText } from "../../formats/encodings.ts";
import { readProperties } from "../../formats/properties.ts";
import { readIfPresent } from "../../fs/files.ts";
import type { GoalContext } from "../goal.ts";

type Entries = Iterable<readonly [string, string | undefined]>;

/** Deep enough for any settings, and an end to references that go in circles. */
const MAX_DEPTH = 10;

/** Spring reads `key-name`, `keyName` and `KEY_NAME` alike. */
function relaxed(key: string): string {
  return key.toLowerCase().replace(/[-_.]/g, "");
}

function flatten(key: string, value: unknown): [string, string][] {
  if (!(value instanceof Map)) return [[key, String(value ?? "")]];
  return [...value].flatMap(([name, item]) => flatten(key ? `${key}.${name}` : String(name), item));
}

function readYaml(bytes: Uint8Array, file: string, profiles: readonly string[]): Entries {
  // Maven's own placeholders, such as @project.version@, are not YAML until they are filtered.
  const text = decodeText(bytes).replace(/(:[ \t]+)(@[\w.-]+@)/g, '$1"$2"');
  const { parseAllDocuments } = require("yaml") as typeof import("yaml");
  return parseAllDocuments(text, { schema: "failsafe", uniqueKeys: false }).flatMap((document) => {
    const [error] = document.errors;
    if (error) {
      throw new BuildError({
        code: "yaml-invalid",
        message: `Cannot read jasypt's settings from this file: it is not valid YAML (${error.code})`,
        location: { file, line: error.linePos?.[0].line },
      });
    }
    const entries = new Map(flatten("", document.toJS({ mapAsMap: true })));
    const only = entries.get("spring.config.activate.on-profile") ?? entries.get("spring.profiles");
    return only === undefined || only.split(",").some((name) => profiles.includes(name.trim())) ? [...entries] : [];
  });
}

/** The settings that the plugin's Spring context sees: `-D`, then variables, then the application's own files. */
export function springEnvironment({ session, project }: GoalContext): (key: string) => string | undefined {
  const given = new Map<string, string>();
  const fromFiles = new Map<string, string>();
  const put = (target: Map<string, string>, entries: Entries): void => {
    for (const [key, value] of entries) if (value !== undefined) target.set(relaxed(key), value);
  };

  function get(key: string, depth = 0): string | undefined {
    const value = given.get(relaxed(key));
    if (value !== undefined || depth > MAX_DEPTH) return value;
    return fromFiles
      .get(relaxed(key))
      ?.replace(
        /^\$\{([^:}]*)(?::([^}]*))?\}$/,
        (_, name: string, fallback?: string) => get(name, depth + 1) ?? fallback ?? "",
      );
  }

  function load(name: string, profiles: readonly string[]): void {
    for (const extension of ["yaml", "yml", "properties"]) {
      const file = join(project.basedir, "src/main/resources", `${name}.${extension}`);
      const bytes = readIfPresent(file);
      if (!bytes) continue;
      put(fromFiles, extension === "properties" ? readProperties(bytes, { file }) : readYaml(bytes, file, profiles));
    }
  }

  put(given, Object.entries(session.request.env));
  put(given, session.request.properties);
  load("application", []);
  const profiles = get("spring.profiles.active")?.split(/\s*,\s*/) ?? [];
  if (profiles.length > 0) load("application", profiles);
  for (const profile of profiles) load(`application-${profile}`, profiles);
  return (key) => get(key) || undefined;
}
