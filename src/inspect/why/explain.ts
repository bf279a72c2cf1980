import { statSync } from "node:fs";
import { join, posix } from "node:path";
import { looseSource, type Source } from "../../engine/input/sources.ts";
import type { Composition } from "../../engine/stages/composition.ts";
import { mergerFor } from "../../engine/stages/merge.ts";
import { findConflicts } from "../../engine/stages/overlaps.ts";
import type { Chosen } from "../../engine/stages/select.ts";
import { compileGlobs, type Selector } from "../../formats/glob.ts";
import { Flag, U32Field } from "../../kernel/entry-table.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { inputName, type Placement, Placer } from "../placement.ts";
import type { Query } from "./query.ts";

export type Fate = "from" | "shadows" | "merges" | "excluded" | "minimized" | "dropped";

/** What became of one input's copy of an entry. */
export interface Copy {
  readonly fate: Fate;
  readonly input: string;
  readonly notes: readonly string[];
}

/** One path of an output, and every copy that was meant for it. */
export interface Explanation {
  readonly path: string;
  readonly isPresent: boolean;
  readonly copies: readonly Copy[];
}

interface Candidate {
  /** Its position in the plan, or -1. */
  readonly layer: number;
  readonly source: Source;
  /** Inside its source. */
  readonly name: string;
  /** In the output, had it got there. */
  readonly path: string;
  /** Its row in the source, and in the layer's chosen table. */
  readonly origin?: number;
  readonly row?: number;
}

const ORDER: readonly Fate[] = ["from", "merges", "shadows", "dropped", "minimized", "excluded"];

