import type { Relocation } from "../formats/relocator.ts";
import type { Rewrite } from "../plan/plan.ts";

const KEYWORDS =
  "import package public protected private static final synchronized abstract volatile extends implements throws";
/** After white space, Shade takes a match for a package name only in these places. */
const BEFORE_A_NAME = new RegExp(`(?:\\b(?:${KEYWORDS.replaceAll(" ", "|")})|\\{@link(?: \\*)*|[{}(=;,]|\\*/) $`);
const CONTEXT_LENGTH = 400;

function startsName(before: string): boolean {
  const context = before.slice(-CONTEXT_LENGTH).replace(/[ \t-\r]+/g, " ");
  return context.endsWith(" ") ? BEFORE_A_NAME.test(context) : !/[./]$/.test(context);
}

function replacePrefix(text: string, relocation: Relocation, separator: "." | "/"): string {
  const spell = (name: string): string => name.replace(/[./]/g, separator);
  const [from, to] = [spell(relocation.from), spell(relocation.to)];
  if (from === "" || !text.includes(from)) return text;
  const kept = (relocation.excludes ?? [])
    .map(spell)
    .filter((exclude) => exclude.startsWith(from))
    .map((exclude) => exclude.slice(from.length).replace(/[./]\*\*?$/, ""));
  const pieces = text.split(new RegExp(`\\b${from.replace(/\W/g, "\\$&")}\\b`));
  return pieces.reduce((result, piece, index) => {
    const moves = startsName(pieces[index - 1] as string) && !kept.some((rest) => piece.startsWith(rest));
    return result + (moves ? to : from) + piece;
  });
}

/** Relocates the names in Java source text by Shade's heuristic, which knows no syntax and ignores includes. */
export function relocateSourceText(text: string, relocation: Relocation): string {
  return relocation.regex ? text : replacePrefix(replacePrefix(text, relocation, "."), relocation, "/");
}

/** Relocates Java sources. Bytes outside ASCII pass through, whatever the file's encoding. */
export function sourceRewrite(relocations: readonly Relocation[]): Rewrite {
  const asBytes = (name: string): string => Buffer.from(name).toString("latin1");
  const rules = relocations.map((rule) => ({ ...rule, from: asBytes(rule.from), to: asBytes(rule.to) }));
  return {
    accepts: (path) => path.endsWith(".java"),
    apply: (content) =>
      Buffer.from(rules.reduce(relocateSourceText, Buffer.from(content).toString("latin1")), "latin1"),
  };
}
