import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { BuildError, type Diagnostic, type Log } from "../../diagnostics/diagnostic.ts";
import { childText, type XmlElement } from "../../formats/xml-element.ts";
import { modifiedAt } from "../../fs/files.ts";
import { invalidPom } from "../model/elements.ts";
import type { Coordinates } from "../project.ts";
import { mapTogether, Tasks } from "../resolution/pending.ts";
import { compareVersions, isRange, parseRange } from "../resolution/version.ts";
import type { MavenRequest } from "../session.ts";
import type { UserSettings } from "../settings/user-settings.ts";
import type { Downloads } from "./downloads.ts";
import {
  artifactFolder,
  baseVersion,
  type FileCoordinates,
  isSnapshot,
  repositoryPath,
  versionFolder,
} from "./layout.ts";
import { LOCAL_METADATA } from "./local-repository.ts";
import { listedVersions, readVersioning, snapshotBuild } from "./metadata.ts";
import { type Policy, policyFor, publicUrl, type Remote, type Remotes } from "./remotes.ts";
import { isDue, lastChecked, metadataName } from "./update-checks.ts";

interface Listing {
  readonly versioning: XmlElement | undefined;
  /** Undefined for what was installed locally. */
  readonly remote?: Remote;
}

/** The local repository, and the remote ones behind it. A method that has to download throws `Pending`. */
export class Repositories {
  /** The versions that the reactor builds, by `groupId:artifactId`. */
  readonly #built = new Map<string, string[]>();
  readonly #settings: UserSettings;
  readonly #request: MavenRequest;
  readonly #log: Log;
  readonly #tasks = new Tasks<boolean>();
  readonly #listings = new Map<string, XmlElement | undefined>();
  #downloads: Promise<Downloads> | undefined;

  constructor(settings: UserSettings, request: MavenRequest, log: Log) {
    this.#settings = settings;
    this.#request = request;
    this.#log = log;
  }

  /** Makes a module of the reactor known. If it is `selected`, ranges may choose its version. */
  addModule({ groupId, artifactId, version }: Coordinates, selected: boolean): void {
    const name = `${groupId}:${artifactId}`;
    this.#built.set(name, [...(this.#built.get(name) ?? []), ...(selected ? [version] : [])]);
  }

