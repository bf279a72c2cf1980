import { matchWildcards } from "../../formats/glob.ts";
import type { Artifact } from "../../maven/project.ts";
import { isRange, parseRange } from "../../maven/resolution/version.ts";
import type { Section } from "./section.ts";

export type Identity = Pick<Artifact, "groupId" | "artifactId" | "type" | "classifier" | "baseVersion">;
type Field = keyof Identity;

interface Pattern {
  readonly text: string;
  readonly negated: boolean;
  matches(artifact: Identity): boolean;
}

const TYPE_OR_CLASSIFIER: readonly Field[] = ["type", "classifier"];

/** The fields that each part of a pattern is tried against. In a short pattern, a leading `*` may stand for several. */
function fieldsOf(parts: readonly string[]): readonly (readonly Field[])[] {
  const [anyGroup, anyArtifact, anyThird] = parts.map((part) => part === "*");
  switch (parts.length) {
    case 1:
    case 2:
      return [["groupId"], anyGroup ? ["groupId", "artifactId", "type", "baseVersion"] : ["artifactId"]];
    case 3:
      if (!anyGroup) return [["groupId"], ["artifactId"], anyArtifact ? TYPE_OR_CLASSIFIER : ["type"]];
      return [[], ["groupId", "artifactId", ...(anyThird ? TYPE_OR_CLASSIFIER : [])], TYPE_OR_CLASSIFIER];
    case 4:
      return [["groupId"], ["artifactId"], ["type"], ["baseVersion", "classifier"]];
    default:
      return [["groupId"], ["artifactId"], ["type"], ["classifier"], ["baseVersion"]];
  }
}

function compilePattern(item: Section): Pattern {
  const text = item.value;
  const negated = text.startsWith("!");
  const parts = text
    .slice(negated ? 1 : 0)
    .split(":")
    .map((part) => part || "*");
  const fix = "Write groupId:artifactId[:type[:classifier]][:version], with * for any part.";
  if (parts.length > 5) throw item.error("", `The artifact pattern ${text} has too many parts`, fix);
  const fields = fieldsOf(parts);
  const tests = parts.map((part, index) => {
    const range = isRange(part) ? parseRange(part) : undefined;
    const fits = (artifact: Identity, field: Field): boolean =>
      range && field === "baseVersion" ? range.contains(artifact[field]) : matchWildcards(part, artifact[field]);
    return (artifact: Identity) => part === "*" || fields[index]?.some((field) => fits(artifact, field));
  });
  return { text, negated, matches: (artifact) => tests.every((test) => test(artifact)) };
}

/** The `<includes>` and `<excludes>` of a dependency set, module set or repository. */
export class ArtifactFilter {
  readonly #includes: readonly Pattern[];
  readonly #excludes: readonly Pattern[];
  readonly #used = new Set<Pattern>();

  constructor(section: Section) {
    this.#includes = section.sections("includes").map(compilePattern);
    this.#excludes = section.sections("excludes").map(compilePattern);
  }

  /** `chain` is an artifact and, for transitive filtering, those that brought it in. The first match decides. */
  accepts(chain: readonly Identity[]): boolean {
    const included = this.#includes.length === 0 || this.#matches(this.#includes, chain);
    return included && !this.#matches(this.#excludes, chain);
  }

  /** The patterns that have decided nothing so far. */
  unused(): string[] {
    return [...this.#includes, ...this.#excludes].filter((pattern) => !this.#used.has(pattern)).map(({ text }) => text);
  }

  #matches(patterns: readonly Pattern[], chain: readonly Identity[]): boolean {
    for (const artifact of chain) {
      const pattern = patterns.find((candidate) => candidate.matches(artifact));
      if (!pattern) continue;
      this.#used.add(pattern);
      return !pattern.negated;
    }
    return false;
  }
}
