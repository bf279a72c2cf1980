import { describe, expect, test } from "vitest";
import type { ArchiveConfig, BuiltInMerger } from "../../src/index.ts";
import { classFile } from "../support/class-file.ts";
import { texts, zip } from "../support/files.ts";
import { failure, javaClass, MANIFEST, manifestText, names, pack } from "./project.ts";

describe("shading", () => {
  const tree = {
    "app.jar": zip({
      "kit/own/Main.class": classFile({
        name: "kit/own/Main",
        fields: [
          ["a", "Lkit/Used;"],
          ["b", "Ljava/lang/String;", "kit.Used"],
        ],
      }),
      "Main.java": "import kit.Used;",
    }),
    "kit.jar": zip({
      ...javaClass("kit/Used"),
      ...javaClass("kit/Unused"),
      ...javaClass("kit/deep/Lazy"),
      ...javaClass("javax/X"),
      "kit/data/a.txt": "",
    }),
  };
  const shade = async (archive: Partial<ArchiveConfig>) => {
    const { file } = await pack(tree, { inputs: ["app.jar"], dependencies: ["kit.jar"], ...archive });
    const classes = names(file).filter((name) => name.endsWith(".class"));
    return { files: texts(file), classes: classes.join(" ").replaceAll(".class", "") };
  };

  test("a prefix moves the dependencies, but not the project's or the platform's packages", async () => {
    const { files, classes } = await shade({ relocateDependencies: { prefix: "s", excludes: ["kit.deep.*"] } });
    expect(classes).toBe("javax/X kit/deep/Lazy kit/own/Main s/kit/Unused s/kit/Used");
    expect(files["s/kit/data/a.txt"]).toBe("");
    expect(files["kit/own/Main.class"]).toContain("s.kit.Used");
  });

  test("skipStrings, regex and sources", async () => {
    const relocations = [
      { from: "^kit/deep/(\\w+)", to: "r/$1", regex: true },
      { from: "kit", to: "s", excludes: ["kit.own.*"], skipStrings: true },
    ];
    const { files, classes } = await shade({ relocations, relocateSources: true });
    expect(classes).toBe("javax/X kit/own/Main r/Lazy s/Unused s/Used");
    expect(files["kit/own/Main.class"]).toContain("Ls/Used;");
    expect(files["kit/own/Main.class"]).toContain("kit.Used");
    expect(files["Main.java"]).toBe("import s.Used;");
  });

  test.each<[Partial<ArchiveConfig>, string]>([
    [{ minimize: true }, "kit/Used kit/own/Main"],
    [{ minimize: true, mainClass: "kit.Unused" }, "kit/Unused kit/Used kit/own/Main"],
    [{ minimize: { keep: ["kit.deep.**"], entryPoints: ["javax.X"] } }, "javax/X kit/Used kit/deep/Lazy kit/own/Main"],
    [{ minimize: { keepDependencies: ["kit.jar"] } }, "javax/X kit/Unused kit/Used kit/deep/Lazy kit/own/Main"],
  ])("%j", async (archive, expected) => expect((await shade(archive)).classes).toBe(expected));

  test("duplicates warn, pass or fail, and equal copies are none", async () => {
    const copies = { "a/x.txt": "1", "b/x.txt": "2", "c/x.txt": "1" };
    expect((await pack(copies, { inputs: ["a", "b"] })).codes).toEqual(["duplicate-entry"]);
    expect((await pack(copies, { inputs: ["a", "b"], duplicates: "first" })).codes).toEqual([]);
    expect((await pack(copies, { inputs: ["a", "c"], duplicates: "fail" })).codes).toEqual([]);
    const { errors } = await failure(pack(copies, { inputs: ["a", "b"], duplicates: "fail" }));
    expect(errors).toMatchObject([{ code: "duplicate-entry", notes: ["x.txt: a wins over b"] }]);
  });
});

