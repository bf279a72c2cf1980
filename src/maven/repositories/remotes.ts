import { child, childText, type XmlElement } from "../../formats/xml-element.ts";
import { isTrue } from "../model/elements.ts";
import { isSnapshot } from "./layout.ts";

export interface Policy {
  /** `always`, `daily`, `never` or `interval:MINUTES`. */
  readonly update: string;
  /** `fail`, `warn`, `ignore`, or empty. */
  readonly checksum: string;
}

/** A repository to download from, after mirrors are applied. A kind of version without a policy is not served. */
export interface Remote {
  readonly id: string;
  readonly url: string;
  readonly releases: Policy | undefined;
  readonly snapshots: Policy | undefined;
  readonly blocked: boolean;
}

/** The repositories that are known at some point of the graph. Only a download makes it work them out. */
export class Remotes {
  readonly #declare: () => readonly XmlElement[];
  readonly #mirrors: readonly XmlElement[];
  #declared: readonly XmlElement[] | undefined;
  #list: Remote[] | undefined;

  constructor(declare: () => readonly XmlElement[], mirrors: readonly XmlElement[]) {
    this.#declare = declare;
    this.#mirrors = mirrors;
  }

  followedBy(section: () => XmlElement | undefined): Remotes {
    return new Remotes(() => [...this.#repositories, ...(section()?.children ?? [])], this.#mirrors);
  }

  precededBy(section: () => XmlElement | undefined): Remotes {
    return new Remotes(() => [...(section()?.children ?? []), ...this.#repositories], this.#mirrors);
  }

  get list(): readonly Remote[] {
    if (this.#list) return this.#list;
    const remotes = new Map<string, Remote>();
    for (const repository of this.#repositories) {
      const remote = mirrored(repository, this.#mirrors);
      const earlier = remotes.get(remote.id) ?? remote;
      const { releases = remote.releases, snapshots = remote.snapshots } = earlier;
      remotes.set(remote.id, { ...earlier, releases, snapshots });
    }
    this.#list = [...remotes.values()];
    return this.#list;
  }

  /** The first repository of each id. */
  get #repositories(): readonly XmlElement[] {
    const seen = new Set<string | undefined>();
    this.#declared ??= this.#declare().filter((item) => seen.size < seen.add(childText(item, "id")).size);
    return this.#declared;
  }
}

function mirrored(repository: XmlElement, mirrors: readonly XmlElement[]): Remote {
  const [id, url] = [childText(repository, "id") ?? "default", childText(repository, "url") ?? ""];
  const mirror =
    mirrors.find((item) => childText(item, "mirrorOf") === id) ??
    mirrors.find((item) => covers(childText(item, "mirrorOf") ?? "", id, url));
  return {
    id: mirror ? (childText(mirror, "id") ?? "default") : id,
    url: (childText(mirror, "url") ?? url).replace(/\/+$/, ""),
    releases: policy(child(repository, "releases")),
    snapshots: policy(child(repository, "snapshots")),
    blocked: isTrue(childText(mirror, "blocked")),
  };
}

function covers(mirrorOf: string, id: string, url: string): boolean {
  const external = !/^file:|^[\w:]+\/\/(?:[^/]*@)?(?:localhost|127\.0\.0\.1)(?:[:/]|$)/i.test(url);
  const patterns = mirrorOf.split(",").map((pattern) => pattern.trim());
  const named = patterns.find((pattern) => pattern === id || pattern === `!${id}`);
  if (named !== undefined) return named === id;
  const plain = /^(?:dav[:+])?http:|^dav:\/\//i.test(url);
  return patterns.some(
    (pattern) =>
      pattern === "*" || (external && (pattern === "external:*" || (plain && pattern === "external:http:*"))),
  );
}

function policy(element: XmlElement | undefined): Policy | undefined {
  if (!isTrue(childText(element, "enabled") ?? "true")) return undefined;
  return {
    update: childText(element, "updatePolicy") || "daily",
    checksum: childText(element, "checksumPolicy") ?? "",
  };
}

/** A URL for messages: without the user, password or query that it may hold. */
export function publicUrl(url: string): string {
  return url.replace(/\/\/[^/]*@/, "//").replace(/\?.*/s, "");
}

export function policyFor(remote: Remote, version: string): Policy | undefined {
  return isSnapshot(version) ? remote.snapshots : remote.releases;
}
