import { existsSync, readdirSync, type Stats, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Log } from "../diagnostics/diagnostic.ts";
import { compileSelectors, type Selector } from "../formats/glob.ts";
import { Flag, Wide, Word } from "../kernel/entry-table.ts";
import type { ListedEntry } from "../plan/outputs.ts";
import type { Plan } from "../plan/plan.ts";
import { type Archive, checkUnchanged, type OpenInput, readPreamble } from "./archives.ts";
import { archivesOf, type Composition, newestTime } from "./compose.ts";
import { fromDosTime } from "./dos-time.ts";
import { allInOrder, blaming, reading } from "./failures.ts";
import { walkFolder } from "./folder-walk.ts";
import { Ledger, type Written } from "./ledger.ts";
import { ModuleView } from "./module-view.ts";
import type { PublishedArchive, Transaction, TransactionOptions } from "./options.ts";
import { produce } from "./produce.ts";
import { Receipts } from "./receipts.ts";
import { Reuse, type Site } from "./reuse.ts";
import { PUBLISHED } from "./sources.ts";
import type { Waiting, WaitingRoom } from "./waiting-room.ts";
import type { Workspace } from "./workspace.ts";
import { DirectoryWriter } from "./write-directory.ts";
import { prepareZip } from "./write-zip.ts";

export class ModuleTransaction implements Transaction {
  step = "";
  readonly published: PublishedArchive[] = [];
  readonly #workspace: Workspace;
  readonly #room: WaitingRoom;
  readonly #options: TransactionOptions;
  readonly #log: Log;
  readonly #view: ModuleView;
  readonly #writing = new Set<Promise<void>>();
  readonly #inputs = new Set<OpenInput>();
  #loadedLedger: Ledger | undefined;
  #site: Site | undefined;

  constructor(workspace: Workspace, room: WaitingRoom, options: TransactionOptions) {
    this.#workspace = workspace;
    this.#room = room;
    this.#options = options;
    this.#log = options.log ?? workspace.options.log;
    this.#view = new ModuleView(room, workspace.pool, options.stateDirectory, () => this.#ledger);
  }

