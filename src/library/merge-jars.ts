import { statSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";
import { checkMainClass } from "../build/main-class.ts";
import { type RunSettings, writePlans } from "../build/write-plans.ts";
import { BuildError } from "../diagnostics/diagnostic.ts";
import type { PublishedArchive } from "../engine/options.ts";
import { compileGlobs, type Selector } from "../formats/glob.ts";
import { MANIFEST_PATH } from "../formats/manifest.ts";
import type { Relocation } from "../formats/relocator.ts";
import { fatJarRules } from "../mergers/fat-jar.ts";
import type { ManifestEdits } from "../mergers/manifest.ts";
import { ownManifestMerger } from "../mergers/own-manifest.ts";
import type { ArchiveLayer, FolderLayer } from "../plan/plan.ts";

export interface MergeRequest {
  readonly output: string;
  /** Jars and folders. The first to hold a path supplies it, and the very first supplies the manifest. */
  readonly inputs: readonly string[];
  readonly manifest: ManifestEdits;
  readonly relocations: readonly Relocation[];
  /** Globs over the paths inside the inputs. */
  readonly excludes: readonly string[];
  readonly smartMerge: boolean;
  readonly mavenExact: boolean;
  readonly time: number | undefined;
}

function layerOf(input: string, output: string, select: readonly Selector[]): ArchiveLayer | FolderLayer {
  const path = resolve(input);
  const status = statSync(path, { throwIfNoEntry: false });
  if (!status) {
    const joined = input.slice(2).includes(delimiter) ? "Give each jar as an argument of its own." : undefined;
    throw new BuildError({ code: "input-missing", message: `The input ${input} does not exist`, fix: joined });
  }
  if (path === output) {
    const fix = "Write it to another folder, so that the result does not depend on the last one.";
    throw new BuildError({ code: "output-is-input", message: `The output ${input} is also an input`, fix });
  }
  const kind = status.isDirectory() ? "folder" : "archive";
  return { kind, path, label: input, select, directories: false, fileMode: 0o644, directoryMode: 0o755 };
}

/** Writes one fat jar. */
export function mergeJars(request: MergeRequest, settings: RunSettings): Promise<readonly PublishedArchive[]> {
  const { excludes, relocations, smartMerge, mavenExact, time } = request;
  const output = resolve(request.output);
  let mainClass: string | undefined;
  const manifest = ownManifestMerger({
    edits: request.manifest,
    isOwn: (layer) => layer === 0,
    carryMultiRelease: !mavenExact,
    finish: ({ main }) => {
      mainClass = main.get("Main-Class");
    },
  });
  const rules = fatJarRules({ mergers: [manifest], relocations, smartMerge, mavenExact });
  const layers = [...new Set(request.inputs)].map((input) => layerOf(input, output, [{ excludes }]));
  const [first] = layers;
  // An exclude such as META-INF/** is not meant to cost the jar its Main-Class.
  if (first && compileGlobs(excludes)(MANIFEST_PATH))
    layers.unshift({ ...first, select: [{ includes: [MANIFEST_PATH] }] });

  // Copying is bound by the disk, and over before a worker would have started.
  const onlyCopies = relocations.length === 0 && !settings.verify && settings.compression === undefined;
  const threads = settings.threads ?? (onlyCopies ? 1 : undefined);
  return writePlans({ ...settings, threads }, async (writing) => {
    if (relocations.length > 0) writing.warmUp();
    await writing.outputs.write({
      output,
      format: "zip",
      layers,
      parents: "inputs",
      keepsInputNames: true,
      time,
      ...rules,
    });
    const asItWas = first?.kind === "archive" && relocations.length + excludes.length === 0;
    if (mainClass) return checkMainClass(writing, output, mainClass, asItWas ? first.path : undefined);
    writing.log.notice({
      code: "main-class-unset",
      message: `${basename(output)} has no Main-Class, since the first input names none`,
      fix: "For a jar that `java -jar` can start, add --main-class.",
    });
  });
}
