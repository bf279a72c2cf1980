import { chmodSync, readdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Layer, Merger } from "../../src/plan/plan.ts";
import { writePlan } from "../support/engine.ts";
import { folder, texts, unzip, zip } from "../support/files.ts";
import { has, run } from "../support/tools.ts";

const bytes = (name: string, text: string): Layer => ({ kind: "bytes", name, content: Buffer.from(text) });

test("the first layer to hold a path supplies it, and the manifest comes first", async () => {
  const root = folder({
    "classes/a/one.txt": "folder",
    "classes/empty/": "",
    "lib.jar": zip({ "a/one.txt": "jar", "b/c/two.txt": "two", "META-INF/MANIFEST.MF": "M" }),
    "loose.bin": "loose",
  });
  const { file } = await writePlan(root, [
    { kind: "folder", path: join(root, "classes") },
    { kind: "folder", path: join(root, "absent") },
    { kind: "archive", path: join(root, "lib.jar") },
    { kind: "file", path: join(root, "loose.bin"), name: "x.bin", into: "./lib//" },
    bytes("b/c/two.txt", "late"),
  ]);
  expect(Object.keys(unzip(file)).join(" ")).toBe(
    "META-INF/ META-INF/MANIFEST.MF a/ a/one.txt empty/ b/ b/c/ b/c/two.txt lib/ lib/x.bin",
  );
  expect(texts(file)).toMatchObject({ "a/one.txt": "folder", "b/c/two.txt": "two", "lib/x.bin": "loose" });
});

test.each([
  [[{ includes: ["a/"] }], "a/b/y.txt a/x.bak a/x.txt"],
  [[{ includes: ["**/?.txt"], excludes: ["a/b/**"] }], "a/x.txt z.txt é/ü.txt"],
  [[{ includes: ["a\\*"] }, { excludes: ["**/*.bak"] }], "a/x.txt"],
  [[{ includes: ["%regex[a/(?!b).*]"] }], "a/x.bak a/x.txt"],
])("folders and archives select alike by %j", async (select, expected) => {
  const tree = { "a/b/y.txt": "", "a/x.bak": "", "a/x.txt": "", "z.txt": "", "é/ü.txt": "" };
  const root = folder({ "lib.jar": zip(tree) });
  for (const layer of [
    { kind: "archive", path: join(root, "lib.jar"), select },
    { kind: "folder", path: folder(tree), select },
  ] as const) {
    expect(Object.keys(texts((await writePlan(root, [layer])).file)).join(" ")).toBe(expected);
  }
});

test("rename maps a layer's paths, and the plan's selectors see the result", async () => {
  const root = folder({ "lib.jar": zip({ "a/x.txt": "x", "a/y.txt": "y", "b/z.txt": "z" }) });
  const rename = (path: string) => (path.startsWith("a/") ? path.slice(2) : undefined);
  const layer = { kind: "archive", path: join(root, "lib.jar"), rename, into: "in" } as const;
  const { file } = await writePlan(root, [layer], { select: [{ excludes: ["in/y.txt"] }] });
  expect(texts(file)).toEqual({ "in/x.txt": "x" });
});

test("a merger takes its entries from every layer, under their relocated paths", async () => {
  const root = folder({ "one.jar": zip({ "old/list": "1", "old/LIST": "case" }), "dir/old/list": "2" });
  const merger: Merger = {
    name: "joiner",
    paths: ["new/list"],
    merge: (inputs) => [
      { path: "all/list", content: Buffer.from(inputs.map((i) => `${i.source}=${i.content}`).join()) },
    ],
  };
  const layers: Layer[] = [
    { kind: "archive", path: join(root, "one.jar"), label: "one" },
    { kind: "folder", path: join(root, "dir"), label: "two", directories: false },
  ];
  const plan = { mergers: [merger], relocations: [{ from: "old", to: "new" }], parents: "inputs" } as const;
  const { file } = await writePlan(root, layers, plan);
  expect(Object.keys(unzip(file))).toEqual(["new/", "new/LIST", "all/list"]);
  expect(texts(file)["all/list"]).toBe("one=1,two=2");
});

