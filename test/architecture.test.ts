import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

const SOURCE = join(import.meta.dirname, "../src");
const page = readFileSync(join(SOURCE, "../docs/architecture.md"), "utf8");
const rows = [...page.matchAll(/^\| `src\/(\w+)` +\|[^|]*\|([^|]*)\|$/gm)];
const allowed = new Map(rows.map(([, folder = "", imports = ""]) => [folder, imports.match(/\w+/g) ?? []]));

test("every folder is in the architecture's table", () => {
  const folders = readdirSync(SOURCE).filter((name) => statSync(join(SOURCE, name)).isDirectory());
  expect([...allowed.keys()].sort()).toEqual(folders);
});

test.each([...allowed])("src/%s imports only what the table allows", (folder, imports) => {
  const permitted = [folder, "diagnostics", "fs", "memo", "..", ...imports];
  const files = readdirSync(join(SOURCE, folder), { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".ts"),
  );
  const wrong = files.flatMap((name) => {
    const file = join(SOURCE, folder, name);
    return [...readFileSync(file, "utf8").matchAll(/(?:from |import\(|require\()"(\.[^"]+)"/g)]
      .map(([, path = ""]) => relative(SOURCE, join(dirname(file), path)))
      .filter((target) => !permitted.includes("anything") && !permitted.includes(target.split(sep)[0] as string))
      .map((target) => `${name} imports ${target}`);
  });
  expect(wrong).toEqual([]);
});
