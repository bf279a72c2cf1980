import { BuildError, type Diagnostic } from "../../diagnostics/diagnostic.ts";
import { child, childText, type XmlElement } from "../../formats/xml-element.ts";
import { managedDependencies } from "../model/declarations.ts";
import { POM_INVALID } from "../model/elements.ts";
import type { Model } from "../model/model.ts";
import type { ModelBuilder, ModelContext } from "../model/model-builder.ts";
import type { Module } from "../model/module.ts";
import type { Coordinates, Dependency } from "../project.ts";
import { describeCoordinates } from "../repositories/layout.ts";
import type { Remotes } from "../repositories/remotes.ts";
import type { Repositories } from "../repositories/repositories.ts";
import { type Catalog, type Contents, type Descriptor, traits } from "./graph-node.ts";
import { isSteady, type LibraryCache, type LibraryFacts } from "./library-cache.ts";

/** With these, Maven goes on without the library's dependencies. */
const UNUSABLE = [POM_INVALID, "xml-malformed", "encoding-unknown", "property-cycle", "parent-cycle"];

/** Describes sibling modules by their models, and libraries by their POMs in the repositories. */
export class PomCatalog implements Catalog {
  readonly #siblings: ReadonlyMap<string, Module>;
  readonly #builder: ModelBuilder;
  readonly #repositories: Repositories;
  readonly #view: ModelContext;
  readonly #cache: LibraryCache | undefined;
  readonly #known = new Map<string, Descriptor>();

  constructor(
    siblings: ReadonlyMap<string, Module>,
    builder: ModelBuilder,
    repositories: Repositories,
    view: ModelContext,
    cache: LibraryCache | undefined,
  ) {
    this.#siblings = siblings;
    this.#builder = builder;
    this.#repositories = repositories;
    this.#view = view;
    this.#cache = cache;
  }

  candidates(dependency: Dependency, remotes: Remotes): readonly string[] {
    const versions = this.#repositories.candidates(dependency, remotes);
    if (versions.length > 0) return versions;
    throw new BuildError(
      this.#repositories.missing(`A version for ${describeCoordinates(dependency)}`, dependency, remotes),
    );
  }

  descriptor(coordinates: Dependency, remotes: Remotes): Descriptor {
    const id = traits(coordinates).coordinates;
    const known = this.#known.get(id);
    if (known) return known;
    const sibling = this.#siblings.get(id);
    try {
      const descriptor = sibling ? ofSibling(sibling) : this.#ofLibrary(coordinates, remotes);
      // Another path may know another repository, so a miss is not remembered.
      if (!descriptor) return { read: () => unknown({ code: "pom-missing", message: `The POM of ${id} is missing` }) };
      this.#known.set(id, descriptor);
      return descriptor;
    } catch (error) {
      const contents = unusable(id, error);
      return { read: () => contents };
    }
  }

  effectivePom(coordinates: Coordinates, remotes: Remotes): XmlElement {
    const id = describeCoordinates(coordinates);
    const sibling = this.#siblings.get(id);
    if (sibling) return sibling.project.model;
    const pom = this.#builder.fetch(coordinates, remotes, "whole");
    if (!pom) throw new BuildError(this.#repositories.missing(`The POM of ${id}`, coordinates, remotes));
    return this.#builder.model(pom, { ...this.#view, detail: "whole" }, remotes).assemble();
  }

  #ofLibrary(coordinates: Coordinates, remotes: Remotes): Descriptor | undefined {
    const id = describeCoordinates(coordinates);
    const cache = isSteady(coordinates.version) ? this.#cache : undefined;
    const view = cache?.view ?? this.#view;
    let pom: XmlElement | undefined;
    const fetch = (): XmlElement | undefined => {
      pom ??= this.#builder.fetch(coordinates, remotes, "resolution");
      if (pom) view.onPomRead?.(coordinates, pom);
      return pom;
    };
    const model = (): Model => {
      if (!fetch()) throw new BuildError(this.#repositories.missing(`The POM of ${id}`, coordinates, remotes));
      return this.#builder.model(pom as XmlElement, view, remotes);
    };
    const known = cache?.get(id);
    if (!known && !fetch()) return undefined;
    const isMoved = child(child(pom, "distributionManagement"), "relocation");
    const facts: LibraryFacts = known ?? { movedTo: isMoved && relocation(model(), coordinates) };
    cache?.set(id, facts);
    let contents: Contents | undefined;
    const read = (): Contents => {
      if (contents) return contents;
      try {
        facts.contents ??= this.#contents(model(), view, remotes);
        contents = contentsOf(facts.contents, model);
      } catch (error) {
        contents = unusable(id, error);
      }
      return contents;
    };
    return { read, movedTo: facts.movedTo };
  }

  #contents(model: Model, view: ModelContext, remotes: Remotes): Listed {
    if (!model.lineage.section("dependencies")?.children.length) return { dependencies: [], hasRepositories: false };
    const dependencies = managedDependencies(model, this.#builder.management(model, view, remotes));
    return { dependencies: dependencies.filter(isTransitive), hasRepositories: hasRepositories(model) };
  }
}

type Listed = NonNullable<LibraryFacts["contents"]>;

/** The super POM's section has no file, and adds nothing. */
function hasRepositories(model: Model): boolean {
  return Boolean(model.lineage.section("repositories")?.file);
}

function contentsOf({ dependencies, hasRepositories }: Listed, model: () => Model): Contents {
  if (!hasRepositories) return { dependencies, remotes: (inherited) => inherited };
  return { dependencies, remotes: (inherited) => inherited.followedBy(() => model().section("repositories")) };
}

/** As in Maven, siblings see the module's own dependencies even after it wrote a dependency-reduced POM. */
function ofSibling({ model, project }: Module): Descriptor {
  const listed = { dependencies: project.dependencies.filter(isTransitive), hasRepositories: hasRepositories(model) };
  const contents = contentsOf(listed, () => model);
  return { read: () => contents, movedTo: relocation(model, project) };
}

/** Whether those who depend on a POM get this dependency of it too. */
function isTransitive({ optional, scope }: Dependency): boolean {
  return !optional && scope !== "test" && scope !== "provided";
}

function relocation(model: Model, from: Coordinates): Coordinates | undefined {
  const target = child(model.section("distributionManagement"), "relocation");
  if (!target) return undefined;
  const field = (name: keyof Coordinates): string => childText(target, name) || from[name];
  const to = { groupId: field("groupId"), artifactId: field("artifactId"), version: field("version") };
  return describeCoordinates(to) === describeCoordinates(from) ? undefined : to;
}

function unusable(id: string, error: unknown): Contents {
  if (!(error instanceof BuildError) || !UNUSABLE.includes(error.diagnostic.code)) throw error;
  const { message, location } = error.diagnostic;
  return unknown({ code: POM_INVALID, message: `The POM of ${id} is invalid`, notes: [message], location });
}

function unknown(cause: Diagnostic): Contents {
  const message = `${cause.message}, so its own dependencies are left out`;
  return { dependencies: [], remotes: (known) => known, problem: { ...cause, message } };
}
