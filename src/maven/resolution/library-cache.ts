import { existsSync } from "node:fs";
import type { XmlElement } from "../../formats/xml-element.ts";
import { stampOf } from "../../fs/stamp.ts";
import type { ModelContext } from "../model/model-builder.ts";
import type { Coordinates, Dependency } from "../project.ts";
import { describeCoordinates } from "../repositories/layout.ts";
import type { TextCache } from "../session.ts";
import { isRange } from "./version.ts";

/** What a library's POM says about resolution. */
export interface LibraryFacts {
  readonly movedTo?: Coordinates;
  /** Set once the library has won somewhere. */
  contents?: { readonly dependencies: readonly Dependency[]; readonly hasRepositories: boolean };
}

/**
 * An input that reading the library POMs depended on: a POM's file, a system property, a profile's file, or a module.
 */
type Question = `${"pom" | "property" | "exists" | "module"} ${string}`;

export interface LibrarySources {
  readonly cache: TextCache;
  /** Names the project and its local repository. */
  readonly key: string;
  readonly view: ModelContext;
  isModule(id: string): boolean;
}

/** Whether this version always stands for the same file of the local repository. */
export function isSteady(version: string): boolean {
  return !(isRange(version) || version.endsWith("SNAPSHOT") || version === "LATEST" || version === "RELEASE");
}

function isText(value: unknown): boolean {
  return typeof value === "string";
}

function isWhole({ contents }: LibraryFacts): boolean {
  const isDependency = ({ groupId, artifactId, version, type, classifier, scope, exclusions }: Dependency): boolean =>
    [groupId, artifactId, version, type, classifier, scope].every(isText) && Array.isArray(exclusions);
  return contents === undefined || contents.dependencies.every(isDependency);
}

/** Undefined for a damaged entry whose checksum happens to fit. `check` may throw. */
function parsed<T extends object>(text: string | undefined, check: (value: T) => boolean): T | undefined {
  try {
    const value = text === undefined ? undefined : (JSON.parse(text) as T);
    return value instanceof Object && check(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Caches the dependencies of a project's released libraries, so that their POMs are not read again. One entry lists the
 * inputs that reading them depended on. Another, whose key holds those inputs' state, has the result.
 */
export class LibraryCache {
  /** The context to read libraries in, which records each input. */
  readonly view: ModelContext;
  readonly #sources: LibrarySources;
  readonly #questions = new Set<Question>();
  #facts: Record<string, LibraryFacts> | undefined;
  #earlier = "{}";
  #isSteady = true;

  constructor(sources: LibrarySources) {
    this.#sources = sources;
    const { propertySources, activation, detail } = sources.view;
    const property = (name: string): string | undefined => {
      this.#questions.add(`property ${name}`);
      return activation.property(name);
    };
    const exists = (path: string): boolean => {
      this.#questions.add(`exists ${path}`);
      return existsSync(path);
    };
    this.view = {
      propertySources: { ...propertySources, systemProperty: property },
      activation: { ...activation, property, exists },
      detail,
      boms: new Map(),
      onPomRead: (wanted, pom) => this.#onPomRead(wanted, pom),
    };
  }

  get(id: string): LibraryFacts | undefined {
    this.#facts ??= this.#load();
    return this.#facts[id];
  }

  set(id: string, facts: LibraryFacts): void {
    this.#facts ??= this.#load();
    this.#facts[id] = facts;
  }

  save(): void {
    const text = JSON.stringify(this.#facts ?? {});
    if (text === this.#earlier || !this.#isSteady) return;
    const questions = JSON.stringify([...this.#questions]);
    const key = this.#keyOf([...this.#questions]);
    if (key === undefined) return;
    this.#sources.cache.write(key, text);
    this.#sources.cache.write(this.#sources.key, questions);
    this.#earlier = text;
  }

  #onPomRead(wanted: Coordinates, pom: XmlElement): void {
    const id = describeCoordinates(wanted);
    // Models share their imports, so any of them may depend on such a POM.
    this.#isSteady &&= isSteady(wanted.version) && !this.#sources.isModule(id);
    this.#questions.add(`pom ${pom.file}`).add(`module ${id}`);
  }

  #load(): Record<string, LibraryFacts> {
    const { cache } = this.#sources;
    const questions = parsed<Question[]>(cache.read(this.#sources.key), (list) => list.every(isText)) ?? [];
    const key = questions.length > 0 ? this.#keyOf(questions) : undefined;
    const text = key === undefined ? undefined : cache.read(key);
    const facts = parsed<Record<string, LibraryFacts>>(text, (all) => Object.values(all).every(isWhole));
    if (text === undefined || !facts) return {};
    for (const question of questions) this.#questions.add(question);
    this.#earlier = text;
    return facts;
  }

  /** Undefined if a POM is gone, or so new that its times could miss an edit. */
  #keyOf(questions: readonly Question[]): string | undefined {
    const answers = questions.map((question) => this.#answer(question));
    return answers.includes(undefined) ? undefined : JSON.stringify([this.#sources.key, questions, answers]);
  }

  #answer(question: Question): unknown {
    const { view, isModule } = this.#sources;
    const subject = question.slice(question.indexOf(" ") + 1);
    if (question.startsWith("property")) return [view.activation.property(subject)];
    if (question.startsWith("exists")) return existsSync(subject);
    if (question.startsWith("module")) return isModule(subject);
    try {
      const found = stampOf(subject, view.propertySources.startTime);
      return found?.settled ? found.stamp : undefined;
    } catch {
      return undefined;
    }
  }
}
