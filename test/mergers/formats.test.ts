import { describe, expect, test } from "vitest";
import { type Relocation, Relocator } from "../../src/formats/relocator.ts";
import { appendMerger, resourceBundleMerger } from "../../src/mergers/append.ts";
import { groovyModulesMerger, shadeGroovyModulesMerger } from "../../src/mergers/groovy-modules.ts";
import { kotlinModulesMerger } from "../../src/mergers/kotlin-modules.ts";
import { licensesMerger } from "../../src/mergers/licenses.ts";
import { log4jPluginsMerger } from "../../src/mergers/log4j-plugins.ts";
import { nettyNativesMerger } from "../../src/mergers/netty-natives.ts";
import { noticesMerger } from "../../src/mergers/notices.ts";
import { ordinalPropertiesMerger } from "../../src/mergers/ordinal-properties.ts";
import { mavenPluginMerger, plexusComponentsMerger } from "../../src/mergers/plexus.ts";
import { propertiesMerger } from "../../src/mergers/properties.ts";
import { registrationsMerger } from "../../src/mergers/registrations.ts";
import { servicesMerger } from "../../src/mergers/services.ts";
import { relocateSourceText } from "../../src/mergers/source-text.ts";
import { xmlAppendMerger } from "../../src/mergers/xml-append.ts";
import type { Merger } from "../../src/plan/plan.ts";
import { recordingLog } from "../support/log.ts";

const LIB: Relocation[] = [{ from: "org.lib", to: "app.lib" }];

/** Texts here hold bytes, one character each. */
function merge(merger: Merger, path: string, copies: string[], relocations = LIB, log = recordingLog()) {
  const inputs = copies.map((text, layer) => ({
    path,
    content: Buffer.from(text, "latin1"),
    source: `${layer}.jar`,
    layer,
  }));
  const files = merger.merge(inputs, { relocator: new Relocator(relocations), log });
  return Object.fromEntries(files.map((file) => [file.path, Buffer.from(file.content).toString("latin1")]));
}

describe("service files", () => {
  const copies = ["# org.lib\r\norg.lib.A\r\n  org.lib.B # note", "\xef\xbb\xbforg.lib.A\nother.C\n"];

  test("are united and relocated", () => {
    expect(merge(servicesMerger(), "META-INF/services/org.lib.Spi", copies)).toEqual({
      "META-INF/services/app.lib.Spi": "# org.lib\napp.lib.A\n  app.lib.B # note\nother.C\n",
    });
  });

  test("keep Shade's faults when exactness is asked for", () => {
    const rules = [...LIB, { from: "other.C", to: "app.C" }];
    expect(merge(servicesMerger({ mavenExact: true }), "META-INF/services/S", copies, rules)).toEqual({
      "META-INF/services/S": "# org.lib\napp.lib.A\n  org.lib.B # note\n\n",
    });
  });

  test("can live in another folder, with includes and excludes", () => {
    const merger = servicesMerger({ path: "META-INF/spi/", includes: ["**/org.*"], excludes: ["**/*Test"] });
    const offered = ["META-INF/spi/org.A", "META-INF/spi/org.ATest", "META-INF/spi/com.A", "META-INF/services/org.A"];
    expect(offered.filter((path) => merger.accepts?.(path))).toEqual(["META-INF/spi/org.A"]);
    expect(merge(merger, "META-INF/spi/org.lib.A", ["a", "b"])).toEqual({ "META-INF/spi/app.lib.A": "a\nb\n" });
  });
});

test("appending ends each part, and a bundle is one file for each locale", () => {
  expect(merge(appendMerger("a.txt"), "A.TXT", ["1", "2\n"])).toEqual({ "a.txt": "1\n2\n\n" });
  const offered = ["i18n/M.properties", "i18n/M_de_DE.properties", "i18n/M_1.properties", "M.properties"];
  expect(offered.filter((path) => resourceBundleMerger("i18n/M").accepts?.(path))).toEqual(offered.slice(0, 2));
});

describe("properties", () => {
  const copies = ["a=1\nb=x", "b=y\nc=\xc3\xa9"];

  test.each([
    ["first", "x"],
    ["last", "y"],
    ["append", "x;y"],
  ] as const)("strategy %s", (strategy, value) => {
    expect(merge(propertiesMerger({ paths: ["p"], strategy, separator: ";" }), "p", copies)).toEqual({
      p: `a=1\nb=${value}\nc=\\u00E9\n`,
    });
  });

  test("strategy fail names the key and both inputs, and lets equal values pass", () => {
    const merger = propertiesMerger({ paths: ["p"], strategy: "fail" });
    expect(() => merge(merger, "p", copies)).toThrow('0.jar and 1.jar give "b" different values in p');
    expect(merge(merger, "p", ["__proto__=1", "__proto__ = 1"])).toEqual({ p: "__proto__=1\n" });
  });

  test.each([
    [{}, "k=high\nz=\\u20AC\xe9"],
    [{ reverseOrder: true }, "k=low\nz=\\u20AC\xe9"],
    [{ alreadyMergedKey: "done" }, "k=low"],
  ])("ranked with %o", (options, expected) => {
    const merger = ordinalPropertiesMerger({ path: "p", ordinalKey: "rank", ...options });
    const { p } = merge(merger, "p", ["z=\\u20ac\xe9\nrank=10\nk=high", "rank=9\nk=low\ndone=true"]);
    expect(p?.replace("done=true\n", "")).toBe(`# Merged by jarsmith\n${expected}\n`);
  });
});

