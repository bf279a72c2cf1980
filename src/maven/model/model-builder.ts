import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { child, childText, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { isFolder } from "../../fs/files.ts";
import type { Coordinates } from "../project.ts";
import { describeCoordinates } from "../repositories/layout.ts";
import type { Remotes } from "../repositories/remotes.ts";
import type { Repositories } from "../repositories/repositories.ts";
import { isRange, parseRange } from "../resolution/version.ts";
import { type Declaration, Management } from "./declarations.ts";
import { invalidPom, locationOf } from "./elements.ts";
import { Lineage, withProfiles } from "./lineage.ts";
import { Model, type PropertySources } from "./model.ts";
import type { Detail, PomFiles } from "./pom-files.ts";
import { checkPom } from "./pom-schema.ts";
import { type Activation, activeProfiles } from "./profiles.ts";
import { superPom } from "./super-pom.ts";

const MAX_PARENTS = 100;

/** Modules, the BOMs that they import, and libraries each see different profiles and properties. */
export interface ModelContext {
  readonly propertySources: PropertySources;
  readonly activation: Activation;
  readonly detail: Detail;
  /** The BOMs that were imported from here, by coordinates. */
  readonly boms: Map<string, Management>;
  /** Hears of each parent and BOM that is read from here. */
  onPomRead?(wanted: Coordinates, pom: XmlElement): void;
}

/** Reads POMs with their parents and imports. Any method may throw `Pending` for a POM that is being downloaded. */
export class ModelBuilder {
  /** The reactor's POM files by coordinates, which an import prefers to a repository's. */
  readonly modules = new Map<string, string>();
  readonly #poms: PomFiles;
  readonly #repositories: Repositories;
  readonly #superPom = superPom();
  readonly #lineages = new Map<XmlElement, Lineage[]>();
  readonly #folders = new Map<string, string>();

  constructor(poms: PomFiles, repositories: Repositories) {
    this.#poms = poms;
    this.#repositories = repositories;
  }

  /** A POM from a repository, or undefined if none has it. */
  fetch(coordinates: Coordinates, remotes: Remotes, detail: Detail): XmlElement | undefined {
    const { groupId, artifactId, version } = coordinates;
    const pom = { groupId, artifactId, version, extension: "pom" };
    return this.#repositories.open(pom, remotes, (file) => this.#poms.read(file, detail));
  }

  /** The model of a POM. `external` are the active profiles of settings.xml, which only modules get. */
  model(pom: XmlElement, view: ModelContext, remotes: Remotes, external: readonly XmlElement[] = []): Model {
    const lineage = this.#lineage(pom, view, remotes, external, []);
    return new Model(lineage, view.propertySources, view.activation.basedir);
  }

  management(model: Model, view: ModelContext, remotes: Remotes, importers: readonly string[] = []): Management {
    return new Management(model, (bom) => {
      const id = describeCoordinates(bom);
      if (importers.includes(id)) {
        throw invalidPom(`BOMs import each other in a cycle: ${[...importers, id].join(" -> ")}`, bom.location);
      }
      if (importers.length >= MAX_PARENTS) throw tooDeep("imports", bom.location);
      const known = view.boms.get(id);
      if (known) return known;
      const all = remotes.followedBy(() => model.section("repositories"));
      const management = this.management(this.#bom(bom, view, all), view, all, [...importers, id]);
      view.boms.set(id, management);
      return management;
    });
  }

  #bom(bom: Declaration, view: ModelContext, remotes: Remotes): Model {
    if (bom.version === "") throw invalidPom(`The BOM ${bom.groupId}:${bom.artifactId} has no version`, bom.location);
    const file = this.modules.get(describeCoordinates(bom));
    const module = file === undefined ? undefined : this.#poms.read(file, "whole");
    if (!module) return this.model(this.#required("imported BOM", bom, view, remotes, bom.location), view, remotes);
    view.onPomRead?.(bom, module);
    return this.model(module, { ...view, activation: { ...view.activation, basedir: dirname(module.file) } }, remotes);
  }

  #lineage(
    pom: XmlElement,
    view: ModelContext,
    remotes: Remotes,
    external: readonly XmlElement[],
    descendants: readonly XmlElement[],
  ): Lineage {
    const declared = listItems(pom, "profiles");
    const profiles =
      declared.length === 0 ? external : [...activeProfiles(declared, view.activation, pom), ...external];
    let parent: Lineage | undefined;
    if (pom !== this.#superPom) {
      const reference = child(pom, "parent");
      const chain = [...descendants, pom];
      // Only a module's own repositories come before those that are already known.
      const declare = view.activation.basedir !== undefined && descendants.length === 0 ? "precededBy" : "followedBy";
      const all = reference ? remotes[declare](() => this.#earlyRepositories(pom, profiles, view)) : remotes;
      const source = reference ? this.#parent(reference, view, all, chain) : this.#superPom;
      parent = this.#lineage(source, view, all, [], chain);
    }
    const variants = this.#lineages.get(pom) ?? [];
    const same = (other: readonly XmlElement[]): boolean =>
      other.length === profiles.length && other.every((profile, index) => profile === profiles[index]);
    const known = variants.find((variant) => variant.parent === parent && same(variant.profiles));
    if (known) return known;
    const lineage = new Lineage(pom, profiles, parent);
    this.#lineages.set(pom, [...variants, lineage]);
    return lineage;
  }

  /** The repositories in which to look for a parent, as far as they are known without it. */
  #earlyRepositories(pom: XmlElement, profiles: readonly XmlElement[], view: ModelContext): XmlElement | undefined {
    const lineage = new Lineage(withProfiles(pom, profiles), [], undefined);
    return new Model(lineage, view.propertySources, view.activation.basedir).section("repositories");
  }

  #parent(reference: XmlElement, view: ModelContext, remotes: Remotes, chain: readonly XmlElement[]): XmlElement {
    const location = locationOf(reference);
    const field = (name: string): string => {
      const text = childText(reference, name);
      if (!text) throw invalidPom(`<parent> has no <${name}>`, location);
      return text;
    };
    const wanted = { groupId: field("groupId"), artifactId: field("artifactId"), version: field("version") };
    const beside = view.activation.basedir === undefined ? undefined : this.#parentBeside(reference, wanted);
    const pom = beside ?? this.#required("parent POM", wanted, view, remotes, location);
    if (chain.includes(pom)) {
      const names = [...chain.slice(chain.indexOf(pom)), pom].map((item) => childText(item, "artifactId"));
      const message = `Parents form a cycle: ${names.join(" -> ")}`;
      throw new BuildError({ code: "parent-cycle", message, location });
    }
    if (chain.length >= MAX_PARENTS) throw tooDeep("parents", location);
    if (childText(pom, "packaging") !== "pom") {
      throw invalidPom(`The parent ${describeCoordinates(wanted)} must have the packaging pom`, location);
    }
    return pom;
  }

  /** The POM at `<relativePath>`, if it is the one wanted. */
  #parentBeside(reference: XmlElement, wanted: Coordinates): XmlElement | undefined {
    const relativePath = childText(reference, "relativePath") ?? "../pom.xml";
    if (relativePath === "") return undefined;
    const pom = this.#poms.read(this.pomFile(dirname(reference.file), relativePath), "whole");
    if (!pom || childText(pom, "artifactId") !== wanted.artifactId) return undefined;
    const field = (name: string): string => childText(pom, name) ?? childText(child(pom, "parent"), name) ?? "";
    const version = field("version");
    const fits =
      version === wanted.version || (isRange(wanted.version) && parseRange(wanted.version)?.contains(version));
    return fits && field("groupId") === wanted.groupId && checkPom(pom) ? pom : undefined;
  }

  /** The file that a path to a POM, or to its folder, stands for. */
  pomFile(folder: string, path: string): string {
    const absolute = resolve(folder, path.replaceAll("\\", "/"));
    const inside = join(absolute, "pom.xml");
    const file = this.#folders.get(absolute) ?? (existsSync(inside) || isFolder(absolute) ? inside : absolute);
    this.#folders.set(absolute, file);
    return file;
  }

  #required(role: string, wanted: Coordinates, view: ModelContext, remotes: Remotes, location?: Location): XmlElement {
    try {
      const [version] = this.#repositories.candidates(wanted, remotes);
      const pom = version === undefined ? undefined : this.fetch({ ...wanted, version }, remotes, view.detail);
      if (pom) view.onPomRead?.(wanted, pom);
      if (pom) return pom;
      const missing = this.#repositories.missing(`The ${role} ${describeCoordinates(wanted)}`, wanted, remotes);
      if (view.activation.basedir === undefined || role !== "parent POM") throw new BuildError(missing);
      throw new BuildError({ ...missing, fix: `${missing.fix} If it is in this project, check <relativePath>.` });
    } catch (error) {
      if (!(error instanceof BuildError) || error.diagnostic.location) throw error;
      throw new BuildError({ ...error.diagnostic, location });
    }
  }
}

function tooDeep(what: string, location: Location | undefined): BuildError {
  const message = `The chain of ${what} is longer than the limit of ${MAX_PARENTS}`;
  return new BuildError({ code: "limit-exceeded", message, location });
}
