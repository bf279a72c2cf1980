import { createHash } from "node:crypto";
import { setMaxListeners } from "node:events";
import { createWriteStream, mkdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { BuildError, type Log } from "../../diagnostics/diagnostic.ts";
import { copyAtomically, discard, unwritable, writeAtomically } from "../../fs/atomic-files.ts";
import { errorCode } from "../../fs/files.ts";
import { temporaryName } from "../../fs/temporary-names.ts";
import type { UserSettings } from "../settings/user-settings.ts";
import { baseVersion, type FileCoordinates, repositoryPath } from "./layout.ts";
import { localPath, recordOrigin } from "./local-repository.ts";
import { type Policy, policyFor, publicUrl, type Remote } from "./remotes.ts";
import { TransferError, Transport } from "./transport.ts";
import { recordCheck } from "./update-checks.ts";

const PARALLEL = 8;
const RETRY_DELAYS_MS = [200, 1000];
const CHECKSUMS = ["sha1", "md5"] as const;

type Digests = Readonly<Record<(typeof CHECKSUMS)[number], string>>;

/** Brings files into the local repository: verified, whole or not at all, and where Maven looks for them. */
export class Downloads {
  readonly #settings: UserSettings;
  readonly #log: Log;
  readonly #signal: AbortSignal | undefined;
  readonly #transport: Transport;
  readonly #queue: (() => void)[] = [];
  #started = 0;
  #finished = 0;

  constructor(settings: UserSettings, log: Log, signal: AbortSignal | undefined) {
    this.#settings = settings;
    this.#log = log;
    // Every open request listens, which is more than Node expects of one signal.
    this.#signal = signal && AbortSignal.any([signal]);
    if (this.#signal) setMaxListeners(0, this.#signal);
    this.#transport = new Transport(settings, this.#signal);
  }

  /** Tries each repository in turn. A failure counts only if no later one has the file. */
  async artifact(file: FileCoordinates, target: string, remotes: readonly Remote[]): Promise<boolean> {
    let failure: BuildError | undefined;
    for (const remote of remotes.filter(({ blocked }) => !blocked)) {
      try {
        const policy = policyFor(remote, file.version);
        if (!(await this.#download(remote, repositoryPath(file), target, policy?.checksum ?? ""))) continue;
        recordOrigin(target, remote.id);
        const version = baseVersion(file.version);
        // Maven also keeps the newest build of a snapshot under the plain name.
        if (version !== file.version)
          copyAtomically(target, localPath(this.#settings.localRepository, { ...file, version }));
        return true;
      } catch (error) {
        if (!(error instanceof BuildError)) throw error;
        failure ??= error;
      }
    }
    if (failure) throw failure;
    return false;
  }

  async metadata(folder: string, target: string, remote: Remote, policy: Policy): Promise<boolean> {
    const found = await this.#download(remote, `${folder}/maven-metadata.xml`, target, policy.checksum);
    if (!found) rmSync(target, { force: true });
    recordCheck(target, found);
    return found;
  }

  async #download(remote: Remote, path: string, target: string, checksumPolicy: string): Promise<boolean> {
    const busy = ++this.#started - this.#finished > PARALLEL;
    this.#log.progress("Downloading", this.#finished, this.#started);
    if (busy) await new Promise<void>((resume) => this.#queue.push(resume));
    try {
      for (let attempt = 0; ; attempt++) {
        const delay = RETRY_DELAYS_MS[attempt];
        try {
          return await this.#transfer(remote, path, target, checksumPolicy);
        } catch (error) {
          this.#signal?.throwIfAborted();
          if (!(error instanceof TransferError)) throw error;
          if (delay === undefined || !error.retryable) throw failed(remote, path, error);
          this.#log.debug(`Retrying ${path} from ${remote.id}: ${error.message}`);
          await sleep(Math.max(delay, error.retryAfterMs), undefined, { signal: this.#signal });
        }
      }
    } finally {
      this.#log.progress("Downloading", ++this.#finished, this.#started);
      this.#queue.shift()?.();
    }
  }

  async #transfer(remote: Remote, path: string, target: string, checksumPolicy: string): Promise<boolean> {
    const body = await this.#transport.open(remote, path);
    if (!body) return false;
    const temporary = temporaryName(dirname(target));
    try {
      const digests = await save(body, temporary);
      const verified =
        checksumPolicy === "ignore" ? undefined : await this.#verify(remote, path, digests, checksumPolicy);
      renameSync(temporary, target);
      if (verified) writeAtomically(`${target}.${verified}`, digests[verified]);
      this.#log.debug(`Downloaded ${path} from ${remote.id}`);
      return true;
    } catch (error) {
      if (error instanceof TransferError || error instanceof BuildError) throw error;
      throw unwritable(target, error);
    } finally {
      body.destroy();
      discard(temporary);
    }
  }

  /** The kind of checksum that matched, if any. */
  async #verify(remote: Remote, path: string, digests: Digests, policy: string): Promise<keyof Digests | undefined> {
    for (const kind of CHECKSUMS) {
      const published = await this.#transport.text(remote, `${path}.${kind}`);
      if (published === undefined) continue;
      // Some files hold the artifact's name too, before or after the digest.
      if (published.toLowerCase().includes(digests[kind])) return kind;
      const problem = `its ${kind} checksum is ${digests[kind]}, which is not the published one`;
      const fix =
        "If the repository is known to publish wrong checksums, give it <checksumPolicy>warn</checksumPolicy>.";
      if (policy !== "warn") throw new TransferError(problem, { retryable: true, fix });
      this.#log.warn({ code: "checksum-wrong", message: `${basename(path)} from ${remote.id}: ${problem}` });
      return undefined;
    }
    if (policy === "fail") throw new TransferError("the repository publishes no checksum for it");
    this.#log.notice({ code: "checksum-missing", message: `${remote.id} has no checksum for ${basename(path)}` });
    return undefined;
  }
}

async function save(body: Readable, file: string): Promise<Digests> {
  const [sha1, md5] = [createHash("sha1"), createHash("md5")];
  async function* hashed(): AsyncGenerator<Buffer> {
    try {
      for await (const chunk of body) {
        sha1.update(chunk);
        md5.update(chunk);
        yield chunk;
      }
    } catch (error) {
      throw new TransferError(`the transfer broke off (${errorCode(error)})`, { retryable: true });
    }
  }
  mkdirSync(dirname(file), { recursive: true });
  const output = createWriteStream(file);
  const closed = new Promise<void>((done) => output.once("close", () => done()));
  // Waiting for the close keeps a late open from creating the file again after it was removed.
  await pipeline(hashed, output).finally(() => closed);
  return { sha1: sha1.digest("hex"), md5: md5.digest("hex") };
}

function failed(remote: Remote, path: string, { message, fix, lacks }: TransferError): BuildError {
  const source = `${remote.id} (${publicUrl(remote.url)})`;
  return new BuildError({
    code: "download-failed",
    message: `Cannot download ${path} from ${source}: ${message}`,
    fix,
    lacks,
  });
}