describe.runIf(has("unzip"))("as unzip lists it", () => {
  const listing = (file: string) =>
    run("unzip", ["-Z", "-T", file], { env: { TZ: "UTC" } })
      .stdout.split("\n")
      .filter((line) => / unx /.test(line))
      .map((line) => line.split(/ +/).filter((_, column) => column === 0 || column > 4))
      .map((columns) => columns.join(" "));

  test("entries keep their source's time and mode; generated ones take the newest time", async () => {
    const root = folder({ "in/bin/run": "echo ".repeat(50), "in/lib.jar": zip({ a: "a".repeat(99) }, 0) });
    chmodSync(join(root, "in/bin/run"), 0o750);
    chmodSync(join(root, "in/bin"), 0o755);
    utimesSync(join(root, "in/bin/run"), 0, new Date("2021-03-04T05:06:08Z"));
    utimesSync(join(root, "in/lib.jar"), 0, new Date("2001-01-01T00:00:00Z"));
    const layers: Layer[] = [
      bytes("made.txt", "x"),
      { kind: "folder", path: join(root, "in"), select: [{ includes: ["bin/**"] }] },
      { kind: "file", path: join(root, "in/lib.jar"), name: "lib.jar", fileMode: 0o600 },
    ];
    expect(listing((await writePlan(root, layers)).file)).toEqual([
      "-rw-r--r-- stor 20210304.050608 made.txt",
      "drwxr-xr-x stor 20210304.050608 bin/",
      "-rwxr-x--- defN 20210304.050608 bin/run",
      "-rw------- stor 20010101.000000 lib.jar",
    ]);
    const fixed = await writePlan(root, layers, { time: Date.UTC(2010, 0, 2), compress: false });
    expect(new Set(listing(fixed.file).map((line) => line.slice(11, 31)))).toEqual(new Set(["stor 20100102.000000"]));
  });

  test("stored entries are deflated unless they are zips or the layer keeps them", async () => {
    const text = "text ".repeat(99);
    const root = folder({ "in.jar": zip({ "a.txt": text, "b.jar": zip({ text }, 0) }, 0) });
    const methods = async (keepStored: boolean) => {
      const { file } = await writePlan(root, [{ kind: "archive", path: join(root, "in.jar"), keepStored }]);
      return listing(file).map((line) => line.split(" ")[1]);
    };
    expect(await methods(false)).toEqual(["defN", "stor"]);
    expect(await methods(true)).toEqual(["stor", "stor"]);
  });
});

test.each(["../up.txt", "a/../../up.txt", "/etc/up.txt", "C:\\up.txt", "..\\up.txt"])("%s is refused", async (name) => {
  const root = folder({ "bad.zip": zip({ [name]: "x" }) });
  const plan = { format: "directory", output: join(root, "deep/out") } as const;
  await expect(writePlan(root, [{ kind: "archive", path: join(root, "bad.zip") }], plan)).rejects.toThrow(
    /up\.txt in .*bad\.zip: its path leads outside the target/,
  );
  expect(readdirSync(root)).toEqual(["bad.zip"]);
});

test("nothing is written through a link that leads out of the output folder", async () => {
  const root = folder({ "out/": "", "elsewhere/kept.txt": "kept" });
  symlinkSync("../elsewhere", join(root, "out/link"));
  symlinkSync("../elsewhere/kept.txt", join(root, "out/file.txt"));
  const plan = { format: "directory", output: join(root, "out") } as const;
  await expect(writePlan(root, [bytes("link/kept.txt", "new")], plan)).rejects.toThrow(/link that leads outside/);
  await writePlan(root, [bytes("file.txt", "new")], plan);
  expect(readFileSync(join(root, "out/file.txt"), "utf8")).toBe("new");
  expect(readFileSync(join(root, "elsewhere/kept.txt"), "utf8")).toBe("kept");
});

test("a link back to a parent folder is an error, not an endless walk", async () => {
  const root = folder({ "in/a/x": "" });
  symlinkSync("..", join(root, "in/a/loop"));
  await expect(writePlan(root, [{ kind: "folder", path: join(root, "in") }])).rejects.toThrow(/a\/loop: it is a link/);
});
