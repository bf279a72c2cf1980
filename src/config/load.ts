import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import type { Node, ParseError } from "jsonc-parser";
import { BuildError } from "../diagnostics/diagnostic.ts";
import { decodeText } from "../formats/encodings.ts";
import { packageRoot } from "../fs/package-root.ts";
import { type Key, type Origin, Place } from "./place.ts";
import { userCodeFailure } from "./user-code.ts";

/** A configuration that has not been checked yet. */
export interface Loaded {
  readonly value: unknown;
  readonly origin: Origin;
}

const EXTENSIONS = [".ts", ".mts", ".cts", ".js", ".mjs", ".cjs", ".json"];

function findConfig(path: string): string {
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status) throw new BuildError({ code: "config-missing", message: `There is no configuration at ${path}` });
  if (!status.isDirectory()) return path;
  const [file, ...others] = EXTENSIONS.map((ending) => join(path, `jarsmith.config${ending}`)).filter(existsSync);
  if (file !== undefined && others.length === 0) return file;
  if (file !== undefined) {
    const message = `There are several configurations: ${[file, ...others].map((name) => basename(name)).join(", ")}`;
    throw new BuildError({ code: "config-ambiguous", message, fix: "Name one: jarsmith build FILE." });
  }
  throw new BuildError({
    code: "config-missing",
    message: `There is no jarsmith.config.ts, .js or .json in ${path}`,
    fix: existsSync(join(path, "pom.xml"))
      ? "To build the pom.xml, run jarsmith package."
      : "Write one, or name it: jarsmith build FILE.",
  });
}

/** JSON keeps the last of two equal keys without a word. */
function refuseRepeatedKeys(node: Node, place: Place, lineAt: (offset: number) => number, file: string): void {
  const seen = new Set<Key>();
  for (const [index, item] of (node.children ?? []).entries()) {
    const [name, value = item] = item.type === "property" ? (item.children ?? []) : [];
    const key: Key = name?.value ?? index;
    if (seen.has(key)) {
      const location = { file, line: lineAt(item.offset) };
      throw new BuildError({ code: "config-invalid", message: `${place.at(key)}: this key is given twice`, location });
    }
    seen.add(key);
    refuseRepeatedKeys(value, place.at(key), lineAt, file);
  }
}

/** Comments and trailing commas are allowed. */
function readJson(source: string, file: string): Loaded {
  const json = require("jsonc-parser") as typeof import("jsonc-parser");
  // Text pasted from a web page or a word processor may hold non-breaking spaces.
  const text = source.replace(/("(?:[^"\\\r\n]|\\.)*")|\u00a0/g, (_, quoted?: string) => quoted ?? " ");
  const lineAt = (offset: number): number => text.slice(0, offset).split(/\r\n?|\n/).length;
  const errors: ParseError[] = [];
  const tree = json.parseTree(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (error || !tree) {
    const words = error ? json.printParseErrorCode(error.error).replace(/\B[A-Z]/g, " $&") : "it is empty";
    const location = { file, line: lineAt(error?.offset ?? 0) };
    throw new BuildError({ code: "config-unreadable", message: `This is not JSON: ${words.toLowerCase()}`, location });
  }
  const lineOf = (keys: readonly Key[]): number => {
    const node = json.findNodeAtLocation(tree, [...keys]);
    if (!node) return lineOf(keys.slice(0, -1));
    return lineAt((node.parent?.type === "property" ? node.parent : node).offset);
  };
  const origin = { folder: dirname(file), file, lineOf };
  refuseRepeatedKeys(tree, new Place(origin), lineAt, file);
  return { value: json.getNodeValue(tree), origin };
}

async function runModule(source: string, file: string): Promise<Loaded> {
  const { createJiti } = require("jiti") as typeof import("jiti");
  const jiti = createJiti(file, {
    // The file may hold secrets, and may have changed since the last call.
    fsCache: false,
    moduleCache: false,
    interopDefault: true,
    // Its import of "jarsmith" works even where the package is not installed beside it.
    alias: { jarsmith: join(packageRoot(), "dist/index.cjs") },
  });
  try {
    const exported = await jiti.evalModule(source, { filename: file, async: true, forceTranspile: true });
    const { default: value } = Object(exported) as { default?: unknown };
    return { value: await (value ?? exported), origin: { folder: dirname(file), file } };
  } catch (error) {
    throw userCodeFailure(`Loading ${basename(file)}`, error, file, "config-unreadable");
  }
}

/** Reads the configuration at `path`, which is a file or the folder that holds a jarsmith.config. */
export async function loadConfig(path: string): Promise<Loaded> {
  const file = findConfig(path);
  const extension = extname(file).toLowerCase();
  if (!EXTENSIONS.includes(extension)) {
    const fix = extension === ".xml" ? "To build a POM, run jarsmith package -f FILE." : undefined;
    const message = `A configuration ends in one of ${EXTENSIONS.join(" ")}`;
    throw new BuildError({ code: "config-unreadable", message, location: { file }, fix });
  }
  const source = decodeText(readFileSync(file));
  return extension === ".json" ? readJson(source, file) : runModule(source, file);
}
