import { resolve, sep } from "node:path";
import type { Diagnostic, Log } from "../diagnostics/diagnostic.ts";
import type { FolderListing } from "../kernel/kernel.ts";
import type { Layer, Plan } from "../plan/plan.ts";
import type { Composition } from "./compose.ts";
import { digest } from "./digest.ts";
import type { Ledger, Written } from "./ledger.ts";
import type { ArchiveFacts, Receipt, Receipts } from "./receipts.ts";
import { isAllSettled, isFolderLook, type Look, sight } from "./sightings.ts";
import type { WaitingRoom } from "./waiting-room.ts";
import type { Workspace } from "./workspace.ts";

/** In microseconds. */
const COST_OF_A_FOLDER = 100;

/** Where a module's plans are written. */
export interface Site {
  readonly workspace: Workspace;
  readonly room: WaitingRoom;
  readonly ledger: Ledger;
  readonly receipts: Receipts;
}

/** No receipt can say whether a function still does what it did. */
function holdsCode(part: Plan | Layer): boolean {
  return Object.values(part).some((value) => typeof value === "function");
}

function isDescribable(plan: Plan): boolean {
  if (plan.mergers?.length || holdsCode(plan)) return false;
  return plan.layers.every((layer) => !layer.rewrite && !holdsCode(layer) && (!layer.filter || layer.filter.recall));
}

/**
 * Spares one plan all reading, if the disk and the properties answer as they did when it was last carried out in full.
 * A plan that gave a message gets no receipt, so every build gives the same messages.
 */
export class Reuse {
  readonly #site: Site;
  readonly #step: string;
  readonly #id: string;
  readonly #plan: Plan;
  #gaveMessage = false;

  private constructor(site: Site, step: string, plan: Plan) {
    this.#site = site;
    this.#step = step;
    this.#id = site.receipts.nextId(step);
    this.#plan = plan;
  }

  /** Undefined if the plan rests on more than its own data, the disk and its filters' values. */
  static of(site: Site, step: string, plan: Plan): Reuse | undefined {
    const isDisguised = (path: string): boolean => site.ledger.hidesAnyIn(path) || site.room.get(path) !== undefined;
    const seesDiskAsItIs = (layer: Layer): boolean => layer.kind === "bytes" || !isDisguised(resolve(layer.path));
    return isDescribable(plan) && plan.layers.every(seesDiskAsItIs) ? new Reuse(site, step, plan) : undefined;
  }

  /** Takes what an earlier build wrote for the plan's output, if it can. `owner` will publish an archive. */
  async standsIn(owner: object): Promise<boolean> {
    const { ledger, room } = this.#site;
    const { output: file, format } = this.#plan;
    const step = this.#step;
    const result = await this.#provenResult();
    if (result === undefined) return false;
    if (typeof result === "string")
      return ledger.renew(
        step,
        file,
        result.split("\0").map((path) => file + sep + path),
      );
    const { entries, digest, time } = result;
    const earlier = ledger.intact(file, digest) ? file : ledger.find(digest);
    if (earlier === undefined) return false;
    const path = earlier === file ? file : room.copy(earlier, file);
    room.contentTimes.set(file, time);
    await room.add({ owner, step, format, entries, digest, file, path, filled: Promise.resolve() });
    return true;
  }

  /** What the plan came to before, if it would come to the same now. */
  async #provenResult(): Promise<Receipt["result"] | undefined> {
    const { receipts, workspace } = this.#site;
    const receipt = receipts.get(this.#id);
    if (!receipt) return undefined;
    const { output } = this.#plan;
    try {
      const { looks, result } = receipt;
      const folders = looks.filter(isFolderLook);
      const blame = { input: () => ({ file: output }) };
      const listing = await workspace.run("listFolders", [folders], folders.length * COST_OF_A_FOLDER, blame);
      const others = looks.slice(folders.length).map((look) => sight(workspace.kernel, look));
      return !this.#meetsArchives(looks) && this.#proof([listing, ...others], receipt) === receipt.proof
        ? result
        : undefined;
    } catch {
      // A folder is gone, a property is in a cycle or the receipt is damaged. The full way reports what matters.
      return undefined;
    }
  }

  /** The log to carry the plan out with. */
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

  issueForArchive(composition: Composition, facts: ArchiveFacts): void {
    this.#issue(composition, [], facts);
  }

  /** Files that were just written are not settled, so only a build that left the folder as it was gets a receipt. */
  issueForFolder(composition: Composition, targets: readonly Written[]): void {
    const { output } = this.#plan;
    const folders = [output, ...targets.flatMap(({ kind, path }) => (kind === "folder" ? path : []))];
    const looks = [output, ...folders.map((path) => ({ path, followLinks: false }))];
    this.#issue(composition, looks, targets.map(({ path }) => path.slice(output.length + 1)).join("\0"));
  }

  #issue({ sources }: Composition, ofOutput: readonly Look[], result: Receipt["result"]): void {
    const { receipts, workspace } = this.#site;
    const isSettled = (listing: FolderListing): boolean => isAllSettled(listing, workspace.startTime);
    const sightings = sources.flatMap((source) => source.sightings);
    if (this.#gaveMessage || !sightings.every(isSettled)) return;
    const keys = this.#plan.layers.map(({ filter }) => (filter ? filter.recall?.keys() : []));
    if (!keys.every((own) => own !== undefined)) return;
    try {
      for (const look of ofOutput) {
        const sighting = sight(workspace.kernel, look);
        if (!isSettled(sighting)) return;
        sightings.push(sighting);
      }
    } catch {
      // Someone else is changing the folder.
      return;
    }
    // Folders first, so that one call can answer for all of them.
    sightings.sort((a, b) => Number(isFolderLook(b.look)) - Number(isFolderLook(a.look)));
    const claims = { looks: sightings.map(({ look }) => look), keys, result };
    if (this.#meetsArchives(claims.looks)) return;
    receipts.set(this.#id, { proof: this.#proof(sightings, claims), ...claims });
  }

  /** A folder shows this run's archives as they will be, which the disk does not tell. */
  #meetsArchives(looks: readonly Look[]): boolean {
    return looks.some((look) => isFolderLook(look) && this.#site.room.folders.has(look.path));
  }

  #proof(answers: readonly FolderListing[], { looks, keys, result }: Omit<Receipt, "proof">): string {
    const { workspace, room } = this.#site;
    const { preamble } = this.#plan;
    const bytes = answers.map(
      ({ statuses }) => new Uint8Array(statuses.buffer, statuses.byteOffset, statuses.byteLength),
    );
    const layers = this.#plan.layers.map((layer, at) => {
      const filter = layer.filter?.recall?.describe(keys[at] ?? []);
      if (layer.kind === "folder") return { ...layer, filter };
      if (layer.kind !== "bytes") return { ...layer, filter, time: room.contentTimes.get(resolve(layer.path)) };
      bytes.push(layer.content);
      return { ...layer, filter, content: layer.content.length };
    });
    if (preamble) bytes.push(preamble);
    const plan = { ...this.#plan, layers, preamble: preamble?.length };
    const names = answers.map((answer) => answer.names).join("");
    const text = JSON.stringify([plan, workspace.levels(), looks, names, result]);
    return digest(workspace.kernel, [text, Buffer.concat(bytes)]);
  }
}
