import { join } from "node:path";
import type { Log } from "../diagnostics/diagnostic.ts";
import type { XmlElement } from "../formats/xml-element.ts";
import { loadSession } from "../maven/load.ts";
import { type Detail, PomFiles } from "../maven/model/pom-files.ts";
import type { Dependency, Project, ResolvedDependency } from "../maven/project.ts";
import type { MavenRequest, MavenSession } from "../maven/session.ts";
import type { Place } from "./place.ts";
import type { MavenConfig } from "./types.ts";

/** What the command line may say about repositories. */
export type RepositoryRequest = Pick<MavenRequest, "env" | "properties" | "signal"> &
  Partial<Pick<MavenRequest, "offline" | "updateSnapshots" | "settingsFile" | "profiles">>;

export interface Wanted {
  readonly coordinates: string;
  /** As group:artifact. */
  readonly exclusions: readonly string[];
  readonly place: Place;
}

/** Adds one in-memory POM to those on disk. */
class PomsWith extends PomFiles {
  readonly #pom: XmlElement;

  constructor(pom: XmlElement) {
    super();
    this.#pom = pom;
  }

  override read(file: string, detail: Detail): XmlElement | undefined {
    return file === this.#pom.file ? this.#pom : super.read(file, detail);
  }
}

/** A POM that holds the configuration's repositories and BOMs, so that they work exactly as in Maven. */
function standInPom({ repositories = {}, boms = [] }: MavenConfig, file: string): XmlElement {
  const element = (name: string, content: string | XmlElement[]): XmlElement => {
    const [text, children] = typeof content === "string" ? [content, []] : ["", content];
    return { name, attributes: {}, children, text, file, line: 0 };
  };
  const fields = (values: Record<string, string>): XmlElement[] =>
    Object.entries(values).map(([name, text]) => element(name, text));
  const imports = boms.map((bom) => {
    const [groupId = "", artifactId = "", version = ""] = bom.split(":");
    return element("dependency", fields({ groupId, artifactId, version, type: "pom", scope: "import" }));
  });
  const remotes = Object.entries(repositories).map(([id, url]) => element("repository", fields({ id, url })));
  return element("project", [
    ...fields({ modelVersion: "4.0.0", groupId: "jarsmith", artifactId: "config", version: "0", packaging: "pom" }),
    element("dependencyManagement", [element("dependencies", imports)]),
    element("repositories", remotes),
  ]);
}

/** Reads settings.xml and the BOMs. `place` is that of the `maven` block. */
export function openRepositories(
  config: MavenConfig,
  place: Place,
  request: RepositoryRequest,
  log: Log,
): Promise<MavenSession> {
  const { folder, file = join(folder, "jarsmith.config") } = place.origin;
  const local = config.localRepository && ([["maven.repo.local", place.resolve(config.localRepository)]] as const);
  const whole: MavenRequest = {
    ...request,
    cwd: folder,
    file,
    profiles: request.profiles ?? [],
    properties: new Map([...(local || []), ...request.properties]),
    projects: [],
    alsoMake: false,
    alsoMakeDependents: false,
    nonRecursive: true,
    offline: request.offline || (config.offline ?? false),
    updateSnapshots: request.updateSnapshots ?? false,
    settingsFile: request.settingsFile ?? (config.settings && place.resolve(config.settings)),
  };
  return loadSession(whole, log, new PomsWith(standInPom(config, file)));
}

function keyOf({ groupId, artifactId, type, classifier }: Dependency | ResolvedDependency): string {
  return [groupId, artifactId, type, classifier].join(":");
}

function toDependency({ coordinates, exclusions, place }: Wanted, management: readonly Dependency[]): Dependency {
  const [groupId = "", artifactId = "", ...rest] = coordinates.split(":");
  const given = rest.pop();
  const [type = "jar", classifier = ""] = rest;
  const names = { groupId, artifactId, type, classifier };
  const dependency: Dependency = { ...names, version: "", scope: "compile", optional: false, exclusions: [] };
  const managed = management.find((other) => keyOf(other) === keyOf(dependency));
  const version = given || managed?.version;
  if (!version) {
    throw place.error(`${coordinates} has no version`, "Write group:artifact:version, or list its BOM in maven.boms.");
  }
  const own = exclusions
    .map((text) => text.split(":"))
    .map(([groupId = "", artifactId = ""]) => ({ groupId, artifactId }));
  return { ...dependency, version, exclusions: [...own, ...(managed?.exclusions ?? [])], location: place.location };
}

/** Resolves all as one class path, with one version of each library, and gives each its part of it. */
export async function resolveTogether(
  session: MavenSession,
  wanted: readonly Wanted[],
): Promise<Map<Wanted, ResolvedDependency[]>> {
  const project = session.projects[0] as Project;
  const management = await session.managedDependencies(project);
  const roots = new Map<string, { readonly item: Wanted; readonly dependency: Dependency }>();
  for (const item of wanted) {
    const dependency = toDependency(item, management);
    const earlier = roots.get(keyOf(dependency))?.item;
    if (earlier) throw item.place.error(`${item.coordinates} is listed already, at ${earlier.place}`, "List it once.");
    roots.set(keyOf(dependency), { item, dependency });
  }
  const dependencies = Array.from(roots.values(), ({ dependency }) => dependency);
  const shares = new Map(wanted.map((item): [Wanted, ResolvedDependency[]] => [item, []]));
  const owners = new Map([...roots].map(([key, { item }]) => [key.split(":", 2).join(":"), item]));
  let owner = wanted[0] as Wanted;
  // The result lists each root, then its dependencies. A relocated root is grouped with the root before it.
  for (const resolved of await session.resolve(project, dependencies, true)) {
    const root = resolved.trail[0] ?? resolved;
    owner = roots.get(keyOf(root))?.item ?? owners.get(`${root.groupId}:${root.artifactId}`) ?? owner;
    const isWanted = resolved.trail.length === 0 ? resolved.type !== "pom" : resolved.onClassPath;
    if (isWanted) shares.get(owner)?.push(resolved);
  }
  return shares;
}
