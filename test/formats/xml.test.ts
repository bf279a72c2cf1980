import fc from "fast-check";
import { expect, test } from "vitest";
import { parseXml, writeXml, xmlElement } from "../../src/formats/xml.ts";
import { parseFullXml } from "../../src/formats/xml-full.ts";
import { scanPlainXml } from "../../src/formats/xml-plain.ts";

const parse = (text: string | Buffer, unneeded?: Set<string>) => parseXml(Buffer.from(text), "a.xml", unneeded);

function failure(text: string | Buffer) {
  try {
    parse(text);
  } catch (error) {
    return error.diagnostic;
  }
}

test.each([
  ["<a> 1.<!-- x -->0 </a>", "1.0"],
  ["<a> one <![CDATA[<two> &amp;]]> &lt;three&gt; </a>", "one <two> &amp; <three>"],
  ["<a>Sm&oslash;r&#248;&#xE9;&nbsp;</a>", "Smørøé\u00a0"],
  ["<a>x\r\ny\rz</a>", "x\ny\nz"],
  ['<a xml:space="preserve"> x </a>', " x "],
  ['\n<?xml version="1.0"?><!DOCTYPE a><a>]]> \f<!-- -- -->x</a>', "]]> \fx"],
])("reads the text of %j", (source, text) => {
  expect(parse(source).text).toBe(text);
});

test.each([
  ["a UTF-8 mark", Buffer.from("\ufeff<a>é€</a>")],
  ["UTF-16LE", Buffer.from('\ufeff<?xml version="1.0" encoding="UTF-16"?><a>é€</a>', "utf16le")],
  ["UTF-16BE without a mark", Buffer.from("<a>é€</a>", "utf16le").swap16()],
  ["windows-1252", Buffer.from("<?xml version='1.0' encoding='Cp1252'?><a>\xe9\x80</a>", "latin1")],
  ["UTF-8 that claims UTF-16", Buffer.from('<?xml version="1.0" encoding="UTF-16"?><a>é€</a>')],
])("decodes %s", (_, bytes) => {
  expect(parse(bytes).text).toBe("é€");
});

test.each([
  ["<a>\n<b>\n</c></a>", 3, "<b> from line 2 is ended by </c>"],
  ["<a>\nx & y\n\n</a>", 2, "an & starts no entity"],
  ["<a>\n<b>", 2, "unclosed tag: b"],
  ["", 1, "root element"],
  ["<a/>\n<b/>", 2, "only one root"],
  ['<!DOCTYPE a [<!ENTITY x SYSTEM "other.txt">]>\n<a>&x;</a>', 2, "&x; is not known"],
  ["<a>&constructor;</a>", 1, "&constructor; is not known"],
  ["<a>".repeat(501) + "</a>".repeat(501), 1, "limit of 500"],
])("refuses bad document %#", (source, line, message) => {
  expect(failure(source)).toMatchObject({
    message: expect.stringContaining(message),
    location: { file: "a.xml", line },
  });
});

test("refuses an oversized file", () => {
  expect(failure(Buffer.alloc((64 << 20) + 1)).message).toContain("64 MiB");
});

test("leaves out unneeded content, but is not misled by comments", () => {
  const root = parse("<a><b>\n<x/></b><b><!-- </b> --><y/></b>\n<c>1</c></a>", new Set(["b"]));
  expect(root.children.map(({ name, line, children }) => [name, line, children.length])).toEqual([
    ["b", 1, 0],
    ["b", 2, 1],
    ["c", 3, 0],
  ]);
});

test("the plain scanner agrees with the full parser", () => {
  const leaf = fc.constantFrom("x", " ", "\n", "é", "&amp;", "<!-- <b> -->", "<![CDATA[ < ]]>", "<e/>", "<?p?>");
  const text = fc.array(leaf, { maxLength: 5 }).map((parts) => parts.join(""));
  const start = fc.constantFrom("<b>", "<b\n>", "<b k='v\n' l = \"\">", '<b xml:space="preserve">');
  const item = fc.tuple(start, text).map(([tag, body]) => `${tag}${tag.includes("space") ? " y " : body}</b>`);
  fc.assert(
    fc.property(fc.array(item), (items) => {
      const source = `<a>\n${items.join("\n")}</a>`;
      const dropMixedText = (_: string, value) => (value?.children?.length ? { ...value, text: "" } : value);
      expect(JSON.stringify(scanPlainXml(source, "a"), dropMixedText)).toBe(
        JSON.stringify(parseFullXml(source, "a"), dropMixedText),
      );
    }),
    { seed: 1 },
  );
});

test("writes what it reads back", () => {
  const root = xmlElement("a", [{ ...xmlElement("b", "1 < 2 & 3"), attributes: { k: '"\n' } }, xmlElement("c")]);
  expect(writeXml(root)).toBe(
    '<?xml version="1.0" encoding="UTF-8"?>\n<a>\n  <b k="&quot;&#10;">1 &lt; 2 &amp; 3</b>\n  <c/>\n</a>\n',
  );
  expect(writeXml(parse(writeXml(root)))).toBe(writeXml(root));
});
