import { describe, expect, test } from "vitest";
import { charsetNamed, decode, decodeText, encode } from "../../src/formats/encodings.ts";
import { parseProperties, readProperties, writeProperties } from "../../src/formats/properties.ts";
import { failure, packaged, plugin, project, RESOURCES, tags } from "./project.ts";

const latin1 = (text: string) => Buffer.from(text, "latin1");
const utf16le = (text: string) => Buffer.from(text, "utf16le");
const utf16be = (text: string) => utf16le(text).swap16();
const source = { file: "f" };

describe("charsets", () => {
  test.each([
    ["UTF8", "é", "c3a9"],
    ["ISO8859_1", "é€😀", "e93f3f"],
    ["Cp1252", "€", "80"],
    ["MS932", "表", "955c"],
    ["x-MacRoman", "é", "8e"],
    ["UTF-16", "é", "feff00e9"],
    ["US-ASCII", "é", "3f"],
  ])("%s is written as in Java", (name, text, hex) => {
    expect(encode(text, charsetNamed(name)).toString("hex")).toBe(hex);
  });

  test.each(["UTF-9", "base64", "__proto__"])("%s is refused", (name) => {
    expect(() => charsetNamed(name)).toThrow(`the encoding "${name}"`);
  });

  test("text is read as what it is", () => {
    const text = "k=déjà";
    const saved = [text, `\ufeff${text}`].flatMap((form) => [Buffer.from(form), utf16le(form), utf16be(form)]);
    for (const bytes of [...saved, latin1(text)]) expect(decodeText(bytes)).toBe(text);
    expect(decode(utf16le("\ufeffé"), "utf-16")).toBe("é");
  });
});

describe("properties files", () => {
  test("are read as Java reads them, with lines", () => {
    const text = "# no \\\n a = 1 \r\n!x\rb:2\\\n   3\\\\\nc 4\nd\n\\ e\\=\\u00e9==\\t\\q\n\nf=\\\n#5\\";
    expect(parseProperties(text, source).map(Object.values)).toEqual([
      ["a", "1 ", 2],
      ["b", "23\\", 4],
      ["c", "4", 6],
      ["d", "", 7],
      [" e=é", "=\tq", 8],
      ["f", "#5", 10],
    ]);
  });

  test("a bad escape is named by its line", () => {
    expect(() => parseProperties("\np=C:\\users", source)).toThrow(
      expect.objectContaining({ diagnostic: expect.objectContaining({ location: { file: "f", line: 2 } }) }),
    );
  });

  test("are written as Java writes them", () => {
    const entries = new Map([["a b=", " x y:#é😀\n\\"]]);
    const text = writeProperties(entries);
    expect(text).toBe("a\\ b\\==\\ x y\\:\\#\\u00E9\\uD83D\\uDE00\\n\\\\\n");
    expect(readProperties(Buffer.from(text), source)).toEqual(entries);
  });
});

describe("filtered files", () => {
  const properties = { a: "1", town: "Besançon", letter: "Я" };
  const binaries = {
    "nul.dat": latin1("\0\0${a}\0\0"),
    "key.der": latin1("0\x82\x01\xff${a}"),
    "sound.mp3": latin1("\xff\xfe\x01\x00${a}\x00\x00"),
    "form.pdf": latin1("%PDF-1.4 ${a}"),
  };
  const inFolder = (files: Record<string, Buffer>) =>
    Object.fromEntries(Object.entries(files).map(([name, content]) => [`r/${name}`, content]));

  test("binaries pass through, with one notice", () => {
    const { bytes, output } = packaged(project({ ...inFolder(binaries), "r/text.dat": "\x01${a}" }, { properties }));
    expect(bytes).toEqual({ ...binaries, "text.dat": Buffer.from("\x011") });
    expect(output.match(/C4/g)).toHaveLength(1);
  });

  test("each keeps its encoding, its mark and its invalid bytes", () => {
    const forms = (text: string, wide: string) => ({
      "le.txt": utf16le(`\ufeff${wide}\r\n`),
      "be.txt": utf16be(`\ufeff${wide}`),
      "unmarked.txt": utf16le(`x=${wide}`),
      "latin.txt": latin1(`é ${text}`),
      "stray.txt": Buffer.concat([Buffer.from(`€ ${text}\n`), latin1("@\xff "), Buffer.from(`${text} é@`)]),
    });
    const { bytes } = packaged(project(inFolder(forms("${town}", "${letter}")), { properties }));
    expect(bytes).toEqual(forms("Besançon", "Я"));
  });

  test("a trail byte of Shift_JIS is no delimiter, and .properties have their own encoding", () => {
    const plugins = plugin(RESOURCES, "", tags({ encoding: "Shift_JIS", propertiesEncoding: "ISO-8859-1" }));
    const files = { "j.txt": latin1("\x81@ @letter@ ${town}"), "m.properties": latin1("é=${town} ${letter}") };
    const { bytes, output } = packaged(project(inFolder(files), { properties, plugins }));
    expect(bytes).toEqual({ "j.txt": latin1("\x81@ \x84` Besan?on"), "m.properties": latin1("é=Besançon \\u042F") });
    expect(output).toContain("question mark");
  });

  test("filter files are read as what they are, and as Latin-1 under --maven-exact", () => {
    const filters = { one: "\ufeffa=é\r\nb=é", two: latin1("c=é\ne=Ã©"), three: utf16le("\ufeffd=é") };
    const root = project({ "r/a.txt": "${a} ${b} ${c} ${d} ${e}" }, { filters });
    expect(packaged(root).files).toEqual({ "a.txt": "é é é é é" });
    expect(packaged(root, ["--maven-exact"]).files).toEqual({ "a.txt": "${a} Ã© é ${d} Ã©" });
  });

  test("--maven-exact filters a binary that decodes, and fails on one that does not", () => {
    const root = project({ "r/nul.dat": binaries["nul.dat"] }, { properties });
    expect(packaged(root, ["--maven-exact"]).files).toEqual({ "nul.dat": "\0\x001\0\0" });
    const output = failure(project({ "r/key.der": binaries["key.der"] }), ["package", "--maven-exact"]);
    expect(output).toContain("not valid UTF-8");
    expect(output).toContain("key.der");
  });
});
