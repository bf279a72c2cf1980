import type { Selector } from "../../formats/glob.ts";
import type { Settings } from "../settings.ts";
import { type Identity, matchesPattern } from "./artifact-pattern.ts";

export interface Filter {
  readonly artifact: string;
  readonly selector: Selector;
  /** Minimizing keeps the classes that these name, even where they do not narrow the selection. */
  readonly includes: readonly string[];
}

export function readFilters(settings: Settings): Filter[] {
  return settings.blocks("filters").map((filter) => {
    filter.allow(["artifact", "includes", "excludes", "excludeDefaults"]);
    const [includes, excludes] = [filter.list("includes"), filter.list("excludes")];
    const selector = filter.flag("excludeDefaults", true) ? { includes, excludes } : { excludes };
    return { artifact: filter.text("artifact") ?? "", selector, includes };
  });
}

export function filtersOf(filters: readonly Filter[], artifact: Identity | undefined): Filter[] {
  return artifact ? filters.filter((filter) => matchesPattern(filter.artifact, artifact)) : [];
}
