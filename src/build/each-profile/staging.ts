import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import type { Engine } from "../../engine/engine.ts";
import type { Transaction } from "../../engine/options.ts";
import { isFolder } from "../../fs/files.ts";
import type { Project } from "../../maven/project.ts";
import { archiveFormat } from "../../plan/archive-names.ts";
import type { Diversion } from "../module-build.ts";
import type { ModuleOutputs } from "../module-outputs.ts";
import { historyOf, stateDirectory } from "../state-directory.ts";

/** `site-dev.war` for `site.war`. */
function profileFile(file: string, profile: string): string {
  const [, stem, extension] = /^(.+?)((?:\.tar)?\.[^.]*)?$/s.exec(basename(file)) ?? [];
  return join(dirname(file), `${stem}-${profile}${extension ?? ""}`);
}

/** An archive in a subfolder of the build directory is a part of something else, unless it is an artifact. */
function isProduct({ build, artifact, attached }: Project, file: string): boolean {
  const isNested = dirname(file).startsWith(build.directory + sep);
  return !isNested || [artifact, ...attached].some((candidate) => candidate?.file === file);
}

/**
 * Holds each profile's archives in the state folder until every profile has passed. A module that later ones read
 * keeps its plain names until its profile is done, and an earlier build's archive of that name is then put back.
 */
export class Staging {
  /** By staged path: the archive's final path and its module. */
  readonly #held = new Map<string, { readonly final: string; readonly project: Project }>();
  readonly #folders = new Set<string>();
  /** By file name without a profile that this profile overwrites: the backup of the earlier file. */
  readonly #borrowed = new Map<string, string>();
  /** By such a name: where its archive is staged once the profile is done. */
  readonly #holdLater = new Map<string, string>();
  /** By the name that the engine published in this profile: the final name. */
  #finalNames = new Map<string, string>();
  /** The modules in which Maven's goals may write archives under any name. */
  readonly #shared = new Set<Project>();
  readonly #profiles: readonly string[];
  #places = 0;

  constructor(profiles: readonly string[]) {
    this.#profiles = profiles;
  }

  divert(project: Project, profile: string, isReadLater: boolean): Diversion {
    const hold = (file: string): string => {
      const held = this.#newPlace(project, file);
      const final = profileFile(file, profile);
      this.#held.set(held, { final, project });
      this.#finalNames.set(file, final).set(held, final);
      return held;
    };
    const expectMaven = (): void => {
      if (this.#shared.has(project)) return;
      this.#shared.add(project);
      for (const file of this.#borrowNewcomers(project)) renameSync(file, this.#borrowed.get(file) as string);
    };
    const borrow = (archives: ReadonlySet<string>): void => {
      this.#borrowNewcomers(project);
      for (const file of archives) {
        if (this.#held.has(file) || this.#borrowed.has(file) || !isProduct(project, file)) continue;
        const earlier = this.#newPlace(project, file);
        if (existsSync(file)) cpSync(file, earlier, { preserveTimestamps: true });
        this.#borrowed.set(file, earlier);
      }
    };
    const afterLastStep = async (outputs: ModuleOutputs): Promise<void> => {
      this.#borrowNewcomers(project);
      // One of Maven's goals may have renamed or deleted an archive.
      const own = [...outputs.archives].filter((file) => isProduct(project, file) && outputs.exists(file));
      for (const file of new Set([...own, ...this.#plainArchives(project)])) {
        if (isReadLater || this.#borrowed.has(file)) this.#holdLater.set(file, hold(file));
        else await outputs.move(file, hold(file));
      }
    };
    return { expectMaven, beforePublish: borrow, afterLastStep };
  }

  /** Restores the files that the profile overwrote, also after a failure. Returns its archives' final names. */
  endProfile(): ReadonlyMap<string, string> {
    for (const project of this.#shared) this.#borrowNewcomers(project);
    this.#shared.clear();
    for (const [file, earlier] of this.#borrowed) {
      const held = this.#holdLater.get(file);
      if (held && existsSync(file)) renameSync(file, held);
      if (existsSync(earlier)) renameSync(earlier, file);
      else rmSync(file, { force: true });
    }
    this.#borrowed.clear();
    this.#holdLater.clear();
    const names = this.#finalNames;
    this.#finalNames = new Map();
    return names;
  }

  /** Ends the profile, and forgets its archives. */
  dropProfile(): void {
    for (const file of this.endProfile().keys()) this.#held.delete(file);
  }

  /** Through the engine, whose record keeps these archives out of what later builds gather by pattern. */
  async publish(engine: Engine): Promise<void> {
    const transactions = new Map<string, Transaction>();
    for (const [held, { final, project }] of this.#held) {
      const state = stateDirectory(project);
      const transaction = transactions.get(state) ?? engine.begin(historyOf(project));
      transactions.set(state, transaction);
      transaction.step = "package/each-profile";
      await transaction.move(held, final);
    }
    for (const transaction of transactions.values()) await transaction.commit();
  }

  remove(): void {
    for (const folder of this.#folders) rmSync(folder, { recursive: true, force: true });
  }

  /** The archives in a build directory that Maven shares, but for those that bear a profile's name. */
  #plainArchives(project: Project): string[] {
    const { directory } = project.build;
    if (!this.#shared.has(project) || !isFolder(directory)) return [];
    const isPlain = (name: string): boolean => !this.#profiles.some((profile) => name.includes(`-${profile}.`));
    return readdirSync(directory, { withFileTypes: true })
      .filter((entry) => entry.isFile() && archiveFormat(entry.name) && isPlain(entry.name))
      .map(({ name }) => join(directory, name));
  }

  #borrowNewcomers(project: Project): string[] {
    const files = this.#plainArchives(project).filter((file) => !this.#borrowed.has(file));
    for (const file of files) this.#borrowed.set(file, this.#newPlace(project, file));
    return files;
  }

  #newPlace(project: Project, file: string): string {
    const folder = join(stateDirectory(project), "profiles");
    if (!this.#folders.has(folder)) {
      // Removes what a killed run left.
      rmSync(folder, { recursive: true, force: true });
      this.#folders.add(folder);
    }
    mkdirSync(folder, { recursive: true });
    return join(folder, `${this.#places++}-${basename(file)}`);
  }
}
