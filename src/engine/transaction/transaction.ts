import { existsSync, readdirSync, type Stats, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import type { Log } from "../../diagnostics/diagnostic.ts";
import { displayPath } from "../../diagnostics/display.ts";
import { compileSelectors, type Selector } from "../../formats/glob.ts";
import { F64Field, Flag, U32Field } from "../../kernel/entry-table.ts";
import type { ListedEntry } from "../../plan/outputs.ts";
import type { Plan } from "../../plan/plan.ts";
import { allInOrder, reading, withContext } from "../failures.ts";
import { StepFingerprints } from "../incremental/step-fingerprints.ts";
import { type ModuleState, UpToDateCheck } from "../incremental/up-to-date-check.ts";
import { type Archive, checkUnchanged, type OpenInput, readPreamble } from "../input/archives.ts";
import { fromDosTime } from "../input/dos-time.ts";
import { type Found, foundFile, walkFolder } from "../input/folder-walk.ts";
import { PUBLISHED } from "../input/sources.ts";
import type { PublishedArchive, Transaction, TransactionOptions } from "../options.ts";
import { DirectoryWriter } from "../output/write-directory.ts";
import { prepareZip } from "../output/write-zip.ts";
import { runPipeline } from "../pipeline.ts";
import { archivesOf, type Composition, newestTime } from "../stages/composition.ts";
import type { MemoryKind, Workspace } from "../workspace.ts";
import type { Written } from "./history-file.ts";
import { ModuleView } from "./module-view.ts";
import { OutputHistory, statusFrom } from "./output-history.ts";
import type { PendingArchive, PendingArchives } from "./pending-archives.ts";

/** The paths that this run's modules wrote outside their own folders, or into a build directory that they share. */
const SHARED_OUTPUTS: MemoryKind<true> = {};
const SHOWN_STRAYS = 10;

export class ModuleTransaction implements Transaction {
  step = "";
  readonly published: PublishedArchive[] = [];
  readonly #workspace: Workspace;
  readonly #pending: PendingArchives;
  readonly #options: TransactionOptions;
  readonly #log: Log;
  readonly #outputFolders: readonly string[];
  readonly #view: ModuleView;
  readonly #writing = new Set<Promise<void>>();
  readonly #inputs = new Set<OpenInput>();
  #loadedHistory: OutputHistory | undefined;
  #state: ModuleState | undefined;

  constructor(workspace: Workspace, pending: PendingArchives, options: TransactionOptions) {
    this.#workspace = workspace;
    this.#pending = pending;
    this.#options = options;
    this.#log = options.log ?? workspace.options.log;
    const { stateDirectory, outputFolders = stateDirectory === undefined ? [] : [dirname(stateDirectory)] } = options;
    this.#outputFolders = outputFolders.map((folder) => resolve(folder));
    this.#view = new ModuleView(pending, workspace.pool, this.#outputFolders[0], () => this.#history);
  }

  /** Read on first use, which is after `clean`. */
  get #history(): OutputHistory | undefined {
    const { stateDirectory, supersedes = () => false } = this.#options;
    if (stateDirectory === undefined) return undefined;
    this.#loadedHistory ??= new OutputHistory({
      stateDirectory: resolve(stateDirectory),
      outputFolders: this.#outputFolders,
      supersedes,
      startTime: this.#workspace.startTime,
      onShared: (path) => void this.#workspace.memory(SHARED_OUTPUTS).set(path, true),
    });
    return this.#loadedHistory;
  }

  write(plan: Plan): Promise<void> {
    const writing = this.#write({ ...plan, output: resolve(plan.output) }, this.step);
    this.#writing.add(writing);
    return writing.finally(() => this.#writing.delete(writing));
  }

  /** Undefined where nothing may be reused, or where an observer needs the entries. */
  #upToDateCheck(plan: Plan, step: string): UpToDateCheck | undefined {
    const workspace = this.#workspace;
    const { verify, observer, dryRun } = workspace.options;
    const history = workspace.cache && !verify && !observer && !dryRun ? this.#history : undefined;
    if (!history) return undefined;
    this.#state ??= {
      workspace,
      pending: this.#pending,
      history,
      fingerprints: new StepFingerprints(history.directory),
    };
    return UpToDateCheck.of(this.#state, step, plan);
  }

  async #write(plan: Plan, step: string): Promise<void> {
    const workspace = this.#workspace;
    workspace.options.signal?.throwIfAborted();
    const check = this.#upToDateCheck(plan, step);
    if (check && (await check.tryReuse(this))) return;
    const log = check?.watch(this.#log) ?? this.#log;
    const composition = await runPipeline(workspace, this.#view, plan, log);
    this.#warnOfStrays(this.#fromFilledFolders(composition), log);
    for (const input of [...archivesOf(composition), ...composition.nested]) this.#inputs.add(input);
    if (plan.format !== "directory") return this.#writeArchive(composition, step, check);
    const { observer, dryRun } = workspace.options;
    const lap = observer?.stopwatch?.();
    if (dryRun?.folders === false) return;
    const writer = new DirectoryWriter(workspace, composition);
    if (writer.targets.length === 0) return;
    await (this.#history?.recordAround(step, plan.output, writer.copies, () => writer.write()) ?? writer.write());
    this.#view.forget();
    check?.recordFolder(composition, writer.targets);
    lap?.("write");
  }

  #fromFilledFolders({ sources }: Composition): Found[] {
    const prefixes = this.#options.filledFolders?.map((folder) => folder + sep) ?? [];
    const overlaps = (folder: string): boolean =>
      prefixes.some((own) => own.startsWith(folder) || folder.startsWith(own));
    return sources.flatMap(({ layer, files = [] }) =>
      layer.kind === "folder" && overlaps(layer.path + sep)
        ? files.filter(({ name, path }) => !name.endsWith("/") && prefixes.some((prefix) => path.startsWith(prefix)))
        : [],
    );
  }

  warnOfStrays(files: readonly string[]): void {
    const found = files.map((file) => foundFile(file, file, statSync(file)));
    if (this.#options.filledFolders?.length) this.#warnOfStrays(found, this.#log);
  }

  #warnOfStrays(files: readonly Found[], log: Log): void {
    const shared = this.#workspace.memory(SHARED_OUTPUTS);
    const isStray = ({ path, size, time, changed }: Found): boolean =>
      !shared.has(path) &&
      !this.#pending.contentTimes.has(path) &&
      this.#history?.isStray(path, { size, time, changed, isDirectory: false }) === true;
    const strays = files.filter(isStray).map(({ path }) => displayPath(path));
    if (strays.length === 0) return;
    log.warn({
      code: "stray-files",
      message: "Another tool left these files, which a clean build would lack. They are used",
      notes: strays.slice(0, SHOWN_STRAYS),
      details: strays.slice(SHOWN_STRAYS),
      fix: "If they are from an earlier Maven or IDE build, build once with `clean`.",
    });
  }

  async #writeArchive(composition: Composition, step: string, check: UpToDateCheck | undefined): Promise<void> {
    const workspace = this.#workspace;
    const { plan } = composition;
    const lap = workspace.options.observer?.stopwatch?.();
    const time = newestTime(composition);
    this.#pending.contentTimes.set(plan.output, time);
    const prepare = plan.format === "zip" ? prepareZip : (await import("../output/prepare-tar.ts")).prepareTar;
    const prepared = await prepare(workspace, composition);
    const file = plan.output;
    const digest =
      workspace.cache && this.#history ? prepared.digest(this.#stamps(archivesOf(composition))) : undefined;
    const intact = this.#kept(file, digest);
    const { path, filled } = intact
      ? { path: file, filled: Promise.resolve() }
      : await this.#pending.fill(file, prepared);
    if (lap) filled.then(() => lap("write")).catch(() => {});
    const { format } = plan;
    const entries = composition.table.count;
    await this.#pending.add({ owner: this, step, format, entries, digest, file, path, filled });
    if (digest) check?.recordArchive(composition, { digest, entries, time });
    if (prepared.readsInputs) await filled;
  }

  /** A damaged archive and its sound replacement have the same entries, so only the files tell them apart. */
  #stamps(archives: readonly Archive[]): string {
    const foreign = archives.filter(({ file }) => !this.#pending.contentTimes.has(resolve(file)));
    return foreign.map(({ status }) => status.ctimeMs).join();
  }

  /** The earlier archive, if it has this content. It is not read, so `verify` never keeps it. */
  #kept(file: string, digest: string | undefined): Stats | undefined {
    return digest === undefined || this.#workspace.options.verify ? undefined : this.#history?.intact(file, digest);
  }

  async move(from: string, to: string): Promise<void> {
    const file = resolve(from);
    const earlier = this.published.find((archive) => archive.file === file);
    const waiting = this.#pending.get(file) ?? {
      owner: this,
      step: this.step,
      format: earlier?.format ?? "zip",
      entries: earlier?.entries ?? 0,
      digest: undefined,
      file,
      path: file,
      filled: Promise.resolve(),
    };
    await this.#pending.move(waiting, resolve(to));
    this.#workspace.options.observer?.moved(file, resolve(to));
  }

  locate(file: string): Promise<string> {
    return this.#view.locate(file);
  }

  exists(path: string): boolean {
    const absolute = resolve(path);
    if (this.#pending.get(absolute)) return true;
    const status = existsSync(absolute) && statSync(absolute);
    if (!status) return false;
    if (!this.#view.isStale(absolute, statusFrom(status))) return true;
    return status.isDirectory() && readdirSync(absolute).some((name) => this.exists(join(absolute, name)));
  }

  wrote(file: string): boolean {
    return this.#history?.current.has(resolve(file)) ?? false;
  }

  claim(files: readonly string[]): void {
    this.#view.forget();
    for (const file of files) this.#workspace.memory(PUBLISHED).delete(resolve(file));
    this.#history?.recordExisting(this.step, files);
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
      const time = fromDosTime(table.word(row, U32Field.dosTime));
      const [size, crc] = [table.wide(row, F64Field.size), table.word(row, U32Field.crc)];
      entries.push({ path, isDirectory: table.has(row, Flag.directory), size, time, crc });
    }
    return entries;
  }

  async readEntry(archive: string, name: string): Promise<Uint8Array | undefined> {
    const { kernel } = this.#workspace;
    const { table } = await this.#open(archive);
    const length = Buffer.byteLength(name);
    for (let row = 0; row < table.count; row++) {
      if (table.word(row, U32Field.nameLength) !== length || table.name(row) !== name) continue;
      return withContext(
        { input: () => ({ file: archive, entry: name }) },
        () => kernel.readEntries(table.pick([row]))[0],
      );
    }
    return undefined;
  }

  async readPreamble(archive: string): Promise<Uint8Array> {
    const opened = await this.#open(archive);
    return reading(archive, () => readPreamble(opened));
  }

  async publish(): Promise<void> {
    const all = this.#pending.ownedBy(this);
    await allInOrder(all.map(({ filled }) => filled));
    this.#workspace.options.signal?.throwIfAborted();
    for (const archive of this.#inputs) checkUnchanged(archive);
    this.#inputs.clear();
    this.#view.forget();
    if (this.#workspace.options.dryRun) {
      for (const waiting of all) this.#pending.setAside(waiting);
      return;
    }
    const steps = new Map<string, Written[]>();
    for (const waiting of all)
      steps.set(waiting.step, [...(steps.get(waiting.step) ?? []), await this.#publishOne(waiting)]);
    for (const [step, written] of steps) this.#history?.record(step, written);
  }

  async #publishOne(waiting: PendingArchive): Promise<Written> {
    const { file, format, entries, digest } = waiting;
    const kept = this.#kept(file, digest);
    const unchanged = kept !== undefined;
    if (unchanged) await this.#pending.drop(waiting);
    else this.#pending.publish(waiting);
    this.#pending.leftOver.delete(file);
    const status = kept ?? statSync(file);
    const { size, mtimeMs, ctimeMs } = status;
    this.#workspace.memory(PUBLISHED).set(file, status);
    this.published.push({ file, format, size, entries, unchanged });
    this.#workspace.options.observer?.published?.(file);
    return {
      path: file,
      kind: "archive",
      size,
      time: Math.floor(mtimeMs),
      digest,
      changed: digest === undefined ? undefined : ctimeMs,
    };
  }

  removeStale(isOver: (step: string) => boolean): void {
    this.#history?.removeStale(isOver);
  }

  rescan(): void {
    this.#view.forget();
    this.#workspace.memory(PUBLISHED).clear();
    this.#loadedHistory?.forgetIfDeleted();
  }

  async commit(): Promise<void> {
    await this.publish();
    if (this.#workspace.options.dryRun?.folders === false) return;
    this.#history?.removeStale();
    this.#state?.fingerprints.save();
    for (const file of this.#history?.keptArchives ?? []) this.#pending.leaveOver(file);
    // The engine keeps every transaction until the run ends.
    this.#loadedHistory = undefined;
    this.#state = undefined;
  }

  async discard(): Promise<void> {
    await Promise.allSettled(this.#writing);
    await Promise.allSettled(this.#pending.ownedBy(this).map((waiting) => this.#pending.drop(waiting)));
  }
}
