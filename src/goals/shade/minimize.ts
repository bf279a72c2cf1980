import type { Layer } from "../../plan/plan.ts";
import { artifactLabel } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import type { Input } from "./inputs.ts";
import { layerOf, readFrom } from "./layers.ts";

/** The entry points that are classes of the project. With none, all of its classes count. */
export async function knownEntryPoints(context: GoalContext, inputs: readonly Input[]): Promise<string[]> {
  const { settings, outputs, log } = context;
  const own = inputs.find((input) => input.origin === "project");
  const known: string[] = [];
  for (const name of settings.list("entryPoints")) {
    if (own && (await readFrom(outputs, own, `${name.replaceAll(".", "/")}.class`))) known.push(name);
    else {
      const message = `The entry point ${name} is not a class of this project, and keeps nothing`;
      const fix = "To keep a class of a dependency, name it in a filter's <includes>.";
      log.warn({ code: "entry-point-unknown", message, location: settings.block("entryPoints").location, fix });
    }
  }
  return known;
}

/** Dependencies that stay outside the jar add no entries, but what their classes use inside it must be kept. */
export async function unbundledLayers({ session, project }: GoalContext, inputs: readonly Input[]): Promise<Layer[]> {
  const bundled = new Set(inputs.map((input) => input.file));
  return (await session.dependencies(project, "runtime"))
    .filter((artifact) => artifact.onClassPath && !bundled.has(artifact.file))
    .map((artifact) => layerOf({ file: artifact.file, label: artifactLabel(artifact) }))
    .map((layer) => ({ ...layer, select: [{ excludes: ["**"] }], prune: {} }));
}
