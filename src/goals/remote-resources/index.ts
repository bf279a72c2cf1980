import { join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { DEFAULT_DELIMITERS } from "../../filtering/syntax.ts";
import { charsetNamed, decodeText, encode, LATIN1, UTF8 } from "../../formats/encodings.ts";
import { Renderer, type Template } from "../../formats/velocity/render.ts";
import { isFolder } from "../../fs/files.ts";
import type { Resource } from "../../maven/project.ts";
import type { Layer } from "../../plan/plan.ts";
import { isLeftToRoot } from "../execution-root.ts";
import { createFilter, readDelimiters } from "../filters.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import { bundle, readDescriptor, readFile, readFromBundles, resolveBundles, type Source } from "./bundles.ts";
import { appendedFolder, templateVariables } from "./variables.ts";

/** A stretch of an output file: bytes to copy, or a template and the charset to write its result in. */
type Piece = Uint8Array | { readonly template: Template; readonly charset: string };

function templatePiece({ content, location }: Source, readAs: string | undefined, charset: string): Piece {
  return { template: { text: decodeText(content, readAs), location }, charset };
}

function ownCharset({ settings, location }: GoalContext): string {
  return charsetNamed(
    settings.text("encoding", "encoding") ?? settings.text("encoding", "project.build.sourceEncoding") ?? UTF8,
    location,
  );
}

/** The file `name` in `folder`, or else the template `name.vm`. */
function localPiece(context: GoalContext, folder: string, name: string): Piece | undefined {
  const plain = readFile(join(folder, name));
  const template = plain ? undefined : readFile(join(folder, `${name}.vm`));
  return template ? templatePiece(template, ownCharset(context), ownCharset(context)) : plain?.content;
}

/** The project's own version of a bundle's resource. The resources goal is told to leave it to this one. */
function takeOverride(
  context: GoalContext,
  name: string,
  output: string,
): { piece: Piece; filtered: boolean } | undefined {
  const { project, settings } = context;
  const { resources } = project.build;
  for (const [index, resource] of resources.entries()) {
    const piece = resource.directory === output ? undefined : localPiece(context, resource.directory, name);
    if (!piece) continue;
    resources[index] = { ...resource, excludes: [...resource.excludes, name] };
    return { piece, filtered: resource.filtering && piece instanceof Uint8Array };
  }
  const piece = settings.flag("useProjectFiles", false) ? localPiece(context, project.basedir, name) : undefined;
  return piece && { piece, filtered: false };
}

interface OutputFile {
  readonly pieces: readonly Piece[];
  readonly filtered: boolean;
}

/** The files to write, by name. A later bundle's replaces an earlier one's. */
async function collect(
  context: GoalContext,
  bundles: readonly string[],
  output: string,
): Promise<Map<string, OutputFile>> {
  const files = new Map<string, OutputFile>();
  for (const file of bundles) {
    const descriptor = await readDescriptor(context, file);
    if (!descriptor) continue;
    const { location, encoding } = descriptor;
    const missing = descriptor.requiredProperties.filter((key) => !context.project.properties.has(key));
    if (missing.length > 0) {
      const message = `This bundle needs the project to define ${missing.join(", ")}`;
      throw new BuildError({ code: "bundle-invalid", message, location, fix: "Add them to <properties>." });
    }
    const charset = encoding ? charsetNamed(encoding, location) : undefined;
    for (const entry of descriptor.resources) {
      const name = entry.replace(/\.vm$/, "");
      const override = takeOverride(context, name, output);
      const source = override ? undefined : await readFromBundles(context, bundles, entry);
      if (override) files.set(name, { pieces: [override.piece], filtered: override.filtered });
      if (override || (!source && name === entry)) continue;
      if (!source) throw new BuildError({ code: "bundle-invalid", message: `The bundle lacks its ${entry}`, location });
      const readAs = charset ?? (context.options.mavenExact ? LATIN1 : undefined);
      const main = name === entry ? source.content : templatePiece(source, readAs, charset ?? UTF8);
      const appended = localPiece(context, appendedFolder(context), name);
      files.set(name, { pieces: appended ? [main, appended] : [main], filtered: false });
    }
  }
  return files;
}

/** Every entry of the bundles, since `#parse` and `#include` may compute the name. */
async function includable(context: GoalContext, bundles: readonly string[]): Promise<Map<string, Template>> {
  const { outputs } = context;
  const templates = new Map<string, Template>();
  for (const file of bundles.toReversed()) {
    for (const { path, isDirectory } of await (isFolder(file) ? outputs.listFolder(file) : outputs.listArchive(file))) {
      const source = isDirectory || path.endsWith(".class") ? undefined : await readFromBundles(context, [file], path);
      if (source) templates.set(path, { text: decodeText(source.content), location: source.location });
    }
  }
  return templates;
}

async function render(
  context: GoalContext,
  bundles: readonly string[],
  files: Map<string, OutputFile>,
): Promise<Layer[]> {
  const { settings, plugin, project } = context;
  const templates = [...files.values()].flatMap(({ pieces }) =>
    pieces.flatMap((piece) => (piece instanceof Uint8Array ? [] : [piece.template])),
  );
  const includes = templates.some(({ text }) => /#\{?(?:parse|include)\b/.test(text));
  const others = includes ? await includable(context, bundles) : new Map<string, Template>();
  const withDependencies = [...templates, ...others.values()].some(({ text }) => /\$!?\{?projects/.test(text));
  const renderer = new Renderer({
    dialect: isBefore(plugin, "3.1.0") ? 1 : 2,
    variables: await templateVariables(context, withDependencies),
    find: (name) => others.get(name.replace(/^\//, "")),
  });
  const defaults = settings.flag("useDefaultFilterDelimiters", true) ? DEFAULT_DELIMITERS : [];
  const delimiters = [...defaults, ...readDelimiters(settings, "filterDelimiters")];
  return [...files].map(([name, { pieces, filtered }]) => {
    const parts = pieces.map((piece) =>
      piece instanceof Uint8Array ? piece : encode(renderer.render(piece.template), piece.charset),
    );
    const filter = filtered ? createFilter(context, { delimiters, encoding: ownCharset(context) }) : undefined;
    return { kind: "bytes", name, content: Buffer.concat(parts), filter, time: project.time };
  });
}

const processBundles: Goal = {
  defaultPhase: "generate-resources",
  supported: [
    "appendedResourcesDirectory",
    "attached",
    "attachToMain",
    "attachToTest",
    "encoding",
    "excludeArtifactIds",
    "excludeGroupIds",
    "excludeTransitive",
    "filterDelimiters",
    "includeArtifactIds",
    "includeGroupIds",
    "includeProjectProperties",
    "includeScope",
    "outputDirectory",
    "outputTimestamp",
    "properties",
    "resourceBundles",
    "runOnlyAtExecutionRoot",
    "skip",
    "supplementalModelArtifacts",
    "supplementalModels",
    "useDefaultFilterDelimiters",
    "useProjectFiles",
  ],
  harmless: ["excludeScope", "resolveScopes", "velocityFilterInMemoryThreshold"],
  async run(context) {
    const { settings, project, outputs } = context;
    if (settings.flag("skip", false, "remoteresources.skip")) return;
    if (isLeftToRoot(context)) return;
    const bundles = await resolveBundles(context, "resourceBundles", "resourceBundles");
    if (bundles.length === 0) throw settings.error("resourceBundles", "<resourceBundles> names no bundle");
    const output = settings.path("outputDirectory") ?? join(project.build.directory, "maven-shared-archive-resources");
    const layers = await render(context, bundles, await collect(context, bundles, output));
    await outputs.write({ output, format: "directory", layers });

    const resource: Resource = { directory: output, filtering: false, includes: [], excludes: [] };
    if (!settings.flag("attached", true)) return;
    if (settings.flag("attachToMain", true, "attachToMain")) project.build.resources.push(resource);
    if (settings.flag("attachToTest", true, "attachToTest")) project.build.testResources.push(resource);
  },
};

export const goals: Goals = { bundle, process: processBundles };
