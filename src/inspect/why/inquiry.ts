import { statSync } from "node:fs";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { Observer } from "../../engine/observer.ts";
import { type Composition, sourceOf } from "../../engine/stages/composition.ts";
import type { Workspace } from "../../engine/workspace.ts";
import { Flag, U32Field } from "../../kernel/entry-table.ts";
import { inputName } from "../placement.ts";
import { Explainer, type Explanation } from "./explain.ts";
import type { Query } from "./query.ts";

export interface Answer {
  readonly output: string;
  readonly isFolder: boolean;
  readonly explanations: readonly Explanation[];
}

/** Applies one query to every plan of a run. */
export class Inquiry implements Observer {
  readonly #query: Query;
  readonly #answers = new Map<string, Answer>();
  /** The matching entries of each jar that is packed whole. */
  readonly #libraries = new Map<string, readonly string[]>();

  constructor(query: Query) {
    this.#query = query;
  }

  get hasSeenOutputs(): boolean {
    return this.#answers.size > 0;
  }

  /** Folders first, since archives are packed from them. */
  get answers(): Answer[] {
    const answers = [...this.#answers.values()].filter(({ explanations }) => explanations.length > 0);
    return answers.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || (a.output < b.output ? -1 : 1));
  }

  composed(composition: Composition, workspace: Workspace): void {
    const { output, format } = composition.plan;
    const isFolder = format === "directory";
    // Several plans may fill one folder, where a later archive replaces an earlier one.
    const earlier = (isFolder && this.#answers.get(output)?.explanations) || [];
    const own = new Explainer(workspace.kernel, composition, this.#query).explain();
    this.#answers.set(output, {
      output,
      isFolder,
      explanations: [...earlier, ...own, ...this.#inLibraries(composition, workspace)],
    });
  }

  moved(from: string, to: string): void {
    const answer = this.#answers.get(from);
    this.#answers.delete(from);
    if (answer) this.#answers.set(to, { ...answer, output: to });
  }

  #inLibraries(composition: Composition, workspace: Workspace): Explanation[] {
    const { table } = composition;
    const explanations: Explanation[] = [];
    for (let row = 0; row < table.count; row++) {
      if (table.has(row, Flag.directory | Flag.class) || !table.name(row).endsWith(".jar")) continue;
      const source = sourceOf(composition, row);
      const file = source.files?.[table.word(row, U32Field.origin)]?.path;
      for (const name of file ? this.#search(file, workspace) : []) {
        const copies = [{ fate: "from", input: inputName(source), notes: [] }] as const;
        explanations.push({ path: `${table.name(row)}!${name}`, isPresent: true, copies });
      }
    }
    return explanations;
  }

  #search(file: string, workspace: Workspace): readonly string[] {
    let names = this.#libraries.get(file);
    if (names) return names;
    try {
      const { table } = workspace.archives.open(file, file, statSync(file));
      names = Array.from({ length: table.count }, (_, row) => table.name(row)).filter((name) =>
        this.#query.matches(name),
      );
    } catch (error) {
      // The build packs it unopened, so it need not be a zip.
      if (!(error instanceof BuildError)) throw error;
      names = [];
    }
    this.#libraries.set(file, names);
    return names;
  }
}
