import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { Declaration, Management } from "../model/declarations.ts";
import type { Coordinates, Dependency, Scope } from "../project.ts";
import { artifactType, describeCoordinates } from "../repositories/layout.ts";
import type { Remotes } from "../repositories/remotes.ts";
import { alongPath, type Catalog, type Conflict, describePath, type GraphNode, traits } from "./graph-node.ts";
import { Batch } from "./pending.ts";
import { settleScopes } from "./scopes.ts";
import { compareVersions, isRange, parseRange, type VersionRange } from "./version.ts";

const MAX_RELOCATIONS = 20;
const NO_NODES: readonly GraphNode[] = [];

/**
 * Maven's mediation: the nearest mention wins, then the first. Walking breadth first meets each winner before its
 * rivals, so the dependencies of losers are never read.
 */
export class Graph {
  readonly #root: Coordinates;
  readonly #management: Management | undefined;
  readonly #catalog: Catalog;
  /** These two only grow. A walk that learns something which it should have known earlier starts again. */
  readonly #ranges = new Map<string, Map<string, VersionRange>>();
  readonly #aliases = new Map<string, string>();
  #conflicts = new Map<string, Conflict>();
  #stale = false;

  constructor(root: Coordinates, management: Management | undefined, catalog: Catalog) {
    this.#root = root;
    this.#management = management;
    this.#catalog = catalog;
  }

