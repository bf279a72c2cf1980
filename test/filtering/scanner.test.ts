import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { looseBytes, toBatch } from "../../src/engine/input/loose-file.ts";
import { textSyntax, utf8Syntax } from "../../src/filtering/syntax.ts";
import { scanPlaceholders, scanText } from "../../src/formats/placeholder-scanner.ts";
import { ContentTrait, type PlaceholderSyntax } from "../../src/formats/placeholder-syntax.ts";
import { loadKernel } from "../../src/kernel/load.ts";

const DEFAULT = textSyntax(["${*}", "@"], "", false);
const kernel = loadKernel();

function scanInKernel(content: Uint8Array, syntax: PlaceholderSyntax) {
  const { files, spans } = kernel.scanFiles(toBatch([looseBytes(content, 0)]), syntax);
  return { traits: files[0], spans: [...spans].filter((_, at) => at % 4 !== 3) };
}

/** The rules at their plainest, in quadratic time. */
function scanSlowly(text: string, { delimiters, escape: escapeString, multiLine, maxLength }: PlaceholderSyntax) {
  const spans: number[] = [];
  const opener = (at: number) => delimiters.findLast(({ open }) => text.startsWith(open, at));
  const add = (start: number, end: number) => spans.push(start, end, text.slice(0, start).split("\n").length);
  for (let at = 0; at < text.length; at++) {
    if (escapeString && text.startsWith(escapeString, at)) {
      if (opener(at + escapeString.length)) add(at, at + escapeString.length);
      at += escapeString.length;
      continue;
    }
    const { open = "", close = "" } = opener(at) ?? {};
    const closer = open ? text.indexOf(close, at + open.length) : -1;
    const end = closer + close.length;
    if (closer < 0 || end - at > maxLength || (!multiLine && text.slice(at, end).includes("\n"))) continue;
    if (closer > at + open.length) add(at, end);
    at = end - 1;
  }
  return spans;
}

const pieces = [
  "${",
  "$",
  "}",
  "}}",
  "{{",
  "@",
  "\\",
  "!",
  "!!",
  "§",
  "\n",
  "\r",
  "a",
  " ",
  "é",
  "表",
  "😀",
  "x".repeat(15),
];
const text = fc.array(fc.constantFrom(...pieces), { maxLength: 60, size: "max" }).map((parts) => parts.join(""));
const syntax = fc
  .tuple(
    fc.shuffledSubarray(["${*}", "@", "{{*}}", "$*}}", "§", " "]),
    fc.constantFrom("", "\\", "!!", "$"),
    fc.boolean(),
    fc.integer({ min: 0, max: 40 }),
  )
  .map(([specs, escapeString, multiLine, maxLength]) => ({ ...textSyntax(specs, escapeString, multiLine), maxLength }));
const SEEDED = { seed: 20, numRuns: 3000 };

test("the linear scan finds what the plain one does, in text and in its UTF-8", () => {
  const property = fc.property(text, syntax, (input, rules) => {
    const expected = scanSlowly(input, rules);
    expect(scanText(input, rules)).toEqual(expected);
    const inBytes = expected.map((value, at) => (at % 3 === 2 ? value : Buffer.byteLength(input.slice(0, value))));
    expect(scanPlaceholders(Buffer.from(input), utf8Syntax(rules)).spans).toEqual(inBytes);
  });
  fc.assert(property, SEEDED);
});

test.each([
  ["plain\x01", 0],
  ["caf\xc3\xa9", ContentTrait.nonAscii],
  ["caf\xe9\x1b", ContentTrait.nonAscii | ContentTrait.invalidUtf8],
  ["\xed\xa0\x80", ContentTrait.nonAscii | ContentTrait.invalidUtf8],
  ["\x01\xe9", ContentTrait.binary],
  [`${"x".repeat(40)}\0`, ContentTrait.binary],
  ["\xfe\xff\0a", ContentTrait.utf16],
  ["a\0b\0", ContentTrait.utf16],
])("the traits of %j", (bytes, traits) => {
  const content = Buffer.from(bytes, "latin1");
  expect([scanPlaceholders(content, DEFAULT).traits, scanInKernel(content, DEFAULT).traits]).toEqual([traits, traits]);
});

describe.runIf(kernel.name === "native")("the addon", () => {
  test("agrees with the portable scanner, on damaged text too", () => {
    const bytes = [
      0, 1, 6, 7, 0x0e, 0x1a, 0x1f, 0x80, 0x8f, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xe0, 0xed, 0xf0, 0xf4, 0xfe, 0xff,
    ];
    const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...bytes)), { maxLength: 3 });
    const property = fc.property(text, syntax, damage, (input, rules, changes) => {
      const content = Buffer.from(input);
      for (const [at, byte] of changes) content[at % content.length] = byte;
      expect(scanInKernel(content, utf8Syntax(rules))).toEqual(scanPlaceholders(content, utf8Syntax(rules)));
    });
    fc.assert(property, SEEDED);
  });
});

test.each(["${", "@", `é${"${".repeat(300)}}`])("one long line of repeats is scanned to its end (%#)", (unit) => {
  const count = Math.floor(4e6 / unit.length / 2) * 2;
  const content = Buffer.from(`${unit.repeat(count)}\n@a@`);
  const portable = scanPlaceholders(content, DEFAULT);
  expect(portable.spans.slice(-3)).toEqual([content.length - 3, content.length, 2]);
  expect(scanInKernel(content, DEFAULT)).toEqual(portable);
});
