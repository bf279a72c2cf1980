import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { replaceUnmappable } from "../filtering/file-text.ts";
import { parseFilterFile } from "../filtering/filter-files.ts";
import { checkDepth, checkValueLength, cycleError } from "../filtering/limits.ts";
import { charsetNamed, encode, LATIN1 } from "../formats/encodings.ts";
import { readProperties, unicodeEscapes, writeProperties } from "../formats/properties.ts";
import { readIfPresent } from "../fs/files.ts";
import type { Goal, GoalContext, Goals } from "./goal.ts";
import { isBefore } from "./plugin-version.ts";

function charsetOf({ settings }: GoalContext): string | undefined {
  const name = settings.text("encoding");
  return name === undefined ? undefined : charsetNamed(name, settings.block("encoding").location);
}

function filesToRead({ settings }: GoalContext): { path: string; setting: string }[] {
  const files = settings.list("files").map((name) => ({ path: settings.resolvePath(name), setting: "files" }));
  const urls = settings.list("urls").map((url) => {
    if (!url.startsWith("file:")) {
      throw settings.unsupported(
        "urls",
        "jarsmith reads properties only from file: URLs",
        "Keep the file in the project.",
      );
    }
    try {
      return {
        path: settings.resolvePath(url.startsWith("file:/") ? fileURLToPath(url) : url.slice(5)),
        setting: "urls",
      };
    } catch {
      const fix = "Write file:///ABSOLUTE or file:RELATIVE, or name the file in <files>.";
      throw settings.error("urls", "A file: URL in <urls> names a host or has a stray percent sign", fix);
    }
  });
  return [...files, ...urls];
}

/** Expands the references in every project property. Here the project's own beat `-D`, and the model is not seen. */
function resolveProperties({ project, session, settings, location }: GoalContext): void {
  const useDefaults = settings.flag("useDefaultValues", false);
  const resolved = new Map<string, string | undefined>();
  const chain: string[] = [];

  function resolve(key: string): string | undefined {
    if (resolved.has(key)) return resolved.get(key);
    if (chain.includes(key)) throw cycleError(chain, key, location);
    checkDepth(chain.length, key, location);
    chain.push(key);
    const raw = project.properties.get(key) ?? session.systemProperty(key);
    let length = 0;
    // Nothing closes an opener after the last brace, and not looking there keeps this linear.
    const end = (raw?.lastIndexOf("}") ?? -1) + 1;
    const head = raw?.slice(0, end).replace(/\$\{([^}]*)\}/g, (whole, reference: string) => {
      const colon = useDefaults ? reference.indexOf(":") : -1;
      const value = colon < 0 ? resolve(reference) : (resolve(reference.slice(0, colon)) ?? reference.slice(colon + 1));
      length += value?.length ?? 0;
      checkValueLength(length, key, location);
      return value ?? whole;
    });
    chain.pop();
    resolved.set(key, raw === undefined ? undefined : head + raw.slice(end));
    return resolved.get(key);
  }

  for (const [key, value] of project.properties) {
    if (value.includes("${")) project.properties.set(key, resolve(key) as string);
  }
}

function skipsLoading({ settings }: GoalContext): boolean {
  return settings.flag("skipLoadProperties", false, "prop.skipLoadProperties");
}

const read: Goal = {
  supported: ["files", "urls", "quiet", "keyPrefix", "override", "useDefaultValues", "skipLoadProperties", "encoding"],
  check(context) {
    if (!skipsLoading(context)) filesToRead(context);
  },
  async run(context) {
    const { settings, project, log } = context;
    if (skipsLoading(context)) return;
    const prefix = settings.text("keyPrefix") ?? "";
    const override = settings.flag("override", true);
    for (const { path, setting } of filesToRead(context)) {
      const bytes = readIfPresent(path);
      if (!bytes && settings.flag("quiet", false)) continue;
      if (!bytes) {
        const fix = "Create it, or set <quiet> to true to go on without it.";
        throw settings.error(setting, `The properties file ${path} does not exist`, fix);
      }
      const charset = charsetOf(context);
      const entries = charset
        ? readProperties(bytes, { file: path }, charset)
        : parseFilterFile(bytes, path, context.options.mavenExact, log).map(({ key, value }) => [key, value] as const);
      for (const [key, value] of new Map(entries)) {
        if (override || !project.properties.has(prefix + key)) project.properties.set(prefix + key, value);
      }
    }
    resolveProperties(context);
  },
};

/** Sorted and without a date, so that builds repeat. */
const write: Goal = {
  supported: ["outputFile", "encoding", "includedPropertyKeys", "excludedPropertyKeys"],
  async run(context) {
    const { settings, plugin, project, session } = context;
    const file = settings.resolvePath(settings.required("outputFile", "properties.outputFile"));
    const included = settings.list("includedPropertyKeys", "properties.includedPropertyKeys");
    const excluded = settings.list("excludedPropertyKeys", "properties.excludedPropertyKeys");
    const entries = [...project.properties]
      .filter(([key]) => (included.length === 0 || included.includes(key)) && !excluded.includes(key))
      .sort(([left], [right]) => (`${left}=` < `${right}=` ? -1 : 1))
      .map(([key, value]) => [key, session.systemProperty(key) ?? value] as const);
    const text = (isBefore(plugin, "1.2.0") ? "#Properties\n" : "") + writeProperties(entries, { unicode: true });
    const charset = charsetOf(context) ?? LATIN1;
    const content = encode(replaceUnmappable(text, charset, unicodeEscapes), charset);
    const layers = [{ kind: "bytes", name: basename(file), content } as const];
    await context.outputs.write({ output: dirname(file), format: "directory", layers });
  },
};

export const goals: Goals = {
  "read-project-properties": read,
  "write-project-properties": write,
  // It sets properties of Maven's own JVM after the build has taken its copy of them, so no packaging goal sees them.
  "set-system-properties": {
    defaultPhase: "initialize",
    supported: [],
    harmless: ["properties"],
    prefersMaven: true,
    run: async () => {},
  },
};
