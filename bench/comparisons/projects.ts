import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Peer } from "../inputs/peers.ts";
import type { WorkloadResult } from "../results.ts";
import { type Command, jarsmith, type KernelName, remove, type Sample } from "../runner.ts";
import { expectSameContent, filesBelow } from "./agreement.ts";
import { Checkout } from "./checkout.ts";
import { type Entrant, enter, hold, type Session } from "./comparison.ts";

export function totalSize(files: readonly string[]): number {
  return files.reduce((sum, file) => sum + statSync(file).size, 0);
}

export function folderSize(folder: string): number {
  return totalSize(filesBelow(folder).map((file) => join(folder, file)));
}

export function packageArguments({ options }: Session, repository: string | undefined): string[] {
  const local = repository === undefined ? [] : [`-Dmaven.repo.local=${repository}`];
  return ["package", "-q", "-B", "-o", "-DskipTests", ...local, ...options.mavenArguments];
}

/** Builds one Maven project with each tool. The last output of each waits in a folder of its name. */
export class ProjectComparison {
  readonly #session: Session;
  readonly #checkout: Checkout;
  readonly #arguments: readonly string[];
  readonly #outputs: string;

  constructor(session: Session, folder: string, repository?: string) {
    this.#session = session;
    this.#checkout = new Checkout(folder);
    this.#arguments = packageArguments(session, repository);
    this.#outputs = join(session.runner.scratch, "outputs");
  }

  async #cleanBuild(label: string, command: Command): Promise<Sample> {
    // As `clean` would, just before the build. A virtual machine may hand memory back that has been free for seconds.
    remove(join(this.#outputs, label));
    this.#checkout.clean();
    const sample = await this.#session.runner.time({ ...command, cwd: this.#checkout.folder });
    this.#checkout.harvest(join(this.#outputs, label));
    return sample;
  }

  #expectSame(expected: string, actual: string, what: string): Promise<void> {
    return expectSameContent(this.#session.runner, join(this.#outputs, expected), join(this.#outputs, actual), what);
  }

  #checked(label: string, check: string): Awaited<ReturnType<Entrant["check"]>> {
    return { check, outputBytes: folderSize(join(this.#outputs, label)) };
  }

  async clean(name: string, description: string, maven: Peer): Promise<WorkloadResult> {
    const build = (label: string, kernel: KernelName, ...flags: string[]): Promise<Sample> =>
      this.#cleanBuild(label, jarsmith([...this.#arguments, "--no-cache", ...flags], kernel));
    const threads = this.#arguments.some((word) => word.startsWith("-T")) ? [] : ["-T1C"];
    let mavenBuilt = false;
    const mavenEntry = await enter(
      this.#session,
      "maven",
      () => maven,
      (words) => ({
        run: async () => {
          const sample = await this.#cleanBuild("maven", { words: [...words, ...threads, ...this.#arguments] });
          mavenBuilt = true;
          return sample;
        },
        check: async () => this.#checked("maven", "The yardstick"),
      }),
    );
    let warm = false;
    const native: Entrant = {
      tool: "native",
      run: async () => {
        // The corrections change the output on purpose, so Maven's is compared with this build, which also warms up.
        if (!warm) await build("exact", "native", "--maven-exact");
        warm = true;
        return build("native", "native");
      },
      check: async () => {
        if (!mavenBuilt) return this.#checked("native", "Not compared: Maven did not run");
        await this.#expectSame("maven", "exact", "its output differs from Maven's");
        return this.#checked("native", "Same content as Maven's, with `--maven-exact`");
      },
    };
    const portable: Entrant = {
      tool: "portable",
      run: () => build("portable", "portable"),
      check: async () => {
        await this.#expectSame("native", "portable", "its output differs from the native kernel's");
        return this.#checked("portable", "Same content as the native kernel's");
      },
    };
    return hold(this.#session, name, description, [native, portable, ...mavenEntry]);
  }

  /** Follows `clean`, whose outputs and Maven time it takes over. */
  async rebuild(name: string, clean: WorkloadResult): Promise<WorkloadResult> {
    const { runner, options } = this.#session;
    const description = "A rebuild after one resource changed, against Maven's clean build";
    if (clean.tools.length === 0) return { ...clean, name, description };
    const resource = this.#checkout.firstResource();
    const original = readFileSync(resource, "utf8");
    const command = { ...jarsmith(this.#arguments), cwd: this.#checkout.folder };
    const editAndBuild = (edit: number): Promise<Sample> => {
      writeFileSync(resource, edit === 0 ? original : `${original}edit=${edit}\n`);
      return runner.time(command);
    };
    // The edits count down, so the last timed run has the original sources.
    let edit = options.runs.native;
    const native: Entrant = {
      tool: "native",
      run: async () => {
        if (edit === options.runs.native) await editAndBuild(edit);
        return editAndBuild(--edit);
      },
      check: async () => {
        this.#checkout.harvest(join(this.#outputs, "rebuilt"));
        await this.#expectSame("native", "rebuilt", "its output differs from a clean build's");
        return this.#checked("rebuilt", "Same content as a clean build's");
      },
    };
    const result = await hold(this.#session, name, description, [native]);
    const maven = result.tools.length > 0 ? clean.tools.filter(({ tool }) => tool === "maven") : [];
    return { ...result, tools: [...result.tools, ...maven], absent: clean.absent };
  }

  dispose(): void {
    for (const path of [this.#checkout.folder, this.#outputs, join(this.#session.runner.scratch, "cache")])
      remove(path);
  }
}
