import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const ROOT = join(import.meta.dirname, "..");
const docs = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" });
const pages = ["README.md", ...docs.filter((name) => name.endsWith(".md")).map((name) => join("docs", name))];

function prose(file: string) {
  return readFileSync(file, "utf8").replace(/^```.*?^```/gms, "");
}

/** The anchors that GitHub gives to a page's headings. */
function anchors(file: string) {
  return Array.from(prose(file).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

function resolves(page: string, link: string) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(target) && (anchor === undefined || anchors(target).includes(anchor));
}

test.each(pages)("every relative link of %s resolves", (name) => {
  const page = join(ROOT, name);
  const text = prose(page).replace(/`[^`\n]*`/g, "");
  const links = Array.from(text.matchAll(/\]\((?!\w+:)([^)]+)\)/g), ([, link]) => link);
  expect(links.filter((link) => !resolves(page, link))).toEqual([]);
});