  /** The winners in class path order. May throw `Pending`. */
  resolve(dependencies: readonly Dependency[], remotes: Remotes): GraphNode[] {
    let top: GraphNode[];
    do top = this.#walk(dependencies, remotes);
    while (this.#stale);
    const conflicts = [...this.#conflicts.values()];
    const unsolved = conflicts.find(({ winner }) => !winner);
    if (unsolved) throw this.#unsolvable(unsolved);
    settleScopes(conflicts);
    const order: GraphNode[] = [];
    const waiting = top.reverse();
    for (let node = waiting.pop(); node; node = waiting.pop()) {
      order.push(node);
      for (let index = node.children.length; index > 0; ) waiting.push(node.children[--index] as GraphNode);
    }
    return order;
  }

  #walk(dependencies: readonly Dependency[], remotes: Remotes): GraphNode[] {
    this.#conflicts = new Map();
    this.#stale = false;
    const batch = new Batch();
    const top = this.#admit(dependencies, undefined, remotes, batch);
    const queue = [...top];
    for (const node of queue) {
      if (this.#stale) break;
      if (!node.descriptor || traits(node.dependency).selfContained) continue;
      const contents = this.#guarded(batch, node.parent, node.dependency, node.descriptor.read);
      if (!contents) continue;
      node.problem = contents.problem;
      if (contents.dependencies.length === 0) continue;
      const inherited = node.parent?.exclusions;
      if (inherited?.length) node.exclusions = [...inherited, ...node.exclusions];
      node.children = this.#admit(contents.dependencies, node, contents.remotes(node.remotes), batch);
      for (const winner of node.children) queue.push(winner);
    }
    batch.finish();
    return top;
  }

  /** Records the mentions in one POM, and returns those that win. */
  #admit(
    dependencies: readonly Dependency[],
    parent: GraphNode | undefined,
    remotes: Remotes,
    batch: Batch,
  ): GraphNode[] {
    const winners: GraphNode[] = [];
    for (const declared of dependencies) {
      const node = this.#guarded(batch, parent, declared, () => this.#mention(declared, parent, remotes, 0, false));
      if (!node) continue;
      const id = this.#idOf(node.dependency);
      const earlier = this.#conflicts.get(id);
      const conflict = earlier ?? { mentions: [node], winner: undefined };
      if (earlier) earlier.mentions.push(node);
      else this.#conflicts.set(id, conflict);
      const { winner } = conflict;
      const { version } = node.dependency;
      // Within one POM the higher version wins.
      if (winner && (winner.parent !== parent || compareVersions(version, winner.dependency.version) <= 0)) continue;
      if (!this.#allows(id, version)) continue;
      if (winner) winners.splice(winners.indexOf(winner), 1);
      // The map keeps the order of winning, so that a parent's scope is settled before its children's.
      if (earlier && this.#conflicts.delete(id)) this.#conflicts.set(id, conflict);
      conflict.winner = node;
      winners.push(node);
    }
    return winners;
  }

  #guarded<T>(batch: Batch, parent: GraphNode | undefined, dependency: Dependency, step: () => T): T | undefined {
    try {
      return batch.attempt(step);
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      // While downloads are under way, this node may yet lose to one that is still unknown.
      if (batch.waiting) return undefined;
      throw new BuildError(alongPath(error.diagnostic, this.#root, parent, dependency));
    }
  }

  #mention(
    declared: Dependency,
    parent: GraphNode | undefined,
    remotes: Remotes,
    relocations: number,
    keepVersion: boolean,
  ): GraphNode | undefined {
    if (parent && !isPassedOn(declared, parent)) return undefined;
    const entry = this.#management?.find(declared.artifactId, (item) => sameFile(item, declared));
    const managed = entry && parent ? withManagement(declared, entry, keepVersion) : declared;
    const dependency = this.#withOneVersion(managed, remotes);
    const descriptor = dependency.systemPath ? undefined : this.#catalog.descriptor(dependency, remotes);
    if (descriptor?.movedTo) {
      const moved = { ...dependency, ...descriptor.movedTo };
      if (relocations >= MAX_RELOCATIONS) {
        const message = `The relocations of ${describeCoordinates(dependency)} form a cycle`;
        throw new BuildError({ code: "relocation-cycle", message });
      }
      const [from, to] = [this.#idOf(dependency), this.#idOf(moved)];
      if (from !== to) {
        this.#aliases.set(from, to);
        this.#stale ||= this.#conflicts.has(from);
      }
      return this.#mention(moved, parent, remotes, relocations + 1, traits(dependency).id === traits(moved).id);
    }
    return {
      dependency,
      parent,
      remotes,
      descriptor,
      scopeManaged: parent !== undefined && Boolean(entry?.scope),
      optionalManaged: parent !== undefined && entry?.optional !== undefined,
      children: NO_NODES,
      exclusions: entry?.exclusions.length ? [...dependency.exclusions, ...entry.exclusions] : dependency.exclusions,
      problem: undefined,
      scope: dependency.scope,
      optional: dependency.optional,
    };
  }

  #withOneVersion(dependency: Dependency, remotes: Remotes): Dependency {
    const wanted = dependency.version;
    if (!isRange(wanted) && wanted !== "LATEST" && wanted !== "RELEASE") return dependency;
    const candidates = this.#catalog.candidates(dependency, remotes);
    const id = this.#idOf(dependency);
    const range = parseRange(wanted);
    const ranges = this.#ranges.get(id) ?? new Map<string, VersionRange>();
    if (range && !ranges.has(wanted)) {
      this.#ranges.set(id, ranges.set(wanted, range));
      const winner = this.#conflicts.get(id)?.winner;
      if (winner && !range.contains(winner.dependency.version)) this.#stale = true;
    }
    return { ...dependency, version: candidates.find((item) => this.#allows(id, item)) ?? (candidates[0] as string) };
  }

  #allows(id: string, version: string): boolean {
    const ranges = this.#ranges.get(id);
    return !ranges || [...ranges.values()].every((range) => range.contains(version));
  }

  /** An artifact and the one that it was relocated to count as one. */
  #idOf(dependency: Dependency): string {
    let id = traits(dependency).id;
    for (let next = this.#aliases.get(id); next !== undefined; next = this.#aliases.get(id)) id = next;
    return id;
  }

  #unsolvable({ mentions }: Conflict): BuildError {
    const { dependency } = mentions[0] as GraphNode;
    const ranges = [...(this.#ranges.get(this.#idOf(dependency))?.keys() ?? [])].join(" and ");
    return new BuildError({
      code: "version-conflict",
      message: `No version of ${dependency.groupId}:${dependency.artifactId} is in ${ranges}`,
      location: dependency.location,
      notes: mentions.map((node) => describePath(this.#root, node.parent, node.dependency)),
      fix: "Choose one version in <dependencyManagement>.",
    });
  }
}

function isPassedOn({ groupId, artifactId }: Dependency, { exclusions }: GraphNode): boolean {
  return (
    exclusions.length === 0 ||
    !exclusions.some(
      (item) =>
        (item.artifactId === artifactId || item.artifactId === "*") &&
        (item.groupId === groupId || item.groupId === "*"),
    )
  );
}

function sameFile(entry: Declaration, dependency: Dependency): boolean {
  if (entry.groupId !== dependency.groupId) return false;
  const [type, wanted] = [artifactType(entry.type), traits(dependency)];
  return type.extension === wanted.extension && (entry.classifier || type.classifier) === wanted.classifier;
}

function withManagement(dependency: Dependency, entry: Declaration, keepVersion: boolean): Dependency {
  const scope = (entry.scope || dependency.scope) as Scope;
  return {
    ...dependency,
    version: (!keepVersion && entry.version) || dependency.version,
    scope,
    optional: entry.optional ?? dependency.optional,
    systemPath: scope === "system" ? (entry.systemPath ?? dependency.systemPath) : undefined,
  };
}