function exclusion(selectors: readonly Selector[] = [], path: string): string | undefined {
  for (const { includes = [], excludes = [] } of selectors) {
    const pattern = excludes.find((exclude) => compileGlobs([exclude])(path));
    // Minimizing reads the dependencies that stay outside the jar through such a layer.
    if (pattern === "**") return "with everything else of this input";
    if (pattern !== undefined) return `by the pattern ${pattern}`;
    if (includes.length > 0 && !compileGlobs(includes)(path))
      return `matches none of the includes ${includes.join(", ")}`;
  }
  return undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Finds what one plan did with the entries that a query names. */
export class Explainer {
  readonly #kernel: Kernel;
  readonly #composition: Composition;
  readonly #placer: Placer;
  readonly #query: Query;

  constructor(kernel: Kernel, composition: Composition, query: Query) {
    this.#kernel = kernel;
    this.#composition = composition;
    this.#placer = new Placer(composition.plan);
    this.#query = query;
  }

  explain(): Explanation[] {
    const all = this.#composition.sources.flatMap((source, layer) => this.#candidates(source, layer));
    all.push(...this.#narrowedFiles());
    const asked = all.filter(
      ({ name, path }) => this.#query.matches(name) || (path !== name && this.#query.matches(path)),
    );
    return [...new Set(asked.map(({ path }) => path))].sort().flatMap((path) => {
      const explanation = this.#explainPath(
        path,
        all.filter((candidate) => candidate.path === path),
      );
      return explanation.copies.length > 0 ? [explanation] : [];
    });
  }

  #candidates(source: Source, layer: number): Candidate[] {
    const { table } = this.#composition.chosen[layer] as Chosen;
    const rows = new Map<number, number>();
    for (let row = 0; row < table.count; row++) rows.set(table.word(row, U32Field.origin), row);
    const candidates: Candidate[] = [];
    const unplaced = (name: string): string => this.#placer.place(source, name).path ?? name;
    for (let origin = 0; origin < source.table.count; origin++) {
      if (source.table.has(origin, Flag.directory)) continue;
      const [name, row] = [source.table.name(origin), rows.get(origin)];
      const path =
        row === undefined
          ? unplaced(name)
          : table.has(row, Flag.merged)
            ? this.#mergedPath(table.name(row))
            : table.name(row);
      candidates.push({ layer, source, name, path, origin, row });
    }
    // A folder is listed through its selectors, so what they left out has to be looked for.
    const { layer: folder } = source;
    if (source.archive || !("select" in folder) || !folder.select?.length) return candidates;
    const into = this.#placer.folderOf(source);
    const names = this.#query.paths.flatMap((path) =>
      into && path.startsWith(into) ? [path, path.slice(into.length)] : path,
    );
    for (const name of names) {
      if (!name.split("/").includes("..") && exclusion(folder.select, name) && isFile(join(folder.path, name)))
        candidates.push({ layer, source, name, path: unplaced(name) });
    }
    return candidates;
  }

  /** Single files, such as a war's libraries, that the goal took out of the plan. */
  #narrowedFiles(): Candidate[] {
    const { select, layers = [] } = this.#composition.plan.narrowed ?? {};
    return layers.flatMap((layer) => {
      if (layer.kind !== "file") return [];
      const source = looseSource(layer, layer.label ?? layer.path, []);
      const path = this.#placer.folderOf(source) + layer.name;
      return exclusion(select, path) ? [{ layer: -1, source, name: layer.name, path }] : [];
    });
  }

  /** A service file is named after a class, and its merger moves it with that class. */
  #mergedPath(path: string): string {
    const { plan, chosen } = this.#composition;
    if (path.endsWith(".class")) return path;
    const moved = posix.join(posix.dirname(path), this.#placer.relocator.className(posix.basename(path)));
    if (moved === path) return path;
    const isWritten = chosen.slice(plan.layers.length).some(({ table }) => {
      for (let row = 0; row < table.count; row++) if (table.name(row) === moved) return true;
      return false;
    });
    return isWritten ? moved : path;
  }

  #explainPath(path: string, candidates: readonly Candidate[]): Explanation {
    const { table, plan } = this.#composition;
    let row = 0;
    while (row < table.count && table.name(row) !== path) row++;
    const isPresent = row < table.count;
    const winner = candidates.find(
      ({ layer, origin }) =>
        isPresent && layer === table.word(row, U32Field.layer) && origin === table.word(row, U32Field.origin),
    );
    const copies = candidates.flatMap((candidate): Copy[] => {
      const { source, name, layer } = candidate;
      const input = inputName(source);
      if (layer >= plan.layers.length)
        return [{ fate: candidate === winner ? "from" : "shadows", input: `the merger "${input}"`, notes: [] }];
      const placement = this.#placer.place(source, name);
      const moves = describeMoves(candidate, placement);
      if (candidate === winner) return [{ fate: "from", input, notes: [...moves, ...describeEdits(candidate)] }];
      // One input may make several layers, each of which leaves the others' files out.
      const isTwin = (other: Candidate): boolean => other.name === name && other.source.label === source.label;
      if (candidate.row === undefined && candidates.some((other) => isTwin(other) && other.row !== undefined))
        return [];
      const [fate, reason] = this.#loss(candidate, placement, row, winner);
      return [{ fate, input, notes: [reason, ...moves].filter(Boolean) }];
    });
    const distinct = new Map(copies.map((copy) => [JSON.stringify(copy), copy]));
    return {
      path,
      isPresent,
      copies: [...distinct.values()].sort((a, b) => ORDER.indexOf(a.fate) - ORDER.indexOf(b.fate)),
    };
  }

  #loss(candidate: Candidate, placement: Placement, winnerRow: number, winner: Candidate | undefined): [Fate, string] {
    const { plan, chosen, sources } = this.#composition;
    const { source, name, path, layer, row } = candidate;
    if (row === undefined) {
      const own = exclusion("select" in source.layer ? source.layer.select : [], name);
      const unmapped =
        placement.path === undefined ? "by a name mapper, or since an earlier step supplies it" : undefined;
      return [
        "excluded",
        own ?? unmapped ?? exclusion(plan.narrowed?.select, path) ?? exclusion(plan.select, path) ?? "",
      ];
    }
    const { table } = chosen[layer] as Chosen;
    if (table.has(row, Flag.minimized)) return ["minimized", "no kept class refers to it"];
    const merger = table.has(row, Flag.merged) && mergerFor(plan, table.name(row));
    if (!merger) {
      const shadowed = Uint32Array.of(winnerRow, layer, row);
      const differs = findConflicts(this.#kernel, { ...this.#composition, shadowed }).length > 0;
      return ["shadows", differs ? "with other content" : "with the same content"];
    }
    const results = sources.slice(plan.layers.length);
    if (winner && results.includes(winner.source) && winner.source.label === merger.name) return ["merges", ""];
    const lowerCase = table.name(row).toLowerCase();
    const pattern = merger.paths.find((glob) => compileGlobs([glob.toLowerCase()])(lowerCase));
    return ["dropped", `by the merger "${merger.name}", which takes ${pattern ?? merger.paths.join(", ")}`];
  }
}

function describeMoves({ name, path }: Candidate, { isRenamed, relocation, path: placed }: Placement): string[] {
  if (name === path) return [];
  const rules = [
    isRenamed && "renamed by a name mapper",
    relocation && `moved by the relocation ${relocation.from} -> ${relocation.to}`,
    placed !== path && "renamed after the class that it names",
  ];
  return [[`there it is ${name}`, ...rules.filter(Boolean)].join(", ")];
}

function describeEdits({ source: { layer }, name }: Candidate): string[] {
  return [
    ...(layer.kind === "bytes" ? ["generated"] : []),
    ...(layer.filter?.accepts(name) ? ["filtered"] : []),
    ...(layer.rewrite?.accepts(name) ? ["rewritten, as for line endings"] : []),
  ];
}
