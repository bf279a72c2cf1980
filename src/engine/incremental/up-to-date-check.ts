import { resolve, sep } from "node:path";
import type { Diagnostic, Log } from "../../diagnostics/diagnostic.ts";
import type { FolderListing } from "../../kernel/kernel.ts";
import type { Layer, Plan } from "../../plan/plan.ts";
import type { Composition } from "../stages/composition.ts";
import type { Written } from "../transaction/history-file.ts";
import type { OutputHistory } from "../transaction/output-history.ts";
import type { PendingArchives } from "../transaction/pending-archives.ts";
import type { Workspace } from "../workspace.ts";
import { digest } from "./digest.ts";
import { isAllSettled, isFolderQuery, type StatQuery, takeSnapshot } from "./file-snapshots.ts";
import type { ArchiveFacts, StepFingerprint, StepFingerprints } from "./step-fingerprints.ts";

/** In microseconds. */
const COST_OF_A_FOLDER = 100;

/** What the checks of one module share. */
export interface ModuleState {
  readonly workspace: Workspace;
  readonly pending: PendingArchives;
  readonly history: OutputHistory;
  readonly fingerprints: StepFingerprints;
}

/** A function cannot be fingerprinted. */
function holdsCode(part: Plan | Layer): boolean {
  return Object.values(part).some((value) => typeof value === "function");
}

function isDescribable(plan: Plan): boolean {
  if (plan.mergers?.length || holdsCode(plan)) return false;
  return plan.layers.every(
    (layer) => !layer.rewrite && !holdsCode(layer) && (!layer.filter || layer.filter.fingerprint),
  );
}

/**
 * Skips a plan whose files and properties are unchanged. A plan that gave a message gets no fingerprint, so every
 * build gives the same messages.
 */
export class UpToDateCheck {
  readonly #state: ModuleState;
  readonly #step: string;
  readonly #id: string;
  readonly #plan: Plan;
  #gaveMessage = false;

  private constructor(state: ModuleState, step: string, plan: Plan) {
    this.#state = state;
    this.#step = step;
    this.#id = state.fingerprints.nextId(step);
    this.#plan = plan;
  }

  /** Undefined if the plan depends on more than its own data, the disk and its filters' values. */
  static of(state: ModuleState, step: string, plan: Plan): UpToDateCheck | undefined {
    const differsFromDisk = (path: string): boolean =>
      state.history.hidesAnyIn(path) || state.pending.get(path) !== undefined;
    const seesDiskAsItIs = (layer: Layer): boolean => layer.kind === "bytes" || !differsFromDisk(resolve(layer.path));
    return isDescribable(plan) && plan.layers.every(seesDiskAsItIs) ? new UpToDateCheck(state, step, plan) : undefined;
  }

  /** Reuses an earlier build's output if it is up to date. `owner` will publish an archive. */
  async tryReuse(owner: object): Promise<boolean> {
    const { history, pending } = this.#state;
    const { output: file, format } = this.#plan;
    const step = this.#step;
    const result = await this.#earlierResult();
    if (result === undefined) return false;
    if (typeof result === "string")
      return history.renew(
        step,
        file,
        result.split("\0").map((path) => file + sep + path),
      );
    const { entries, digest, time } = result;
    const earlier = history.intact(file, digest) ? file : history.find(digest);
    if (earlier === undefined) return false;
    const path = earlier === file ? file : pending.copy(earlier, file);
    pending.contentTimes.set(file, time);
    await pending.add({ owner, step, format, entries, digest, file, path, filled: Promise.resolve() });
    return true;
  }

  /** The plan's earlier result, if its inputs are unchanged. */
  async #earlierResult(): Promise<StepFingerprint["result"] | undefined> {
    const { fingerprints, workspace } = this.#state;
    const fingerprint = fingerprints.get(this.#id);
    if (!fingerprint) return undefined;
    const { output } = this.#plan;
    try {
      const { queries, result } = fingerprint;
      const folders = queries.filter(isFolderQuery);
      const errorContext = { input: () => ({ file: output }) };
      const listing = await workspace.run("listFolders", [folders], folders.length * COST_OF_A_FOLDER, errorContext);
      const others = queries.slice(folders.length).map((query) => takeSnapshot(workspace.kernel, query));
      return !this.#meetsArchives(queries) && this.#hash([listing, ...others], fingerprint) === fingerprint.hash
        ? result
        : undefined;
    } catch {
      // A folder is gone, a property is in a cycle or the fingerprint is damaged. The plan runs, and reports it.
      return undefined;
    }
  }