  /** Read on first use, which is after `clean`. */
  get #ledger(): Ledger | undefined {
    const { stateDirectory, supersedes = () => false } = this.#options;
    if (stateDirectory !== undefined) this.#loadedLedger ??= new Ledger(resolve(stateDirectory), supersedes);
    return this.#loadedLedger;
  }

  write(plan: Plan): Promise<void> {
    const writing = this.#write({ ...plan, output: resolve(plan.output) }, this.step);
    this.#writing.add(writing);
    return writing.finally(() => this.#writing.delete(writing));
  }

  /** Undefined where nothing may be reused, or where someone wants to see the entries. */
  #reuseOf(plan: Plan, step: string): Reuse | undefined {
    const workspace = this.#workspace;
    const { verify, observer, dryRun } = workspace.options;
    const ledger = workspace.cache && !verify && !observer && !dryRun ? this.#ledger : undefined;
    if (!ledger) return undefined;
    this.#site ??= { workspace, room: this.#room, ledger, receipts: new Receipts(ledger.directory) };
    return Reuse.of(this.#site, step, plan);
  }

  async #write(plan: Plan, step: string): Promise<void> {
    const workspace = this.#workspace;
    workspace.options.signal?.throwIfAborted();
    const reuse = this.#reuseOf(plan, step);
    if (reuse && (await reuse.standsIn(this))) return;
    const composition = await produce(workspace, this.#view, plan, reuse?.watch(this.#log) ?? this.#log);
    for (const input of [...archivesOf(composition), ...composition.nested]) this.#inputs.add(input);
    if (plan.format !== "directory") return this.#writeArchive(composition, step, reuse);
    const { observer, dryRun } = workspace.options;
    const lap = observer?.stopwatch?.();
    if (dryRun?.folders === false) return;
    const writer = new DirectoryWriter(workspace, composition);
    if (writer.targets.length === 0) return;
    await (this.#ledger?.recordAround(step, plan.output, writer.targets, () => writer.write()) ?? writer.write());
    this.#view.forget();
    reuse?.issueForFolder(composition, writer.targets);
    lap?.("write");
  }

  async #writeArchive(composition: Composition, step: string, reuse: Reuse | undefined): Promise<void> {
    const workspace = this.#workspace;
    const { plan } = composition;
    const lap = workspace.options.observer?.stopwatch?.();
    const time = newestTime(composition);
    this.#room.contentTimes.set(plan.output, time);
    const prepare = plan.format === "zip" ? prepareZip : (await import("./prepare-tar.ts")).prepareTar;
    const prepared = await prepare(workspace, composition);
    const file = plan.output;
    const digest = workspace.cache && this.#ledger ? prepared.digest(this.#stamps(archivesOf(composition))) : undefined;
    const intact = this.#kept(file, digest);
    const { path, filled } = intact ? { path: file, filled: Promise.resolve() } : await this.#room.fill(file, prepared);
    if (lap) filled.then(() => lap("write")).catch(() => {});
    const { format } = plan;
    const entries = composition.table.count;
    await this.#room.add({ owner: this, step, format, entries, digest, file, path, filled });
    if (digest) reuse?.issueForArchive(composition, { digest, entries, time });
    if (prepared.readsInputs) await filled;
  }

  /** A damaged archive and its sound replacement have the same entries, so only the files tell them apart. */
  #stamps(archives: readonly Archive[]): string {
    const foreign = archives.filter(({ file }) => !this.#room.contentTimes.has(resolve(file)));
    return foreign.map(({ status }) => status.ctimeMs).join();
  }

  /** The earlier archive, if it has this content. It is not read, so `verify` cannot vouch for it. */
  #kept(file: string, digest: string | undefined): Stats | undefined {
    return digest === undefined || this.#workspace.options.verify ? undefined : this.#ledger?.intact(file, digest);
  }

  async move(from: string, to: string): Promise<void> {
    const file = resolve(from);
    const earlier = this.published.find((archive) => archive.file === file);
    const waiting = this.#room.get(file) ?? {
      owner: this,
      step: this.step,
      format: earlier?.format ?? "zip",
      entries: earlier?.entries ?? 0,
      digest: undefined,
      file,
      path: file,
      filled: Promise.resolve(),
    };
    await this.#room.move(waiting, resolve(to));
    this.#workspace.options.observer?.moved(file, resolve(to));
  }

  locate(file: string): Promise<string> {
    return this.#view.locate(file);
  }

  exists(path: string): boolean {
    const absolute = resolve(path);
    if (this.#room.get(absolute)) return true;
    const status = existsSync(absolute) && statSync(absolute);
    if (!status) return false;
    if (!this.#view.isStale(absolute, status.size, Math.floor(status.mtimeMs), status.isDirectory())) return true;
    return status.isDirectory() && readdirSync(absolute).some((name) => this.exists(join(absolute, name)));
  }

  wrote(file: string): boolean {
    return this.#ledger?.current.has(resolve(file)) ?? false;
  }

  claim(files: readonly string[]): void {
    this.#view.forget();
    for (const file of files) this.#workspace.memory(PUBLISHED).delete(resolve(file));
    this.#ledger?.recordExisting(this.step, files);
  }

  async listFolder(
    folder: string,
    select?: readonly Selector[],
    followSymlinks = true,
  ): Promise<readonly ListedEntry[]> {
    const { found } = await walkFolder(this.#workspace.kernel, this.#view, resolve(folder), select, followSymlinks);
    return found.map(({ name, size, time }) => {
      const isDirectory = name.endsWith("/");
      return { path: isDirectory ? name.slice(0, -1) : name, isDirectory, size, time };
    });
  }

  async #open(file: string): Promise<Archive> {
    const path = await this.locate(file);
    return this.#workspace.archives.open(
      file,
      path,
      reading(file, () => statSync(path)),
    );
  }

  async listArchive(archive: string, select?: readonly Selector[]): Promise<readonly ListedEntry[]> {
    const { table } = await this.#open(archive);
    const passes = compileSelectors(select);
    const entries: ListedEntry[] = [];
    for (let row = 0; row < table.count; row++) {
      const path = table.path(row);
      if (!passes(path)) continue;
      const time = fromDosTime(table.word(row, Word.dosTime));
      const [size, crc] = [table.wide(row, Wide.size), table.word(row, Word.crc)];
      entries.push({ path, isDirectory: table.has(row, Flag.directory), size, time, crc });
    }
    return entries;
  }

  async readEntry(archive: string, name: string): Promise<Uint8Array | undefined> {
    const { kernel } = this.#workspace;
    const { table } = await this.#open(archive);
    const length = Buffer.byteLength(name);
    for (let row = 0; row < table.count; row++) {
      if (table.word(row, Word.nameLength) !== length || table.name(row) !== name) continue;
      return blaming({ input: () => ({ file: archive, entry: name }) }, () => kernel.readEntries(table.pick([row]))[0]);
    }
    return undefined;
  }

  async readPreamble(archive: string): Promise<Uint8Array> {
    const opened = await this.#open(archive);
    return reading(archive, () => readPreamble(opened));
  }

  async publish(): Promise<void> {
    const all = this.#room.ownedBy(this);
    await allInOrder(all.map(({ filled }) => filled));
    this.#workspace.options.signal?.throwIfAborted();
    for (const archive of this.#inputs) checkUnchanged(archive);
    this.#inputs.clear();
    this.#view.forget();
    if (this.#workspace.options.dryRun) {
      for (const waiting of all) this.#room.setAside(waiting);
      return;
    }
    const steps = new Map<string, Written[]>();
    for (const waiting of all)
      steps.set(waiting.step, [...(steps.get(waiting.step) ?? []), await this.#publishOne(waiting)]);
    for (const [step, written] of steps) this.#ledger?.record(step, written);
  }

  async #publishOne(waiting: Waiting): Promise<Written> {
    const { file, format, entries, digest } = waiting;
    const kept = this.#kept(file, digest);
    const unchanged = kept !== undefined;
    if (unchanged) await this.#room.drop(waiting);
    else this.#room.publish(waiting);
    this.#room.leftOver.delete(file);
    const status = kept ?? statSync(file);
    const { size, mtimeMs } = status;
    this.#workspace.memory(PUBLISHED).set(file, status);
    this.published.push({ file, format, size, entries, unchanged });
    this.#workspace.options.observer?.published?.(file);
    return { path: file, kind: "archive", size, time: Math.floor(mtimeMs), digest };
  }

  removeStale(isOver: (step: string) => boolean): void {
    this.#ledger?.removeStale(isOver);
  }

  rescan(): void {
    this.#view.forget();
    this.#workspace.memory(PUBLISHED).clear();
    this.#loadedLedger?.forgetIfDeleted();
  }

  async commit(): Promise<void> {
    await this.publish();
    if (this.#workspace.options.dryRun?.folders === false) return;
    this.#ledger?.removeStale();
    this.#site?.receipts.save();
    for (const file of this.#ledger?.keptArchives ?? []) this.#room.leaveOver(file);
    // The engine keeps every transaction until the run ends.
    this.#loadedLedger = undefined;
    this.#site = undefined;
  }

  async discard(): Promise<void> {
    await Promise.allSettled(this.#writing);
    await Promise.allSettled(this.#room.ownedBy(this).map((waiting) => this.#room.drop(waiting)));
  }
}
