import { BuildError, type Diagnostic } from "../diagnostics/diagnostic.ts";
import { child, childText, type XmlElement } from "../formats/xml-element.ts";
import { managedDependencies } from "./declarations.ts";
import { POM_INVALID } from "./elements.ts";
import { type Catalog, type Contents, type Descriptor, traits } from "./graph-node.ts";
import { describeCoordinates } from "./layout.ts";
import type { Model } from "./model.ts";
import type { ModelBuilder, Viewpoint } from "./model-builder.ts";
import type { Module } from "./module.ts";
import type { Coordinates, Dependency } from "./project.ts";
import type { Remotes } from "./remotes.ts";
import type { Repositories } from "./repositories.ts";

/** With these, Maven goes on without the library's dependencies. */
const UNUSABLE = [POM_INVALID, "xml-malformed", "encoding-unknown", "property-cycle", "parent-cycle"];

/** Describes sibling modules by their models, and libraries by their POMs in the repositories. */
export class PomCatalog implements Catalog {
  readonly #siblings: ReadonlyMap<string, Module>;
  readonly #builder: ModelBuilder;
  readonly #repositories: Repositories;
  readonly #view: Viewpoint;
  readonly #known = new Map<string, Descriptor>();

  constructor(
    siblings: ReadonlyMap<string, Module>,
    builder: ModelBuilder,
    repositories: Repositories,
    view: Viewpoint,
  ) {
    this.#siblings = siblings;
    this.#builder = builder;
    this.#repositories = repositories;
    this.#view = view;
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
    const pom = this.#builder.fetch(coordinates, remotes, "resolution");
    if (!pom) return undefined;
    const model = (): Model => this.#builder.model(pom, this.#view, remotes);
    let contents: Contents | undefined;
    const read = (): Contents => {
      try {
        contents ??= this.#contents(model(), remotes);
      } catch (error) {
        contents = unusable(describeCoordinates(coordinates), error);
      }
      return contents;
    };
    return {
      read,
      movedTo: child(child(pom, "distributionManagement"), "relocation") && relocation(model(), coordinates),
    };
  }

  #contents(model: Model, remotes: Remotes): Contents {
    if (!model.lineage.section("dependencies")?.children.length) return { dependencies: [], remotes: (known) => known };
    return contentsOf(model, managedDependencies(model, this.#builder.management(model, this.#view, remotes)));
  }
}

function contentsOf(model: Model, dependencies: readonly Dependency[]): Contents {
  // The super POM's section has no file, and adds nothing.
  if (!model.lineage.section("repositories")?.file) return { dependencies, remotes: (inherited) => inherited };
  return { dependencies, remotes: (inherited) => inherited.followedBy(() => model.section("repositories")) };
}

/** As in Maven, siblings see the module's own dependencies even after it wrote a dependency-reduced POM. */
function ofSibling({ model, project }: Module): Descriptor {
  const contents = contentsOf(model, project.dependencies);
  return { read: () => contents, movedTo: relocation(model, project) };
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
