import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import { FORMAT_BY_EXTENSION, JAR_EXTENSIONS } from "../../plan/archive-names.ts";
import type { Format } from "../../plan/plan.ts";
import type { GoalContext } from "../goal.ts";
import type { Section } from "./section.ts";

export interface AssemblyFormat {
  /** As written, which is also the file's extension and the artifact's type. */
  readonly name: string;
  readonly format: Format;
  /** Whether it gets a manifest. */
  readonly isJar: boolean;
}

const FORMATS = new Map<string, Format>([...FORMAT_BY_EXTENSION, ["dir", "directory"]]);

function formatNamed(name: string, location: Location | undefined): AssemblyFormat {
  const format = FORMATS.get(name);
  if (format) return { name, format, isJar: JAR_EXTENSIONS.includes(name) };
  const suggestion = nearest(name, FORMATS.keys());
  throw new BuildError({
    code: "descriptor-invalid",
    message: `Unknown assembly format "${name}"`,
    location,
    fix: `${suggestion ? `Did you mean ${suggestion}? ` : ""}The formats are ${[...FORMATS.keys()].join(", ")}.`,
    lacks: `format ${name}`,
  });
}

/** The plugin's `<formats>`, or else the descriptor's. */
export function readFormats({ settings }: GoalContext, assembly: Section): AssemblyFormat[] {
  const overrides = settings.list("formats").map((name) => formatNamed(name, settings.block("formats").location));
  if (overrides.length > 0) return overrides;
  const formats = assembly.sections("formats").map((item) => formatNamed(item.value, item.locate()));
  if (formats.length > 0) return formats;
  throw assembly.error("formats", "The assembly names no format", "Add <formats><format>zip</format></formats>.");
}