test("XML keeps the first document's frame, and moved elements keep their namespaces", () => {
  const first = '<!DOCTYPE a SYSTEM "a.dtd"><a xmlns="urn:a" v="1"><!-- c --><b> x &lt; </b></a>';
  const second = '<a xmlns:n="urn:n" v="2" w="3">lost<n:c>t<d/></n:c></a>';
  expect(merge(xmlAppendMerger("a.xml"), "a.xml", [first, second])["a.xml"]?.split("\r\n")).toEqual([
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!DOCTYPE a SYSTEM "a.dtd">',
    '<a xmlns="urn:a" v="1" w="3">',
    "  <!-- c -->",
    "  <b>x &lt;</b>",
    '  <n:c xmlns:n="urn:n">',
    "    t",
    '    <d xmlns="" />',
    "  </n:c>",
    "</a>",
    "",
  ]);
  const misdeclared = '<?xml version="1.0" encoding="UTF-8"?><a>\xe9</a>';
  expect(() => merge(xmlAppendMerger("a.xml"), "a.xml", [misdeclared])).toThrow("not valid in the declared encoding");
  const location = { file: "1.jar", entry: "a.xml", line: 2 };
  expect(() => merge(xmlAppendMerger("a.xml"), "a.xml", [first, "<a>\n</b>"])).toThrow(
    expect.objectContaining({ diagnostic: expect.objectContaining({ location }) }),
  );
});

test("Plexus components merge by role and hint, and mojos are collected", () => {
  const flat = (files: Record<string, string>) => Object.values(files).join().replace(/\n */g, "");
  const components = (body: string) =>
    `<component-set><components><component>${body}</component></components></component-set>`;
  const copies = ["<role>org.lib.R</role><configuration>1</configuration>", "<role>org.lib.R</role><x>org.lib</x>"];
  expect(flat(merge(plexusComponentsMerger(), "c", copies.map(components)))).toBe(
    components("<role>app.lib.R</role><x>org.lib</x><configuration>1</configuration>"),
  );
  const mojo = (name: string) => `<mojo><configuration><p implementation="${name}">org.lib</p></configuration></mojo>`;
  const plugin = (mojos: string) => `<plugin><mojos>${mojos}</mojos></plugin>`;
  expect(flat(merge(mavenPluginMerger(), "p", [plugin(mojo("org.lib.A")), plugin(mojo("B"))]))).toBe(
    plugin(mojo("app.lib.A") + mojo("B")),
  );
});

test("notices keep each paragraph once, and group the lists of one organization", () => {
  const heading = "This product includes/uses software(s) developed by X\n";
  const merger = noticesMerger({ projectName: "Demo", addHeader: false, organizationName: "O", organizationURL: "u" });
  const copies = [`// no\nDemo\nCopyright 2001\n\nshared\n\n${heading}- b\n  more\n`, `shared\r\n\r\n${heading}- a`];
  expect(merge(merger, "META-INF/NOTICE", copies)["META-INF/NOTICE"]).toBe(
    `\nDemo\nCopyright 2001\n\nThis product includes software developed at\nO (u).\n\n${heading}- a\n- b\n  more\n\nshared\n\n`,
  );
});

test("licences are collected once each, after the archive's own", () => {
  const merger = licensesMerger({ ownLicense: "Own\n", spdxId: "MIT", firstSeparator: "==", separator: "--" });
  expect(merge(merger, "LICENSE", ["\n  A\r\nB\r\n", "  A\nB", "Own", "C"])).toEqual({
    "META-INF/LICENSE": "SPDX-License-Identifier: MIT\nOwn\n==\n  A\nB\n--\nC\n",
  });
});

test("Groovy modules merge with one kind of extension, where Shade's transformer drops them", () => {
  const path = "META-INF/services/org.codehaus.groovy.runtime.ExtensionModule";
  const copies = ["moduleName=a\nextensionClasses=org.lib.A, B", "moduleName=b\nextensionClasses=B"];
  expect(merge(groovyModulesMerger(), path, copies)).toEqual({
    [path]: "moduleName=a+b\nmoduleVersion=1.0\nextensionClasses=app.lib.A,B\n",
  });
  const log = recordingLog();
  expect(merge(shadeGroovyModulesMerger(), path, copies, LIB, log)).toEqual({});
  expect(log.warnings.map(({ code }) => code)).toEqual(["groovy-modules-dropped"]);
});

