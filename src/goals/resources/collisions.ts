import { join } from "node:path";
import { isInside } from "../../fs/paths.ts";
import type { Project } from "../../maven/project.ts";
import type { FolderLayer } from "../../plan/plan.ts";
import type { GoalContext } from "../goal.ts";
import { oldProperty } from "../old-property.ts";
import { isBefore } from "../plugin-version.ts";

/** Which of two resources with one destination wins. `filtered` is the last filtered one, or else the first. */
export type Winner = "first" | "last" | "filtered";

export interface Copy {
  readonly output: string;
  readonly layers: readonly FolderLayer[];
}

const KEEPING_DETECTIONS = ["timestamp", "timestamp+content", "never"];
const DETECTIONS = [...KEEPING_DETECTIONS, "content", "always"];

/** What this run has copied so far, which gives the result that Maven's file time rule has in a clean build. */
const earlierCopies = new WeakMap<Project, Copy[]>();

export function collisionWinner(context: GoalContext): Winner {
  const { plugin, settings } = context;
  const overwrite = settings.flag("overwrite", false, oldProperty(context, "maven.resources.overwrite"));
  if (isBefore(plugin, "3.4.0")) return overwrite ? "last" : "filtered";
  const detection = settings.text("changeDetection")?.toLowerCase() ?? (overwrite ? "always" : "content");
  if (!DETECTIONS.includes(detection)) {
    throw settings.error("changeDetection", `<changeDetection> must be one of ${DETECTIONS.join(", ")}`);
  }
  if (detection === "always") return "last";
  return isBefore(plugin, "3.5.1") && !KEEPING_DETECTIONS.includes(detection) ? "last" : "first";
}

function outputName(layer: FolderLayer, path: string, isDirectory = false): string | undefined {
  return layer.rename ? layer.rename(path, isDirectory) : path;
}

function narrowed(layer: FolderLayer, keeps: (path: string, name: string) => boolean): FolderLayer {
  const rename = (path: string, isDirectory: boolean): string | undefined => {
    const name = outputName(layer, path, isDirectory);
    return name === undefined || isDirectory || keeps(path, name) ? name : undefined;
  };
  return { ...layer, rename };
}

async function takenPaths(context: GoalContext, output: string): Promise<Set<string>> {
  const taken = new Set<string>();
  for (const copy of earlierCopies.get(context.project) ?? []) {
    if (!isInside(copy.output, output) && !isInside(output, copy.output)) continue;
    for (const layer of copy.layers) {
      for (const { path, isDirectory } of await context.outputs.listFolder(layer.path, layer.select)) {
        const name = isDirectory ? undefined : outputName(layer, path);
        if (name !== undefined) taken.add(join(copy.output, layer.into ?? "", name));
      }
    }
  }
  return taken;
}

/** Reorders a copy's layers from the POM's order to the plan's, in which the first to hold a path is Maven's winner. */
export async function orderLayers(context: GoalContext, copy: Copy, winner: Winner): Promise<FolderLayer[]> {
  const taken = winner === "last" ? new Set<string>() : await takenPaths(context, copy.output);
  earlierCopies.set(context.project, [...(earlierCopies.get(context.project) ?? []), copy]);
  if (winner === "last") return copy.layers.toReversed();

  const overwrites = (layer: FolderLayer, path: string): boolean =>
    winner === "filtered" && layer.filter?.accepts(path) === true;
  const isFree = (layer: FolderLayer, name: string): boolean => !taken.has(join(copy.output, layer.into ?? "", name));
  const inOrder = copy.layers.map((layer) =>
    taken.size === 0 ? layer : narrowed(layer, (path, name) => overwrites(layer, path) || isFree(layer, name)),
  );
  const overwriting = copy.layers
    .slice(1)
    .filter((layer) => winner === "filtered" && layer.filter)
    .map((layer) => narrowed(layer, (path) => overwrites(layer, path)));
  return [...overwriting.reverse(), ...inOrder];
}
