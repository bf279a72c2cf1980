// Writes what editors read: the library's declarations, and the JSON Schema of jarsmith.config.json.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { toJsonSchema } from "@valibot/to-json-schema";
import { buildSync } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** They import only each other, so their declarations can be joined into one file. */
const PUBLIC = ["config/types", "library/types", "library/build-failure", "index"];

function declarations() {
  const folder = mkdtempSync(join(tmpdir(), "jarsmith-types-"));
  try {
    const flags = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --noResolve --rootDir src".split(" ");
    const files = PUBLIC.map((name) => `src/${name}.ts`);
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags, "--outDir", folder, ...files]);
    const text = PUBLIC.map((name) => readFileSync(join(folder, `${name}.d.ts`), "utf8")).join("");
    return text.replace(/^(import|export) .* from ".*";\r?\n/gm, "");
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** For each interface, the comments on its keys, inherited ones included. */
function descriptions(text) {
  const found = new Map();
  for (const [, name, parent, body] of text.matchAll(/^export interface (\w+)(?: extends (\w+))? \{(.*?)^\}/gms)) {
    const own = Array.from(body.matchAll(/\/\*\* (.*) \*\/\s+([\w$]+)/g), ([, comment, key]) => [key, comment]);
    found.set(name, new Map([...(found.get(parent) ?? []), ...own]));
  }
  return found;
}

function loadShape() {
  const options = { bundle: true, packages: "external", platform: "node", format: "cjs", write: false };
  const [{ text }] = buildSync({ entryPoints: ["src/config/schema.ts"], ...options }).outputFiles;
  const module = { exports: {} };
  new Function("module", "require", text)(module, createRequire(import.meta.url));
  return module.exports.configShape;
}

function jsonSchema(comments) {
  const schema = toJsonSchema(loadShape(), {
    // JSON holds no functions, regular expressions or bytes, and no number that is not finite.
    overrideSchema: ({ valibotSchema }) => (valibotSchema.type === "custom" ? { not: {} } : undefined),
    ignoreActions: ["finite"],
  });
  for (const { title, properties = {} } of Object.values(schema.$defs)) {
    for (const [key, property] of Object.entries(properties)) {
      const description = comments.get(title)?.get(key);
      // Draft 7 ignores whatever stands beside a reference.
      if (description) properties[key] = { description, ...(property.$ref ? { allOf: [property] } : property) };
    }
  }
  const { $ref, ...rest } = schema;
  return { ...rest, title: "jarsmith.config.json", allOf: [{ $ref }] };
}

const text = declarations();
writeFileSync("dist/index.d.cts", text);
writeFileSync("dist/config.schema.json", `${JSON.stringify(jsonSchema(descriptions(text)), null, 2)}\n`);
