import { cpSync, existsSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { BenchError } from "../results.ts";
import { remove } from "../runner.ts";

const ARCHIVE = /\.(jar|war|ear|zip|tar|tgz|tbz2|txz|tar\.(gz|bz2|xz|snappy))$/;

/** Links are copied as their content, so that no build writes through one into the original. */
export function copyProject(source: string, copy: string): void {
  if (!existsSync(join(source, "pom.xml"))) throw new BenchError(`There is no pom.xml in ${source}`);
  if (!relative(source, copy).startsWith("..")) throw new BenchError(`${source} holds the harness's own folder`);
  const isOutput = (path: string): boolean => basename(path) === "target" && existsSync(join(dirname(path), "pom.xml"));
  const filter = (path: string): boolean => existsSync(path) && (path === source || !isOutput(path));
  cpSync(source, copy, { recursive: true, dereference: true, preserveTimestamps: true, filter });
}

/** A project that all tools build in the same place. Whatever it did not hold at first is output. */
export class Checkout {
  readonly folder: string;
  readonly #sources = new Set<string>();

  constructor(folder: string) {
    this.folder = folder;
    for (const path of readdirSync(folder, { recursive: true, encoding: "utf8" })) this.#sources.add(path);
  }

  #outputs(prefix = ""): string[] {
    return readdirSync(join(this.folder, prefix), { withFileTypes: true }).flatMap((child) => {
      const path = join(prefix, child.name);
      if (!this.#sources.has(path)) return [path];
      return child.isDirectory() ? this.#outputs(path) : [];
    });
  }

  clean(): void {
    for (const path of this.#outputs()) remove(join(this.folder, path));
  }

  /** Moves the archives at the top of each build directory to `destination`, and cleans. */
  harvest(destination: string): void {
    remove(destination);
    const archives = this.#outputs()
      .flatMap((path) => [path, ...this.#children(path)])
      .filter((path) => ARCHIVE.test(path));
    if (archives.length === 0) throw new BenchError("it wrote no archive into a build directory of the project");
    for (const path of archives) {
      mkdirSync(dirname(join(destination, path)), { recursive: true });
      renameSync(join(this.folder, path), join(destination, path));
    }
    this.clean();
  }

  #children(path: string): string[] {
    if (!existsSync(`${join(this.folder, path)}/`)) return [];
    return readdirSync(join(this.folder, path)).map((name) => join(path, name));
  }

  firstResource(): string {
    const path = [...this.#sources].sort().find((source) => /src\/main\/.*\.properties$/.test(source));
    return join(this.folder, path as string);
  }
}
