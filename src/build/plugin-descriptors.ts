import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";
import { parseXml } from "../formats/xml.ts";
import { childText, listItems, type XmlElement } from "../formats/xml-element.ts";
import { isFolder } from "../fs/files.ts";
import type { Plugin, Project } from "../maven/project.ts";
import { artifactFolder } from "../maven/repositories/layout.ts";
import { localPath } from "../maven/repositories/local-repository.ts";
import type { MavenSession } from "../maven/session.ts";
import type { Outputs } from "../plan/outputs.ts";

const DESCRIPTOR = "META-INF/maven/plugin.xml";

/** The `<mojo>` elements of a plugin's descriptor, by goal. */
export type Mojos = ReadonlyMap<string, XmlElement>;

/** Reads what real plugins say of their own goals: the default phase and the settings. */
export class PluginDescriptors {
  readonly #session: MavenSession;
  readonly #reader: Pick<Outputs, "readEntry">;
  readonly #known = new Map<string, Promise<Mojos | undefined>>();

  constructor(session: MavenSession, reader: Pick<Outputs, "readEntry">) {
    this.#session = session;
    this.#reader = reader;
  }

  /** Undefined if the plugin's jar cannot be had. */
  of(project: Project, plugin: Plugin): Promise<Mojos | undefined> {
    const id = `${plugin.groupId}:${plugin.artifactId}:${plugin.version}`;
    const mojos = this.#known.get(id) ?? this.#read(project, plugin);
    this.#known.set(id, mojos);
    return mojos;
  }

  /** Undefined if it cannot be had. */
  async jar(project: Project, { groupId, artifactId, version }: Plugin): Promise<string | undefined> {
    const { localRepository } = this.#session;
    const folder = join(localRepository, artifactFolder({ groupId, artifactId }));
    const newestFirst = (): string[] =>
      isFolder(folder) ? readdirSync(folder).sort((a, b) => b.localeCompare(a, "en", { numeric: true })) : [];
    return orUndefined(async () => {
      const local = (version ? [version] : newestFirst())
        .map((candidate) => localPath(localRepository, { groupId, artifactId, version: candidate, extension: "jar" }))
        .find(existsSync);
      const file = local ?? (version && (await this.#session.artifact(project, { groupId, artifactId, version })).file);
      // A plugin of this reactor is not built yet.
      return file && existsSync(file) && !isFolder(file) ? file : undefined;
    });
  }

  #read(project: Project, plugin: Plugin): Promise<Mojos | undefined> {
    return orUndefined(async () => {
      const jar = await this.jar(project, plugin);
      const bytes = jar && (await this.#reader.readEntry(jar, DESCRIPTOR));
      if (!bytes) return undefined;
      const mojos = listItems(parseXml(bytes, `${jar}!${DESCRIPTOR}`), "mojos");
      return new Map(mojos.map((mojo) => [childText(mojo, "goal") ?? "", mojo]));
    });
  }
}

/** Maven reports a missing or damaged plugin. */
async function orUndefined<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BuildError) return undefined;
    throw error;
  }
}
