/** Velocity 1.7 and 2 differ in the blanks around directives, in what is true, and in hyphens. */
export type Dialect = 1 | 2;

/** A node of velocityjs's syntax tree, with the fields that its kinds have between them. */
export interface Node {
  readonly type: string;
  readonly id?: string;
  readonly value?: unknown;
  readonly pos?: { readonly first_line: number };
  readonly leader?: string;
  readonly isWraped?: boolean;
  readonly isEval?: boolean;
  readonly isRange?: boolean;
  readonly path?: readonly Node[];
  readonly args?: readonly Node[] | false;
  readonly equal?: readonly [Node, Node];
  readonly condition?: Node;
  readonly operator?: string;
  readonly expression?: readonly Node[];
  readonly from?: Node;
  readonly to?: string;
}

/** Text, a directive or reference, or a block: its opening directive followed by its body. */
export type Part = string | Node | Part[];

const INDENT = /(?<=\n)[ \t]+$/;
const REST_OF_LINE = /^[ \t]*\r?\n/;
const CALLED_DIRECTIVES = "if elseif else end foreach set macro define break stop parse include evaluate".split(" ");
const BRANCHES = ["if", "elseif", "else"];
const NOT_DIRECTIVES = ["references", "raw", "comment"];

function library(): typeof import("velocityjs") {
  return require("velocityjs");
}

/** A reference or macro call as it was written. */
export function sourceText(node: Node): string {
  return library().Helper.getRefText(node as never);
}

/** A directive, or the `#end` of a block, with the texts on either side of it. */
interface Mark {
  readonly node: Node;
  readonly before: Slot;
  readonly after: Slot;
  /** For `#end`, the mark that opened the block. */
  readonly opener?: Mark;
}

interface Slot {
  readonly parts: Part[];
  readonly index: number;
}

/** Puts exactly one text, empty if need be, before and after everything else. */
function interleave(parts: readonly Part[], dialect: Dialect): Part[] {
  const result: Part[] = [""];
  const add = (part: Part): void => {
    if (typeof part === "string") result.push((result.pop() as string) + part);
    else if (Array.isArray(part)) result.push([part[0] as Node, ...interleave(part.slice(1), dialect)], "");
    else if (dialect === 2 && isHyphenated(part)) for (const piece of splitAtHyphen(part)) add(piece);
    else result.push(part, "");
  };
  for (const part of parts) add(part);
  return result;
}

function isHyphenated({ type, isWraped, id, path = [] }: Node): boolean {
  const names = [id, ...path.filter((step) => step.type === "property").map((step) => step.id)];
  return type === "references" && !isWraped && names.some((name) => name?.includes("-"));
}

/** In Velocity 2 a name ends at a hyphen. */
function splitAtHyphen(node: Node): Part[] {
  const text = sourceText(node);
  const hyphen = text.indexOf("-");
  return [...(library().parse(text.slice(0, hyphen)) as Part[]), text.slice(hyphen)];
}

function* marks(parts: Part[], first: number): Generator<Mark> {
  for (let index = first + 1; index < parts.length; index += 2) {
    const part = parts[index] as Node | Part[];
    const [before, after] = [
      { parts, index: index - 1 },
      { parts, index: index + 1 },
    ];
    if (!Array.isArray(part)) {
      yield { node: part, before, after };
      continue;
    }
    const opener = { node: part[0] as Node, before, after: { parts: part, index: 1 } };
    yield opener;
    yield* marks(part, 1);
    yield { node: { type: "end" }, before: { parts: part, index: part.length - 1 }, after, opener };
  }
}

function textIn({ parts, index }: Slot): string {
  return parts[index] as string;
}

function strip(slot: Slot, pattern: RegExp): void {
  slot.parts[slot.index] = textIn(slot).replace(pattern, "");
}

/** Removes the blanks and line ends that Velocity swallows around directives. */
function gobble(parts: Part[], dialect: Dialect): void {
  const all = [...marks(parts, 0)];
  const atLineStart = new Set<Mark>();
  for (const [index, mark] of all.entries()) {
    const previous = all[index - 1];
    // The first directive in a branch stands at the start of a line if the branch's own directive does.
    const first =
      !previous || (BRANCHES.includes(previous.node.type) && atLineStart.has(previous) && mark.node.type !== "end");
    if ((first ? /(?:^|\n)[ \t]*$/ : /\n[ \t]*$/).test(textIn(mark.before))) atLineStart.add(mark);
  }
  for (const mark of all) {
    const { node, before, after, opener } = mark;
    if (node.type === "comment" && String(node.value).startsWith("##")) strip(after, /^\n/);
    if (NOT_DIRECTIVES.includes(node.type)) continue;
    if (dialect === 1 && node.type === "set") strip(before, /^[ \t]+$/);
    if (dialect === 2 && atLineStart.has(mark)) strip(before, textIn(before).includes("\n") ? INDENT : /[ \t]+$/);
    const opensBody = after.parts !== before.parts ? !opener : node.type === "else" || node.type === "elseif";
    if (dialect === 1 || opensBody || atLineStart.has(opener ?? mark)) strip(after, REST_OF_LINE);
  }
}

/** Rewrites what Velocity accepts and the parser does not. */
function normalize(text: string, macros: Iterable<string>): string {
  const defined = [...text.matchAll(/#macro\s*\(\s*([\w-]+)/g)].map(([, name]) => name);
  const known = new Set([...CALLED_DIRECTIVES, ...macros, ...defined]);
  // A call of no macro, such as `page#top (link)`, is text. After #parse any name may be a macro.
  const isText = (name: string): boolean => !known.has(name) && !text.includes("#parse");
  return text
    .replace(/(?<![\\#])#stop\b(?!\()/g, "#stop()")
    .replace(/#\{(?!else\}|end\})(\w+)\}(?=[ \t]*\()/g, "#$1")
    .replace(/(?<![\\#])#([a-zA-Z][\w-]*)(?= *\()/g, (call, name: string) => (isText(name) ? `#[[#]]#${name}` : call));
}

/** `macros` are those defined so far. Throws a plain error that names the line if the text is no template. */
export function parseTemplate(text: string, dialect: Dialect, macros: Iterable<string>): Part[] {
  const parts = interleave(library().parse(normalize(text, macros), {}, false) as Part[], dialect);
  gobble(parts, dialect);
  return parts;
}
