// Maven's goals never remove what they wrote in an earlier build, so jarsmith records their files for them.
import { createHash } from "node:crypto";
import { lstatSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { isFolder } from "../../maven/files.ts";
import type { Project } from "../../maven/project.ts";
import { archiveFormat } from "../../plan/archive-names.ts";
import { type Run, stateDirectory } from "../run.ts";
import type { MirroredProject } from "./mirrored-project.ts";

const MAVEN_STEP = "/maven:";

/** Properties that differ from one run to the next, and reach no goal. */
const PLUMBING = /^(jarsmith\.bridge|maven\.ext\.class\.path)$/;

function filesBelow(roots: readonly string[], leftOut?: string): string[] {
  const files: string[] = [];
  const folders = new Set(roots.filter(isFolder));
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) files.push(path);
      else if (path !== leftOut) folders.add(path);
    }
  }
  return files;
}

/**
 * What decides which files Maven's goals write. While it stays the same, their own up-to-date checks apply.
 * When it changes, their earlier files are stale.
 */
export function goalInputs(run: Run, project: MirroredProject, userProperties: ReadonlyMap<string, string>): string {
  const given = [...userProperties].filter(([key]) => !PLUMBING.test(key)).sort();
  const sources = filesBelow([join(project.basedir, "src")]).sort();
  const parts = [project.modelText, [...project.properties].sort(), given, run.request.skipPlugins, sources];
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 16);
}

/** The name under which the files of Maven's goals in a phase are recorded. */
export function mavenStep(phase: string, inputs: string): string {
  return phase + MAVEN_STEP + inputs;
}

export function isMavenStep(name: string): boolean {
  return name.includes(MAVEN_STEP);
}

/** When each file in a module's output folders last changed. */
export class OutputSnapshot {
  readonly #project: Project;
  readonly #times: ReadonlyMap<string, number | undefined>;

  constructor(project: Project) {
    this.#project = project;
    const { directory, outputDirectory, testOutputDirectory } = project.build;
    const files = filesBelow([directory, outputDirectory, testOutputDirectory], stateDirectory(project));
    this.#times = new Map(files.map((file) => [file, lstatSync(file, { throwIfNoEntry: false })?.ctimeMs]));
  }

  /** The files that were written since. Finished archives are left out: they stay until they are replaced. */
  changedFiles(): string[] {
    const { build, artifact, attached } = this.#project;
    const isArchive = (file: string): boolean =>
      archiveFormat(file) !== undefined &&
      (dirname(file) === build.directory || [artifact, ...attached].some((item) => item?.file === file));
    const now = [...new OutputSnapshot(this.#project).#times];
    return now.filter(([file, time]) => this.#times.get(file) !== time && !isArchive(file)).map(([file]) => file);
  }
}
