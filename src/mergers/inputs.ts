import type { Location } from "../diagnostics/diagnostic.ts";
import { decodeText } from "../formats/encodings.ts";
import type { MergedFile, MergeInput } from "../plan/plan.ts";

/** The copies of one path in layer order. The first is the one that wins without a merger. */
export type Copies = readonly [MergeInput, ...MergeInput[]];

/** Groups inputs by their own path, or by the one that `target` gives them. */
export function byPath(
  inputs: readonly MergeInput[],
  target: (input: MergeInput) => string = (input) => input.path,
): Map<string, Copies> {
  const groups = new Map<string, [MergeInput, ...MergeInput[]]>();
  for (const input of inputs) {
    const path = target(input);
    const copies = groups.get(path);
    if (copies) copies.push(input);
    else groups.set(path, [input]);
  }
  return groups;
}

export function locationOf(input: MergeInput): Location {
  return { file: input.source, entry: input.path };
}

/** The lines of a text file, without their endings. A final line break starts no further line. */
export function linesOf(content: Uint8Array, charset?: string): string[] {
  const lines = decodeText(content, charset).split(/\r\n?|\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

export function joinLines(lines: Iterable<string>): Buffer {
  return Buffer.from(Array.from(lines, (line) => `${line}\n`).join(""));
}

export function sameBytes(one: Uint8Array, other: Uint8Array): boolean {
  return Buffer.compare(one, other) === 0;
}

/** `input` itself if nothing about it changes, so that the engine copies it as it is packed. */
export function revised(input: MergeInput, path: string, content = input.content): MergedFile {
  return path === input.path && sameBytes(content, input.content) ? input : { path, content };
}
