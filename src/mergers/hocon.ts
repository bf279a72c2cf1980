import { decodeText } from "../formats/encodings.ts";
import type { Relocator } from "../formats/relocator.ts";
import type { MergeInput } from "../plan/plan.ts";

const CLASS_NAME = /(?<![\w$./{-])(?:[a-z_]\w*\.)+[A-Z][\w$]*/g;
/** Strings and comments, in which a brace means nothing, or else one character that is not white space. */
const TOKEN = /"""[\s\S]*?"{3,}|"(?:[^"\\\n]|\\.)*"|(?:#|\/\/).*|\S/g;

/** Braces around a whole file are optional, and would end the joined document early. */
function withoutRootBraces(text: string): string {
  let [open, close] = [-1, -1];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (open < 0 && token === "{") open = index;
    else if (open < 0 && !/^(#|\/\/)/.test(token)) return text;
    else if (token === "}") close = index;
  }
  return close < 0 ? text : text.slice(0, open) + text.slice(open + 1, close) + text.slice(close + 1);
}

/**
 * Joins `reference.conf` files and relocates the class names in them. On a class path the first file's setting
 * wins, and within a file the last one, so the copies are written in reverse.
 */
export function mergeHocon(copies: readonly MergeInput[], relocator: Relocator): Buffer {
  const texts = [...new Set(copies.map((copy) => decodeText(copy.content)))].reverse();
  const joined = texts.map(withoutRootBraces).map((text) => (text.endsWith("\n") ? text : `${text}\n`));
  return Buffer.from(joined.join("").replace(CLASS_NAME, (name) => relocator.className(name)));
}
