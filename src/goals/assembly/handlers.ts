import { posix } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import { decodeText } from "../../formats/encodings.ts";
import { javaRegExp } from "../../formats/java-regexp.ts";
import { MANIFEST_PATH, parseManifest, writeManifest } from "../../formats/manifest.ts";
import { byPath, joinLines, linesOf, locationOf } from "../../mergers/inputs.ts";
import { plexusComponentsMerger } from "../../mergers/plexus.ts";
import type { Merger } from "../../plan/plan.ts";
import { entryPath, joinPaths } from "./expressions.ts";
import type { Section } from "./section.ts";

const HANDLER_NAMES = ["metaInf-services", "metaInf-spring", "plexus", "file-aggregator"];

/** Handlers see an unpacked entry under its name in its own archive, and write to the root of the assembly. */
function below(roots: readonly string[], glob: string): string[] {
  return roots.map((root) => joinPaths(root, glob));
}

/** Joins the distinct lines of files that have the same name. Comments and blank lines count as lines. */
function linesHandler(name: string, paths: readonly string[], folder: string): Merger {
  return {
    name,
    paths,
    merge: (inputs) =>
      Array.from(
        byPath(inputs, ({ path }) => `${folder}/${posix.basename(path)}`),
        ([path, copies]) => ({ path, content: joinLines(new Set(copies.flatMap(({ content }) => linesOf(content)))) }),
      ),
  };
}

function aggregator(handler: Section, roots: readonly string[]): Merger {
  const configuration = handler.section("configuration");
  if (!configuration) {
    throw handler.error("", "file-aggregator has no <configuration>", "Add one with <filePattern> and <outputPath>.");
  }
  const pattern = javaRegExp(configuration.required("filePattern"), { whole: true });
  const output = entryPath(configuration.required("outputPath"));
  const comment = configuration.text("commentChars") ?? "#";
  const sourcePath = (path: string): string | undefined =>
    roots
      .filter((root) => root === "" || path.startsWith(`${root}/`))
      .map((root) => (root === "" ? path : path.slice(root.length + 1)))
      .find((candidate) => pattern.test(candidate));
  return {
    name: "file-aggregator",
    paths: ["**"],
    accepts: (path) => sourcePath(path) !== undefined,
    merge(inputs) {
      const header = ["Aggregated from:", ...inputs.map(({ path }) => sourcePath(path))];
      const body = inputs.map(({ content }) => decodeText(content)).join("\n");
      return [
        { path: output, content: Buffer.from(`${header.map((line) => `${comment} ${line}\n`).join("")}\n\n${body}`) },
      ];
    },
  };
}

/** The mergers of `<containerDescriptorHandlers>`. As in Maven, `plexus` applies even if it is not listed. */
export function handlerMergers(handlers: readonly Section[], unpackedInto: Iterable<string>): Merger[] {
  const roots = [...new Set(["", ...unpackedInto])];
  const mergers = handlers.flatMap((handler) => {
    const name = handler.required("handlerName");
    if (name === "metaInf-services")
      return linesHandler(name, below(roots, "META-INF/services/**"), "META-INF/services");
    if (name === "metaInf-spring") return linesHandler(name, below(roots, "META-INF/spring.*"), "META-INF");
    if (name === "file-aggregator") return aggregator(handler, roots);
    if (name === "plexus") return [];
    const suggestion = nearest(name, HANDLER_NAMES);
    const fix = suggestion
      ? `Did you mean ${suggestion}?`
      : `jarsmith runs no Java handlers. Use ${HANDLER_NAMES.join(", ")}.`;
    const { diagnostic } = handler.error("handlerName", `Unknown container descriptor handler "${name}"`, fix);
    throw new BuildError({ ...diagnostic, lacks: `handler ${name}` });
  });
  const plexus = plexusComponentsMerger({ firstWins: true });
  return [...mergers, { ...plexus, paths: plexus.paths.flatMap((path) => below(roots, path)) }];
}

/** `<mergeManifestMode>`: the generated manifest, laid over the first one among the contents. */
export function manifestModeMerger(): Merger {
  return {
    name: "merge-manifest",
    paths: [MANIFEST_PATH],
    merge(inputs) {
      const [generated, found] = inputs.slice(0, 2).map((input) => parseManifest(input.content, locationOf(input)));
      if (!generated) return [];
      return [{ path: MANIFEST_PATH, content: writeManifest(found ? found.merge(generated) : generated) }];
    },
  };
}