  /** Wraps the log, to notice whether the plan gives a message. */
  watch(log: Log): Log {
    const noting = (level: "warn" | "notice") => (diagnostic: Diagnostic) => {
      this.#gaveMessage = true;
      log[level](diagnostic);
    };
    return {
      warn: noting("warn"),
      notice: noting("notice"),
      info: (line) => log.info(line),
      debug: (line) => log.debug(line),
      progress: (task, done, total) => log.progress(task, done, total),
    };
  }

  recordArchive(composition: Composition, facts: ArchiveFacts): void {
    this.#record(composition, [], facts);
  }

  /** Files that were just written are not settled, so only a build that left the folder as it was gets a fingerprint. */
  recordFolder(composition: Composition, targets: readonly Written[]): void {
    const { output } = this.#plan;
    const folders = [output, ...targets.flatMap(({ kind, path }) => (kind === "folder" ? path : []))];
    const queries = [output, ...folders.map((path) => ({ path, followLinks: false }))];
    this.#record(composition, queries, targets.map(({ path }) => path.slice(output.length + 1)).join("\0"));
  }

  #record({ sources }: Composition, ofOutput: readonly StatQuery[], result: StepFingerprint["result"]): void {
    const { fingerprints, workspace } = this.#state;
    const isSettled = (listing: FolderListing): boolean => isAllSettled(listing, workspace.startTime);
    const snapshots = sources.flatMap((source) => source.snapshots);
    if (this.#gaveMessage || !snapshots.every(isSettled)) return;
    const keys = this.#plan.layers.map(({ filter }) => (filter ? filter.fingerprint?.keys() : []));
    if (!keys.every((own) => own !== undefined)) return;
    try {
      for (const query of ofOutput) {
        const snapshot = takeSnapshot(workspace.kernel, query);
        if (!isSettled(snapshot)) return;
        snapshots.push(snapshot);
      }
    } catch {
      // Someone else is changing the folder.
      return;
    }
    // Folders first, so that one call can answer for all of them.
    snapshots.sort((a, b) => Number(isFolderQuery(b.query)) - Number(isFolderQuery(a.query)));
    const claims = { queries: snapshots.map(({ query }) => query), keys, result };
    if (this.#meetsArchives(claims.queries)) return;
    fingerprints.set(this.#id, { hash: this.#hash(snapshots, claims), ...claims });
  }

  /** Pending archives are not on disk, so their folders cannot be fingerprinted. */
  #meetsArchives(queries: readonly StatQuery[]): boolean {
    return queries.some((query) => isFolderQuery(query) && this.#state.pending.folders.has(query.path));
  }

  #hash(answers: readonly FolderListing[], { queries, keys, result }: Omit<StepFingerprint, "hash">): string {
    const { workspace, pending } = this.#state;
    const { preamble } = this.#plan;
    const bytes = answers.map(
      ({ statuses }) => new Uint8Array(statuses.buffer, statuses.byteOffset, statuses.byteLength),
    );
    const layers = this.#plan.layers.map((layer, at) => {
      const filter = layer.filter?.fingerprint?.describe(keys[at] ?? []);
      if (layer.kind === "folder") return { ...layer, filter };
      if (layer.kind !== "bytes") return { ...layer, filter, time: pending.contentTimes.get(resolve(layer.path)) };
      bytes.push(layer.content);
      return { ...layer, filter, content: layer.content.length };
    });
    if (preamble) bytes.push(preamble);
    const plan = { ...this.#plan, layers, preamble: preamble?.length };
    const names = answers.map((answer) => answer.names).join("");
    const text = JSON.stringify([plan, workspace.levels(), queries, names, result]);
    return digest(workspace.kernel, [text, Buffer.concat(bytes)]);
  }
}
