// Maven's goals never remove what they wrote in an earlier build, so jarsmith records their files for them.
import { createHash } from "node:crypto";
import { dirname, join } from "node:path";
import { FolderSnapshot, filesBelow } from "../../fs/walk.ts";
import type { Project } from "../../maven/project.ts";
import { archiveFormat } from "../../plan/archive-names.ts";
import type { Run } from "../run.ts";
import type { MirroredProject } from "./mirrored-project.ts";

const MAVEN_STEP = "/maven:";

/** Properties that differ from one run to the next, and reach no goal. */
const PLUMBING = /^(jarsmith\.bridge|maven\.ext\.class\.path)$/;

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

export function snapshotOutputs({ build }: Project): FolderSnapshot {
  return new FolderSnapshot([build.directory, build.outputDirectory, build.testOutputDirectory]);
}

/** What Maven's goals wrote since `before`. Finished archives are left out: they stay until they are replaced. */
export function writtenSince(before: FolderSnapshot, { build, artifact, attached }: Project): string[] {
  const isArchive = (file: string): boolean =>
    archiveFormat(file) !== undefined &&
    (dirname(file) === build.directory || [artifact, ...attached].some((item) => item?.file === file));
  return before.changedFiles().filter((file) => !isArchive(file));
}
