import { displayPath } from "../diagnostics/display.ts";
import type { Source } from "../engine/input/sources.ts";
import { targetFolder } from "../engine/stages/select.ts";
import { type Relocation, Relocator } from "../formats/relocator.ts";
import type { Layer, Plan } from "../plan/plan.ts";

const VERSION_FOLDER = /^META-INF\/versions\/\d+\//;

export interface Placement {
  /** Undefined if a name mapper leaves the entry out. */
  readonly path: string | undefined;
  readonly isRenamed: boolean;
  readonly relocation?: Relocation;
}

export function inputName({ label }: Source): string {
  return displayPath(label);
}

/** Retraces for one file what `choose` does to a whole table, which keeps no record of the rule that applied. */
export class Placer {
  readonly relocator: Relocator;
  readonly #plan: Plan;

  constructor(plan: Plan) {
    this.#plan = plan;
    this.relocator = new Relocator(plan.relocations);
  }

  folderOf(source: Source): string {
    return targetFolder(this.#layerOf(source).into, this.#plan, source.label);
  }

  /** As it was before a goal narrowed it, so that what the goal left out still has a place. */
  #layerOf({ layer }: Source): Layer {
    if (!("rename" in layer) || !layer.rename) return layer;
    const isSame = (other: Layer): boolean =>
      other.kind === layer.kind && other.path === layer.path && other.select === layer.select;
    return this.#plan.narrowed?.layers.find(isSame) ?? layer;
  }

  place(source: Source, name: string): Placement {
    const layer = this.#layerOf(source);
    const renamed = "rename" in layer && layer.rename ? layer.rename(name, false) : name;
    if (!renamed) return { path: undefined, isRenamed: true };
    const prefix = (!this.#plan.mavenExact && VERSION_FOLDER.exec(renamed)?.[0]) || "";
    const suffix = renamed.endsWith(".class") ? ".class" : "";
    const stem = renamed.slice(prefix.length, renamed.length - suffix.length);
    const moved = this.relocator.move(stem, "path");
    return {
      path: this.folderOf(source) + prefix + (moved?.name ?? stem) + suffix,
      isRenamed: renamed !== name,
      relocation: moved && moved.name !== stem ? this.relocator.relocations[moved.rule] : undefined,
    };
  }
}
