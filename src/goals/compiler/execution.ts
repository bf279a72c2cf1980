import { existsSync, mkdirSync, rmSync, statSync } from "node:fs";
import { counted } from "../../diagnostics/counted.ts";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { isInside } from "../../fs/paths.ts";
import { FolderSnapshot, filesBelow } from "../../fs/walk.ts";
import type { GoalContext } from "../goal.ts";
import { requireJdk, type ToolResult } from "../jdk-tools.ts";
import { describeFailure, parseMessages } from "../tool-messages.ts";
import { FileFacts } from "./file-facts.ts";
import { type Compilation, inputsDigest } from "./inputs.ts";
import { Compilers, runJavac } from "./javac.ts";
import { compilerFlag, javacOptions, showsWarnings } from "./options.ts";
import { dateFiles, finishClasses, finishOf, mavenProducts, removeProducts } from "./products.ts";
import { type CompileRecord, readRecord, writeRecord } from "./record.ts";
import { searchPaths } from "./search-paths.ts";
import { newestSource, type SourceFile, type SourceSet } from "./source-set.ts";

/** One execution of the compiler, with what its last run left behind. */
export class Execution {
  readonly #context: GoalContext;
  readonly #set: SourceSet;
  readonly #recordFile: string;
  readonly #record: CompileRecord | undefined;
  readonly #facts: FileFacts;
  readonly #compilers: Compilers;

  constructor(context: GoalContext, set: SourceSet, recordFile: string) {
    this.#context = context;
    this.#set = set;
    this.#recordFile = recordFile;
    this.#record = readRecord(recordFile, context.project.basedir);
    this.#compilers = context.shared(Compilers.create);
    this.#facts = new FileFacts(this.#trustsRecord ? (this.#record?.facts ?? []) : [], this.#compilers.facts);
  }

  get #trustsRecord(): boolean {
    return !this.#context.options.noCache || this.#compilers.recorded.has(this.#recordFile);
  }

  get #earlierProducts(): string[] {
    return this.#record?.products.map(([file]) => file) ?? [];
  }

  get #filesOnDisk(): string[] {
    return filesBelow([this.#set.output, this.#set.generated]);
  }

  /** Keeps the classes as they stand. */
  skip(): void {
    this.#context.outputs.claim(this.#earlierProducts.filter((file) => existsSync(file)));
  }

  /** Removes what earlier runs wrote, when no source is left. */
  clear(): void {
    this.#removeEarlierProducts();
    rmSync(this.#recordFile, { force: true });
  }

  async compile(sources: readonly SourceFile[]): Promise<void> {
    const [context, set, record, facts] = [this.#context, this.#set, this.#record, this.#facts];
    const jdk = await requireJdk(context, "javac", "package the classes that are there with --no-compile");
    const paths = await searchPaths(context, set, sources);
    const finish = await finishOf(context, set, paths);
    const compilation = { set, sources, paths, jdk, finish, options: javacOptions(context, set, paths, jdk) };
    const inputs = (products: readonly string[]): Promise<string> =>
      inputsDigest(context, compilation, facts, new Set(products));

    if (record?.inputs && this.#trustsRecord && record.inputs === (await inputs(this.#earlierProducts))) {
      if (record.products.every(([file, content]) => facts.content(file) === content)) {
        context.log.debug(`The classes in ${set.output} are up to date`);
        dateFiles(this.#earlierProducts, newestSource(sources));
        if (facts.changed) this.#write({ ...record, facts: [...facts.used] });
        this.#context.outputs.claim(this.#earlierProducts);
        return;
      }
    }
    this.#removeEarlierProducts();
    this.#removeStaleFiles();
    // Taken before javac reads anything, so that an edit during the run is seen by the next build.
    await this.#run(compilation, await inputs([]));
  }

  async #run(compilation: Compilation, inputs: string): Promise<void> {
    const [context, set, facts] = [this.#context, this.#set, this.#facts];
    const { basedir } = context.project;
    const files = compilation.sources.filter(({ selected }) => selected).map(({ file }) => file);
    for (const folder of [set.output, set.generated]) mkdirSync(folder, { recursive: true });
    const before = new FolderSnapshot([set.output, set.generated]);
    this.#write({ basedir, products: [], bystanders: before.files, facts: [] });
    context.log.debug(`Compiling ${counted(files.length, "source file")} to ${set.output}`);
    const result = await runJavac(context, compilation.jdk, compilation.options, files);
    if (result.succeeded) finishClasses(compilation.finish, set, compilation.sources);
    const products = before.changedFiles();
    dateFiles(products, newestSource(compilation.sources));
    this.#write({
      basedir,
      inputs: result.succeeded ? inputs : undefined,
      products: products.map((file) => [file, facts.content(file)]),
      facts: [...facts.used],
    });
    this.#context.outputs.claim(products);
    this.#report(result);
    // javac finds these on its source path, so code may compile only thanks to them.
    if (isInside(context.project.build.directory, set.generated))
      context.outputs.warnOfStrays(filesBelow([set.generated]));
  }

  #report({ succeeded, output }: ToolResult): void {
    const { log, location } = this.#context;
    const messages = parseMessages(output);
    if (!succeeded) {
      const failure = describeFailure("compile-failed", messages, location);
      if (compilerFlag(this.#context, "failOnError", true)) throw new BuildError(failure);
      log.warn(failure);
      return;
    }
    for (const { kind, text, location } of messages) {
      // javac goes on after bytes that are not in the sources' encoding, though it calls them errors.
      const isShown = kind === "error" || (kind === "warning" && showsWarnings(this.#context));
      if (isShown) log.notice({ code: "compile-warning", message: text, location });
      else log.debug(text);
    }
  }

  #removeEarlierProducts(): void {
    const { project, outputs, session } = this.#context;
    const record = this.#record;
    const isDisposable = (file: string): boolean =>
      isInside(project.build.directory, file) || isInside(this.#set.output, file);
    const isFresh = (file: string): boolean =>
      (statSync(file, { throwIfNoEntry: false })?.ctimeMs ?? 0) >= session.startTime;
    // Another build's compiler may have replaced a class. A source outside the build directory may be the user's now.
    const isOurs = ([file, content]: readonly [string, string]): boolean =>
      (/\.(class|java)$/.test(file) && isDisposable(file) && !isFresh(file)) || this.#facts.content(file) === content;
    const files = record?.products.filter(isOurs).map(([file]) => file) ?? [];
    const bystanders = record?.bystanders && new Set(record.bystanders);
    const isUnfinished = (file: string): boolean => !bystanders?.has(file) && isDisposable(file) && !isFresh(file);
    const unfinished = bystanders ? this.#filesOnDisk.filter(isUnfinished) : [];
    const earlier = [
      ...files,
      ...unfinished,
      ...mavenProducts(this.#context, this.#set).filter((file) => !isFresh(file)),
    ];
    // An earlier step of this build may have supplied the same path.
    removeProducts(
      this.#set,
      earlier.filter((file) => !outputs.wrote(file)),
    );
  }

  /** javac reads its output folder, so stale files must go before it runs. */
  #removeStaleFiles(): void {
    const { outputs } = this.#context;
    const stale = this.#filesOnDisk.filter((file) => !outputs.exists(file));
    removeProducts(this.#set, stale);
  }

  #write(record: CompileRecord): void {
    writeRecord(this.#recordFile, record);
    this.#compilers.recorded.add(this.#recordFile);
  }
}