  #localPath(file: FileCoordinates): string {
    const path = `${this.#settings.localRepository}/${repositoryPath(file)}`;
    return sep === "/" ? path : join(path);
  }

  /** Gives `read` the file's local path and resolved version, and downloads the file if `read` finds none there. */
  open<T>(
    wanted: FileCoordinates,
    remotes: Remotes,
    read: (path: string, version: string) => T | undefined,
  ): T | undefined {
    const snapshot = wanted.version.endsWith("SNAPSHOT") ? this.#newestBuild(wanted, remotes) : undefined;
    const file = snapshot ? { ...wanted, version: snapshot.version } : wanted;
    const path = this.#localPath(file);
    const found = read(path, file.version);
    if (found !== undefined || this.#settings.offline) return found;
    const sources = snapshot?.remote ? [snapshot.remote] : this.#serving(remotes, file.version);
    const key = [path, ...sources.map(({ url }) => url)].join("\n");
    const arrived = this.#tasks.result(key, async () => (await this.#network()).artifact(file, path, sources));
    return arrived ? read(path, file.version) : undefined;
  }

  locate(file: FileCoordinates, remotes: Remotes): { readonly path: string; readonly version: string } | undefined {
    return this.open(file, remotes, (path, version) => (existsSync(path) ? { path, version } : undefined));
  }

  /** The versions that a range, `LATEST` or `RELEASE` allows, the highest first. Any other version stands for itself. */
  candidates(wanted: Coordinates, remotes: Remotes): string[] {
    const { groupId, artifactId, version } = wanted;
    if (!isRange(version) && version !== "LATEST" && version !== "RELEASE") return [version];
    const range = isRange(version) ? parseRange(version) : undefined;
    if (isRange(version) && !range) {
      const fix = "Write it like [1.0,2.0), with the lower bound first.";
      throw invalidPom(`The version range ${version} of ${groupId}:${artifactId} is malformed`, undefined, fix);
    }
    if (range?.exact) return [range.exact];
    const policy = (remote: Remote): Policy | undefined => remote.releases ?? remote.snapshots;
    const listed = this.#metadata(artifactFolder(wanted), remotes, policy).flatMap(({ versioning, remote }) => {
      const named = range ? undefined : childText(versioning, version.toLowerCase());
      return (named ? [named] : listedVersions(versioning)).filter((item) => !remote || policyFor(remote, item));
    });
    return [...new Set([...(this.#built.get(`${groupId}:${artifactId}`) ?? []), ...listed])]
      .filter((item) => (range ? range.contains(item) : version === "LATEST" || !isSnapshot(item)))
      .sort((a, b) => compareVersions(b, a));
  }

  /** Says where something was looked for in vain. */
  missing(subject: string, { groupId, artifactId, version }: Coordinates, remotes: Remotes): Diagnostic {
    const { offline, localRepository } = this.#settings;
    const tried = offline ? [] : isRange(version) ? remotes.list : this.#serving(remotes, version);
    const places = tried.map(({ id, url, blocked }) => `${id} (${blocked ? "blocked" : publicUrl(url)})`);
    return {
      code: "dependency-missing",
      message: `${subject} was not found`,
      notes: [`Looked in ${[localRepository, ...places].join(", ")}`],
      fix: this.#built.has(`${groupId}:${artifactId}`)
        ? `This build has a module ${artifactId}. Check the version, or add -am if -pl left it out.`
        : `Check its coordinates, and ${offline ? "build once without offline mode" : "the repositories in the POM and in settings.xml"}.`,
    };
  }

  #serving(remotes: Remotes, version: string): Remote[] {
    return remotes.list.filter((remote) => policyFor(remote, version));
  }

  #newestBuild(file: FileCoordinates, remotes: Remotes): { version: string; remote?: Remote } | undefined {
    let newest: { version: string; updated: string; remote?: Remote } | undefined;
    for (const { versioning, remote } of this.#metadata(versionFolder(file), remotes, (item) => item.snapshots, true)) {
      const build = snapshotBuild(versioning, file);
      if (!build || baseVersion(build.version) !== file.version) continue;
      if (!newest || build.updated > newest.updated) newest = { ...build, remote };
    }
    return newest;
  }

  /** What each repository lists in a folder. With `favourInstalled`, a fresh install puts off the next check. */
  #metadata(
    folder: string,
    remotes: Remotes,
    policyOf: (remote: Remote) => Policy | undefined,
    favourInstalled = false,
  ): Listing[] {
    const local = join(this.#settings.localRepository, folder);
    const installed = join(local, LOCAL_METADATA);
    const listings = mapTogether(remotes.list, (remote): Listing[] => {
      const policy = policyOf(remote);
      if (!policy) return [];
      const file = join(local, metadataName(remote));
      if (!this.#listings.has(file) && !this.#settings.offline && !remote.blocked) {
        const checked = Math.max(lastChecked(file), favourInstalled ? modifiedAt(installed) : 0);
        if (this.#request.updateSnapshots || isDue(policy, checked)) {
          this.#tasks.result(file, () => this.#refresh(folder, file, remote, policy));
        }
      }
      return [{ versioning: this.#listing(file), remote }];
    });
    return [{ versioning: this.#listing(installed) }, ...listings.flat()];
  }

  #listing(file: string): XmlElement | undefined {
    if (!this.#listings.has(file)) this.#listings.set(file, readVersioning(file));
    return this.#listings.get(file);
  }

  async #refresh(folder: string, file: string, remote: Remote, policy: Policy): Promise<boolean> {
    try {
      return await (await this.#network()).metadata(folder, file, remote, policy);
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      this.#log.warn({ ...error.diagnostic, notes: ["The versions that are known locally are used."] });
      return false;
    }
  }

  #network(): Promise<Downloads> {
    this.#downloads ??= import("./downloads.ts").then(
      ({ Downloads }) => new Downloads(this.#settings, this.#log, this.#request.signal),
    );
    return this.#downloads;
  }
}
