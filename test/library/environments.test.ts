import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { ArchiveConfig } from "../../src/index.ts";
import { folder, texts, zip } from "../support/files.ts";
import { buildIn, failure, MANIFEST, manifestText, names, pack } from "./project.ts";

test("own files win over overlays, and two versions of a library are reported", async () => {
  const overlay = zip({
    [MANIFEST]: manifestText("Theirs: 1"),
    "index.html": "theirs",
    "a.css": "",
    "WEB-INF/lib/kit-1.0.jar": "",
  });
  const tree = { "web/index.html": "ours", "classes/a.txt": "", "kit-2.0.jar": zip({}), "skin.war": overlay };
  const { file, codes } = await pack(tree, {
    output: "a.war",
    inputs: ["web"],
    dependencies: ["classes", "*.jar"],
    overlays: ["skin.war"],
  });
  expect(names(file)).toEqual([
    MANIFEST,
    "WEB-INF/classes/a.txt",
    "WEB-INF/lib/kit-1.0.jar",
    "WEB-INF/lib/kit-2.0.jar",
    "a.css",
    "index.html",
  ]);
  expect(texts(file)).toMatchObject({ [MANIFEST]: manifestText(), "index.html": "ours" });
  expect(codes).toEqual(["overlay-two-versions"]);
});

const tree = {
  "in/app.txt": "${url} ${port}",
  "in/raw.md": "${port}",
  "in/reference.conf": "a=1",
  "qa/reference.conf": "a=2",
  "qa.properties": "\ufeffhost=qä",
};
const archive: Partial<ArchiveConfig> = {
  inputs: [{ from: "in", filter: ["*.txt"] }],
  duplicates: "fail",
  filtering: { properties: { url: "//${host}", port: 80 } },
  environments: {
    qa: { propertyFiles: ["qa.properties"], inputs: ["qa"] },
    prod: { properties: { host: "p", port: 443 } },
  },
};

test("each environment gets its values, files and manifest", async () => {
  const { root, archives } = await pack(tree, archive, { strict: true });
  expect(archives.map(({ environment }) => environment)).toEqual([undefined, "qa", "prod"]);
  expect(texts(join(root, "out.jar"))["app.txt"]).toBe("//${host} 80");
  expect(texts(join(root, "out-prod.jar"))["app.txt"]).toBe("//p 443");
  expect(texts(join(root, "out-qa.jar"))).toEqual({
    [MANIFEST]: manifestText("Environment: qa"),
    "app.txt": "//qä 80",
    "raw.md": "${port}",
    "reference.conf": "a=2",
  });
});

test("a chosen environment needs no files of the others, and given properties win", async () => {
  const { root } = await pack({ "in/app.txt": "${port}" }, archive, {
    environments: ["prod"],
    properties: { port: "1" },
  });
  expect(texts(join(root, "out-prod.jar"))["app.txt"]).toBe("1");
  expect(existsSync(join(root, "out-qa.jar"))).toBe(false);
});

test("a key that one environment lacks stops a strict build before anything is published", async () => {
  const root = folder({ ...tree, "qa.properties": "" });
  const { code, warnings } = await failure(
    buildIn(root, { archives: [{ output: "dist/a.jar", ...archive }] }, { strict: true }),
  );
  expect([code, ...warnings.map((warning) => warning.code)]).toEqual([
    "strict",
    "environment-key-missing",
    "placeholder-unresolved",
  ]);
  expect(readdirSync(join(root, "dist"))).toEqual([]);
});

test("delimiters, the escape and the encoding", async () => {
  const filtering = { properties: { a: "é" }, delimiters: ["{{*}}"], escape: "!", encoding: "ISO-8859-1" };
  const { entries } = await pack(
    { "in/a": "{{a}} !{{a}} ${a}" },
    { inputs: [{ from: "in", filter: true }], filtering },
  );
  expect(entries().a?.toString("latin1")).toBe("é {{a}} ${a}");
});

test("an environment that is not built does not get into another's archive", async () => {
  const root = folder({ "a.txt": "a" });
  const config = { archives: [{ output: "app.zip", inputs: ["."], environments: { dev: {}, prod: {} } }] };
  await buildIn(root, config);
  await buildIn(root, config, { environments: ["dev"] });
  expect(names(join(root, "app-dev.zip"))).toEqual(["a.txt"]);
});

test("a library that loses its name to another is reported", async () => {
  const tree = { "a/lib.jar": zip({ a: "" }), "b/lib.jar": zip({ b: "" }) };
  const war = { output: "app.war", dependencies: ["a/lib.jar", "a/lib.jar", "b/lib.jar"] };
  expect((await pack(tree, war)).warnings.map(({ message }) => message)).toEqual([
    "b/lib.jar is left out, because a/lib.jar is WEB-INF/lib/lib.jar already",
  ]);
  expect((await pack(tree, { ...war, duplicates: "first" })).codes).toEqual([]);
});
