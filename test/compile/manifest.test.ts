import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Manifest, parseManifest, writeManifest } from "../../src/formats/manifest.ts";

const parse = (text: string | Buffer) => parseManifest(Buffer.from(text), { file: "M.MF" });
const rewrite = (text: string | Buffer) => writeManifest(parse(text)).toString();

describe("reading", () => {
  const text = "Main-Class: a.\n B\nTitle: café\n\nName: a/\nSealed: true\n";
  const expected = "Manifest-Version: 1.0\r\nMain-Class: a.B\r\nTitle: café\r\n\r\nName: a/\r\nSealed: true\r\n\r\n";

  test.each([
    ["LF", text],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["CR", text.replaceAll("\n", "\r")],
    ["no final line break", text.trimEnd()],
    ["blank lines around it", `\n${text}\n  \n`],
    ["a byte order mark", `\ufeff${text}`],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["Latin-1", Buffer.from(text, "latin1")],
  ])("%s", (_, content) => expect(rewrite(content)).toBe(expected));

  test("joins a character that Java wrapped in the middle", () => {
    expect(parse(Buffer.from("A: \xe2\x82\r\n \xac\r\n", "latin1")).main.get("a")).toBe("€");
  });

  test("names are case-blind and keep their first spelling", () => {
    expect([...parse("Key: 1\nKEY: 2\n__proto__: 3\n").main]).toEqual([
      ["Key", "2"],
      ["__proto__", "3"],
    ]);
  });

  test.each([
    ["A: 1\nno colon\n", 2],
    ["A: 1\n\nB: 2\n", 3],
    ["A b: 1\n", 1],
  ])("%j is refused with its line", (content, line) => {
    const diagnostic = expect.objectContaining({ code: "manifest-invalid", location: { file: "M.MF", line } });
    expect(() => parse(content)).toThrow(expect.objectContaining({ diagnostic }));
  });
});

describe("writing", () => {
  test("any value comes back, from lines of at most 72 bytes that are whole characters", () => {
    const values = fc.string({ unit: "binary", maxLength: 200, size: "max" }).filter((it) => !/[\r\n\0]/.test(it));
    const check = (value: string) => {
      const manifest = new Manifest();
      manifest.main.set("Key", value);
      const bytes = writeManifest(manifest);
      const lines = new TextDecoder("utf-8", { fatal: true }).decode(bytes).split("\r\n");
      expect(Math.max(...lines.map((line) => Buffer.byteLength(line)))).toBeLessThanOrEqual(72);
      expect(parse(bytes).main.get("Key")).toBe(value);
    };
    fc.assert(fc.property(values, check), { seed: 1 });
  });

  test("a line break continues a value if a space follows, and is refused otherwise", () => {
    const manifest = new Manifest();
    manifest.main.set("Add-Opens", "a\n  b");
    expect(manifest.main.get("Add-Opens")).toBe("a b");
    for (const value of ["a\nMain-Class: B", "a\rB: c", "a\n\n b", "a\r\n\tb"]) {
      expect(() => manifest.main.set("Key", value)).toThrow("line break");
      expect(() => manifest.section(value)).toThrow("line break");
    }
  });
});