const sized = (text: string) => String.fromCharCode(text.length) + text;

test("Log4j caches merge by category and key, and a short one is refused", () => {
  const plugin = (key: string, name: string) => `\0${sized(key)}\0${sized(name)}\0${sized(key)}\x01\0`;
  const cache = (...plugins: string[]) =>
    `\0\0\0\x01\0${sized("core")}\0\0\0${String.fromCharCode(plugins.length)}${plugins.join("")}`;
  const copies = [cache(plugin("a", "org.lib.A")), cache(plugin("a", "Lost"), plugin("b", "B"))];
  expect(merge(log4jPluginsMerger(), "d", copies)).toEqual({ d: cache(plugin("a", "app.lib.A"), plugin("b", "B")) });
  expect(() => merge(log4jPluginsMerger(), "d", [cache(plugin("a", "A")).slice(0, -1)])).toThrow("cut short");
});

test("a Kotlin module follows its classes, also when a package is split", () => {
  const header = "\0\0\0\x03\0\0\0\x01\0\0\0\x08\0\0\0\0\0\0\0\0";
  const parts = (name: string, classes: string[], ids: string) =>
    `\n${sized(`\n${sized(name)}${classes.map((item) => `\x12${sized(item)}`).join("")}\x1a${sized(ids)}"${sized("F")}`)}`;
  const rules = [{ from: "org.lib.", to: "app.longer.", excludes: ["org.lib.BKt"] }];
  const module = `${header}${parts("org.lib", ["AKt", "BKt"], "\0\x01")}"\0`;
  expect(merge(kotlinModulesMerger(), "m", [module], rules)).toEqual({
    m: `${header}${parts("app.longer", ["AKt"], "\0")}${parts("org.lib", ["BKt"], "\x01")}"\0`,
  });
  expect(merge(kotlinModulesMerger(), "m", [module.slice(0, -5)], rules)).toEqual({ m: module.slice(0, -5) });
});

test.each([
  ["libnetty_tcnative_linux.so", "io.netty", "my_app.io.netty", "libmy_1app_netty_tcnative_linux.so"],
  ["netty_tcnative.dll", "io.netty", "a.b.io.netty", "a_b_netty_tcnative.dll"],
  ["libio_grpc_netty_shaded_netty_epoll.so", "io.grpc", "x.grpc", "libx_grpc_netty_shaded_netty_epoll.so"],
  ["libapp_netty_epoll.so", "io.netty", "app.io.netty", "libapp_netty_epoll.so"],
  ["libnetty_epoll.so", "io.netty", "app.netty", "libnetty_epoll.so"],
])("Netty's %s with %s as %s", (name, from, to, expected) => {
  expect(merge(nettyNativesMerger(), `META-INF/native/${name}`, ["x"], [{ from, to }])).toEqual({
    [`META-INF/native/${expected}`]: "x",
  });
});

test.each([
  [
    "META-INF/spring.factories",
    ["org.lib.K=a,\\\n org.lib.B", "org.lib.K=a, c\nL=d"],
    "app.lib.K=a,app.lib.B,c\nL=d\n",
  ],
  ["META-INF/spring.handlers", ["urn\\:a=org.lib.A", "urn\\:b=B"], "urn\\:a=app.lib.A\nurn\\:b=B\n"],
  ["META-INF/spring.schemas", ["a=org/lib/a.xsd"], "a=app/lib/a.xsd\n"],
  ["META-INF/spring/K.imports", ["# c\norg.lib.A", "org.lib.A\nB"], "app.lib.A\nB\n"],
  ["reference.conf", ['# {\n{ a = "org.lib.A" } # }', "a = 2"], 'a = 2\n# {\n a = "app.lib.A"  # }\n'],
  ["reference.conf", ["untouched = 1", "untouched = 1"], "untouched = 1"],
])("smart merging of %s", (path, copies, expected) => {
  expect(merge(registrationsMerger({ smartMerge: true }), path, copies)).toEqual({ [path]: expected });
});

test("source text is relocated where Shade does it", () => {
  const rule = { from: "org.lib", to: "app", excludes: ["org.lib.keep.*"] };
  const text = 'import org.lib.A; import org.lib.keep.K; x.org.lib.y = new org.lib.A("org/lib/r", org.library.Z);';
  expect(relocateSourceText(text, rule)).toBe(
    'import app.A; import org.lib.keep.K; x.org.lib.y = new org.lib.A("app/r", org.library.Z);',
  );
});
