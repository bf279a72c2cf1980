import { join } from "node:path";
import { loadSession } from "../../src/maven/load.ts";
import type { MavenRequest } from "../../src/maven/session.ts";
import { folder, type Tree } from "../support/files.ts";
import { recordingLog } from "../support/log.ts";

export type Flags = Partial<Omit<MavenRequest, "properties">> & { properties?: Record<string, string> };

/** Loads the project in `root`: offline unless told otherwise, with its own home and local repository. */
export async function loadAt(root: string, { properties = {}, env = {}, ...flags }: Flags = {}) {
  const log = recordingLog();
  const request: MavenRequest = {
    cwd: root,
    env: { HOME: join(root, ".home"), ...env },
    profiles: [],
    properties: new Map(Object.entries({ "maven.repo.local": join(root, ".repository"), ...properties })),
    projects: [],
    alsoMake: false,
    alsoMakeDependents: false,
    nonRecursive: false,
    offline: true,
    updateSnapshots: false,
    ...flags,
  };
  const session = await loadSession(request, log);
  return { root, session, log, project: session.projects.at(-1) };
}

export function load(tree: Tree, flags?: Flags) {
  return loadAt(folder(tree), flags);
}

/** The diagnostic that `work` fails with. */
export async function failure(work: Promise<unknown>) {
  const error = await work.then(
    () => new Error("It should have failed"),
    (thrown) => thrown,
  );
  if (!error.diagnostic) throw error;
  return error.diagnostic;
}

export function dependencies(...items: string[]) {
  return `<dependencies>${items.join("")}</dependencies>`;
}

export function managed(...items: string[]) {
  return `<dependencyManagement>${dependencies(...items)}</dependencyManagement>`;
}

export function exclusion(groupId: string, artifactId: string) {
  return `<exclusions><exclusion><groupId>${groupId}</groupId><artifactId>${artifactId}</artifactId></exclusion></exclusions>`;
}