describe("mergers", () => {
  const component = (role: string) =>
    `<component-set><components><component><role>${role}</role></component></components></component-set>`;
  const mojo = (goal: string) => `<plugin><mojos><mojo><goal>${goal}</goal></mojo></mojos></plugin>`;
  const plugins = (...keys: string[]) =>
    `\0\0\0\x01\0\x04core\0\0\0${String.fromCharCode(keys.length)}${keys.map((key) => `${`\0\x01${key}`.repeat(3)}\0\0`).join("")}`;
  test.each<[BuiltInMerger, string, string, string, string | RegExp | undefined]>([
    [{ type: "services", path: "spi" }, "spi/a.B", "x.A", "x.B", "x.A\nx.B\n"],
    [{ type: "append", paths: ["*.txt"], separator: ";" }, "a.txt", "1", "2", "1;2;"],
    [{ type: "xml-append", path: "a.xml" }, "a.xml", "<r><a/></r>", "<r><b/></r>", /<a ?\/>\s*<b ?\/>/],
    [{ type: "resource-bundle", basename: "M" }, "M_fr.properties", "a=1", "b=2", "a=1\nb=2\n"],
    [{ type: "hocon", paths: ["application.conf"] }, "application.conf", "a=1", "a=2", "a=2\na=1\n"],
    [{ type: "properties", paths: ["p"], strategy: "append", separator: "+" }, "p", "a=1", "a=2", /^a=1\+2$/m],
    [{ type: "ordinal-properties", path: "p", ordinalKey: "o" }, "p", "o=1\na=1", "o=2\na=2", /^a=2$/m],
    [
      { type: "licenses", ownLicenseFile: "own", firstSeparator: "=", separator: "-" },
      "META-INF/LICENSE",
      "A",
      "B",
      "own\n=\nA\n-\nB\n",
    ],
    [{ type: "drop-licenses" }, "META-INF/LICENSE", "A", "B", undefined],
    [{ type: "notices", projectName: "Shop" }, "META-INF/NOTICE", "One", "Two", /Shop.*One.*Two/s],
    [
      { type: "groovy-modules", moduleName: "m" },
      "META-INF/groovy/org.codehaus.groovy.runtime.ExtensionModule",
      "extensionClasses=A",
      "extensionClasses=B",
      /moduleName=m.*A,B/s,
    ],
    [{ type: "log4j-plugins" }, "META-INF/Log4j2Plugins.dat", plugins("a"), plugins("b"), plugins("a", "b")],
    [{ type: "services", excludes: ["**/a.B"] }, "META-INF/services/a.B", "x.A", "x.B", "x.A"],
    [{ type: "spring" }, "META-INF/spring.factories", "k=A", "k=B", /A,\W*B/],
    [{ type: "plexus-components" }, "META-INF/plexus/components.xml", component("A"), component("B"), />A<.*>B</s],
    [{ type: "maven-plugin" }, "META-INF/maven/plugin.xml", mojo("a"), mojo("b"), />a<.*>b</s],
    [{ type: "sisu-index" }, "META-INF/sisu/javax.inject.Named", "x.A", "x.B", "x.A\nx.B\n"],
    [{ type: "include", path: "a.txt", file: "own" }, "a.txt", "1", "2", "own"],
    [{ type: "drop", suffixes: [".txt"] }, "a.txt", "1", "2", undefined],
  ])("%j", async (merger, path, first, second, expected) => {
    const tree = { [`a/${path}`]: first, [`b/${path}`]: second, own: "own" };
    const { file } = await pack(tree, { inputs: ["a", "b"], mergers: [merger], smartMerge: false });
    expect(texts(file)[path]).toEqual(expected instanceof RegExp ? expect.stringMatching(expected) : expected);
  });

  test("a plain object sees the copies in order, and the relocations", async () => {
    const { file, warnings } = await pack(
      { "a/list": "\ufeffkit.A", "b.jar": zip({ list: "kit.B" }) },
      {
        inputs: ["a", "b.jar"],
        relocations: [{ from: "kit.", to: "s." }],
        mergers: [
          {
            name: "lists",
            paths: ["list"],
            merge(files, { relocateClass, warn }) {
              warn("look");
              return [
                { path: "all", content: files.map(({ source, text }) => `${source}:${relocateClass(text)}`).join() },
              ];
            },
          },
        ],
      },
    );
    expect(texts(file)).toEqual({ [MANIFEST]: manifestText(), all: "a:s.A,b.jar:s.B" });
    expect(warnings).toEqual([{ code: "merger-warning", message: 'The merger "lists": look' }]);
  });
});
