import { join } from "node:path";
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { encode, UTF8 } from "../../formats/encodings.ts";
import { parseXml, writeXml, xmlElement } from "../../formats/xml.ts";
import { childText, listItems } from "../../formats/xml-element.ts";
import { isFolder, readIfPresent } from "../../fs/files.ts";
import type { Goal, GoalContext } from "../goal.ts";

const DESCRIPTOR = "META-INF/maven/remote-resources.xml";
const NAMESPACE = "http://maven.apache.org/remote-resources/1.1.0";

export interface Source {
  readonly content: Uint8Array;
  readonly location: Location;
}

export interface Descriptor {
  readonly resources: readonly string[];
  readonly encoding: string | undefined;
  readonly requiredProperties: readonly string[];
  readonly location: Location;
}

/** The jars, or class folders, that a list of `groupId:artifactId:version[:type[:classifier]]` names. */
export async function resolveBundles(context: GoalContext, setting: string, property?: string): Promise<string[]> {
  const { settings, session, project } = context;
  const files = settings.list(setting, property).map(async (id) => {
    const [groupId, artifactId, version, type, classifier, ...rest] = id.split(":");
    if (!groupId || !artifactId || !version || rest.length > 0) {
      throw settings.error(setting, `${id} names no artifact`, "Write groupId:artifactId:version[:type[:classifier]].");
    }
    const location = settings.block(setting).location;
    return (await session.artifact(project, { groupId, artifactId, version, type, classifier, location })).file;
  });
  return Promise.all(files);
}

export function readFile(file: string): Source | undefined {
  const content = readIfPresent(file);
  return content && { content, location: { file } };
}

/** An entry of the first bundle that has it, as on a class path. */
export async function readFromBundles(
  { outputs }: GoalContext,
  bundles: readonly string[],
  entry: string,
): Promise<Source | undefined> {
  for (const file of bundles) {
    const content = isFolder(file) ? readIfPresent(join(file, entry)) : await outputs.readEntry(file, entry);
    if (content) return { content, location: { file, entry } };
  }
  return undefined;
}

/** A jar with no descriptor brings no resources of its own, only templates for others to include. */
export async function readDescriptor(context: GoalContext, bundle: string): Promise<Descriptor | undefined> {
  const source = await readFromBundles(context, [bundle], DESCRIPTOR);
  if (!source) return undefined;
  const { content, location } = source;
  const root = parseXml(content, `${bundle}!${DESCRIPTOR}`);
  const texts = (list: string): string[] => listItems(root, list).map(({ text }) => text);
  const resources = texts("remoteResources").map((name) => name.replaceAll("\\", "/"));
  const escaping = resources.find((name) => /^\/|^\w:|(?:^|\/)\.\.(?:\/|$)/.test(name));
  if (escaping !== undefined) {
    throw new BuildError({
      code: "bundle-invalid",
      message: `The resource ${escaping} lies outside its bundle`,
      location,
    });
  }
  const requiredProperties = texts("requiredProjectProperties");
  return { resources, encoding: childText(root, "sourceEncoding"), requiredProperties, location };
}

export const bundle: Goal = {
  defaultPhase: "generate-resources",
  supported: [
    "resourcesDirectory",
    "outputDirectory",
    "includes",
    "excludes",
    "sourceEncoding",
    "requiredProjectProperties",
  ],
  async run({ settings, project, outputs }) {
    const folder = settings.path("resourcesDirectory") ?? settings.resolvePath("src/main/resources");
    if (!outputs.exists(folder)) return;
    const includes = settings.list("includes");
    const selector = {
      includes: includes.length > 0 ? includes : ["**/*.txt", "**/*.vm"],
      excludes: settings.list("excludes"),
    };
    const files = (await outputs.listFolder(folder, [selector, DEFAULT_EXCLUDES])).filter(
      (entry) => !entry.isDirectory,
    );
    const encoding = settings.text("sourceEncoding", "project.build.sourceEncoding");
    const required = settings.list("requiredProjectProperties");
    const children = [
      xmlElement(
        "requiredProjectProperties",
        required.map((name) => xmlElement("requiredProjectProperty", name)),
      ),
      xmlElement(
        "remoteResources",
        files.map(({ path }) => xmlElement("remoteResource", path)),
      ),
      xmlElement("sourceEncoding", encoding),
    ].filter((element) => element.text !== "" || element.children.length > 0);
    const attributes = {
      "xsi:schemaLocation": `${NAMESPACE} https://maven.apache.org/xsd/remote-resources-1.1.0.xsd`,
      xmlns: NAMESPACE,
      "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    };
    const content = encode(writeXml({ ...xmlElement("remoteResourcesBundle", children), attributes }), UTF8);
    const output = settings.path("outputDirectory") ?? project.build.outputDirectory;
    await outputs.write({ output, format: "directory", layers: [{ kind: "bytes", name: DESCRIPTOR, content }] });
  },
};
