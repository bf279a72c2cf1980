import { describe, expect, test } from "vitest";
import { jarsmith } from "../support/project.ts";
import { build, contentOf, manifestOf, relocations, shadeProject, transformer } from "./project.ts";

const MOVE = relocations({ "org.lib": "app.lib" });
const MULTI_RELEASE = { "META-INF/MANIFEST.MF": "Manifest-Version: 1.0\r\nMulti-Release: true\r\n" };
const manifestWith = (entries: string) =>
  `<transformers>${transformer("ManifestResourceTransformer", `<manifestEntries>${entries}</manifestEntries>`)}</transformers>`;

describe("corrections", () => {
  test("C1 to C3 each say so in one line, and are no warnings", () => {
    const files = {
      "META-INF/A.SF": "",
      "META-INF/a.ec": "",
      "keys/a.RSA": "",
      "META-INF/versions/9/module-info.class": "",
      "META-INF/services/org.lib.Spi": "org.lib.A",
    };
    const root = shadeProject({ one: { ...files, ...MULTI_RELEASE } }, MOVE);
    const output = build(root, "--strict");
    expect(contentOf(root)).toEqual({ "keys/a.RSA": "", "META-INF/services/app.lib.Spi": "app.lib.A\n" });
    expect(manifestOf(root)).toContain("Multi-Release: true");
    expect(output.match(/\(C\d\)/g)?.sort()).toEqual(["(C1)", "(C2)", "(C2)", "(C3)"]);
  });

  test("--maven-exact keeps what Maven keeps", () => {
    const files = { "META-INF/A.SF": "", "META-INF/services/org.lib.Spi": "org.lib.A" };
    const root = shadeProject({ one: { ...files, ...MULTI_RELEASE } }, MOVE);
    expect(build(root, "--maven-exact")).not.toMatch(/\(C\d\)/);
    expect(contentOf(root)).toEqual(files);
    expect(manifestOf(root)).not.toContain("Multi-Release");
  });

  test("Multi-Release is carried from a manifest that a filter drops", () => {
    const filter = "<filter><artifact>*:one</artifact><excludes><exclude>META-INF/*</exclude></excludes></filter>";
    const root = shadeProject({ one: MULTI_RELEASE }, `<filters>${filter}</filters>`);
    build(root);
    expect(manifestOf(root)).toContain("Multi-Release: true");
  });

  test("the POM's own word on Multi-Release stands", () => {
    const root = shadeProject({ one: MULTI_RELEASE }, manifestWith("<Multi-Release>false</Multi-Release>"));
    build(root);
    expect(manifestOf(root)).toContain("Multi-Release: false");
  });

  test("C9: a header is relocated once when the target contains the pattern", () => {
    const one = { "META-INF/MANIFEST.MF": 'Export-Package: org.lib;uses:="org.lib.spi,x.org.lib"\n' };
    const withoutOwn = "<artifactSet><excludes><exclude>*:app</exclude></excludes></artifactSet>";
    const root = shadeProject({ one }, relocations({ "org.lib": "a.org.lib" }) + manifestWith("") + withoutOwn);
    build(root);
    expect(manifestOf(root)).toContain('Export-Package: a.org.lib;uses:="a.org.lib.spi,x.org.lib"');
  });
});

describe("warnings", () => {
  function warningOf(root: string) {
    expect(jarsmith(root, ["package", "--strict"]).status).toBe(1);
    return build(root);
  }

  test("W2 names the path, both inputs and the winner", () => {
    const root = shadeProject({ one: { "a.txt": "1" }, two: { "a.txt": "2" } });
    expect(warningOf(root)).toContain("a.txt: one-1.jar wins over two-1.jar");
    expect(contentOf(root)).toEqual({ "a.txt": "1" });
  });

  test("equal copies, licence texts and service files that add nothing are not reported", () => {
    const files = (text: string) => ({ "same.txt": "", "META-INF/LICENSE.txt": text, "META-INF/NOTICE": text });
    const one = { ...files("1"), "META-INF/services/S": "A\nB" };
    const root = shadeProject({ one, two: { ...files("2"), "META-INF/services/S": "# two\nB" } });
    expect(build(root, "--strict")).not.toContain("warning");
  });

  test("W3 keeps the first copy, relocated, until --smart-merge", () => {
    const path = "META-INF/services/org.lib.Spi";
    const root = shadeProject({ one: { [path]: "org.lib.A" }, two: { [path]: "org.lib.B" } }, MOVE);
    expect(warningOf(root)).toContain(path);
    expect(contentOf(root)).toEqual({ "META-INF/services/app.lib.Spi": "app.lib.A\n" });
    build(root, "--strict", "--smart-merge");
    expect(contentOf(root)).toEqual({ "META-INF/services/app.lib.Spi": "app.lib.A\napp.lib.B\n" });
  });

  test("W4 gives the pattern and an example", () => {
    const root = shadeProject({ one: { "demo/a.txt": "" } }, relocations({ de: "app.de" }));
    expect(warningOf(root)).toMatch(/"de".*demo\/a\.txt/);
    expect(contentOf(root)).toEqual({ "app/demo/a.txt": "" });
  });

  test("W6 names both spellings", () => {
    const root = shadeProject({ one: { "META-INF/LICENSE": "" }, two: { "META-INF/license/a.txt": "" } });
    expect(warningOf(root)).toMatch(/META-INF\/LICENSE.*META-INF\/license/);
  });

  test("many conflicts are summed up, and -X lists them", () => {
    const files = (text: string) => Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`f${n}.txt`, text]));
    const libraries = Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`lib${n}`, files(`${n}`)]));
    const root = shadeProject(libraries);
    expect(build(root).trim().split("\n").length).toBeLessThanOrEqual(10);
    expect(build(root, "-X")).toMatch(/f299\.txt: lib0-1\.jar wins over .*lib11-1\.jar/);
  });
});
