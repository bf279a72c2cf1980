import { resolve, sep } from "node:path";
import type { Diagnostic, Log } from "../diagnostics/diagnostic.ts";
import type { Layer, Plan } from "../plan/plan.ts";
import type { Composition } from "./compose.ts";
import { digest } from "./digest.ts";
import type { Ledger, Written } from "./ledger.ts";
import type { ArchiveFacts, Receipt, Receipts } from "./receipts.ts";
import { isAllSettled, type Look, type Sighting, sight } from "./sightings.ts";
import type { WaitingRoom } from "./waiting-room.ts";
import type { Workspace } from "./workspace.ts";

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
  /** The log to carry the plan out with. */
  readonly log: Log;
  readonly #site: Site;
  readonly #id: string;
  readonly #plan: Plan;
  #gaveMessage = false;

  private constructor(site: Site, id: string, plan: Plan, log: Log) {
    this.#site = site;
    this.#id = id;
    this.#plan = plan;
    const noting = (level: "warn" | "notice") => (diagnostic: Diagnostic) => {
      this.#gaveMessage = true;
      log[level](diagnostic);
    };
    this.log = {
      warn: noting("warn"),
      notice: noting("notice"),
      info: (line) => log.info(line),
      debug: (line) => log.debug(line),
      progress: (task, done, total) => log.progress(task, done, total),
    };
  }

  /** Undefined if the plan rests on more than its own data, the disk and its filters' values. */
  static of(site: Site, id: string, plan: Plan, log: Log): Reuse | undefined {
    const seesDiskAsItIs = (layer: Layer): boolean =>
      layer.kind === "bytes" || !(site.ledger.hidesAnyIn(resolve(layer.path)) || site.room.isMoving(layer.path));
    return isDescribable(plan) && plan.layers.every(seesDiskAsItIs) ? new Reuse(site, id, plan, log) : undefined;
  }

  /** The archive that is in place, if the plan would write the same. */
  archive(): ArchiveFacts | undefined {
    return this.#proven(({ result }) => {
      if (typeof result === "string") return undefined;
      return this.#site.ledger.intact(this.#plan.output, result.digest) && result;
    });
  }

  /** The paths that the plan would fill, if they have their content already. */
  paths(): string[] | undefined {
    const prefix = this.#plan.output + sep;
    return this.#proven(({ result }) =>
      typeof result === "string" ? result.split("\0").map((path) => prefix + path) : undefined,
    );
  }

  issueForArchive(composition: Composition, facts: ArchiveFacts): void {
    this.#issue(composition, [], facts);
  }

  /** Files that were just written are not settled, so only a build that left the folder as it was gets a receipt. */
  issueForFolder(composition: Composition, targets: readonly Written[]): void {
    const { output } = this.#plan;
    const folders = [output, ...targets.flatMap(({ kind, path }) => (kind === "folder" ? path : []))];
    const looks: Look[] = [[output, "self"], ...folders.map((folder): Look => [folder, "children-unfollowed"])];
    this.#issue(composition, looks, targets.map(({ path }) => path.slice(output.length + 1)).join("\0"));
  }

  #proven<T>(read: (receipt: Receipt) => T | undefined): T | undefined {
    const { receipts, workspace } = this.#site;
    const receipt = receipts.get(this.#id);
    try {
      const result = receipt && read(receipt);
      if (!receipt || !result || this.#meetsArchives(receipt.looks)) return undefined;
      const sightings = receipt.looks.map((look) => sight(workspace.kernel, look));
      return this.#proof(sightings, receipt) === receipt.proof ? result : undefined;
    } catch {
      // A folder is gone, a property is in a cycle or the receipt is damaged. The full way reports what matters.
      return undefined;
    }
  }

  #issue({ sources }: Composition, ofOutput: readonly Look[], result: Receipt["result"]): void {
    const { receipts, workspace } = this.#site;
    const isSettled = (sighting: Sighting): boolean => isAllSettled(sighting, workspace.startTime);
    const sightings = sources.flatMap((source) => source.sightings);
    if (this.#gaveMessage || !sightings.every(isSettled)) return;
    const keys = this.#plan.layers.map(({ filter }) => (filter ? filter.recall?.keys() : []));
    if (!keys.every((own) => own !== undefined)) return;
    try {
      for (const look of ofOutput) {
        sightings.push(sight(workspace.kernel, look));
        if (!isSettled(sightings.at(-1) as Sighting)) return;
      }
    } catch {
      return;
    }
    const claims = { looks: sightings.map(({ look }) => look), keys, result };
    if (!this.#meetsArchives(claims.looks))
      receipts.set(this.#id, { proof: this.#proof(sightings, claims), ...claims });
  }

  /** A folder shows this run's archives as they will be, which the disk does not tell. */
  #meetsArchives(looks: readonly Look[]): boolean {
    return looks.some(([path, at]) => at !== "self" && this.#site.room.folders.has(path));
  }

  #proof(sightings: readonly Sighting[], { looks, keys, result }: Omit<Receipt, "proof">): string {
    const { workspace, room } = this.#site;
    const { preamble } = this.#plan;
    const bytes = sightings.map(
      ({ statuses }) => new Uint8Array(statuses.buffer, statuses.byteOffset, statuses.byteLength),
    );
    const layers = this.#plan.layers.map((layer, at) => {
      const filter = layer.filter?.recall?.describe(keys[at] ?? []);
      if (layer.kind !== "bytes") return { ...layer, filter, time: room.contentTimes.get(resolve(layer.path)) };
      bytes.push(layer.content);
      return { ...layer, filter, content: layer.content.length };
    });
    if (preamble) bytes.push(preamble);
    const plan = { ...this.#plan, layers, preamble: preamble?.length };
    const names = sightings.map((sighting) => sighting.names);
    return digest(workspace.kernel, [JSON.stringify([plan, workspace.levels(), looks, names, result]), ...bytes]);
  }
}
