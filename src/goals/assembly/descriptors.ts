import { readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import { DEFAULT_EXCLUDES } from "../../formats/default-excludes.ts";
import { noteDamagedValues, parseXml } from "../../formats/xml.ts";
import type { XmlElement } from "../../formats/xml-element.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";
import { BUILT_IN_NAMES, builtInDescriptor } from "./built-in.ts";
import { descriptorExpander } from "./expressions.ts";
import { checkDocument, checkSchema } from "./schema.ts";
import { Section } from "./section.ts";

export interface Descriptor {
  readonly assembly: Section;
  /** The items of a list such as `fileSets`: the assembly's own, then those of its components. */
  all(list: string): Section[];
}

interface Reference {
  readonly name: string;
  readonly location: Location;
}

function readDocument(file: string): XmlElement | undefined {
  return statSync(file, { throwIfNoEntry: false })?.isFile() ? parseXml(readFileSync(file), file) : undefined;
}

/** A resource of the plugin's own `<dependencies>`. */
async function readResource(context: GoalContext, path: string): Promise<XmlElement | undefined> {
  const { session, project, plugin, outputs } = context;
  if (plugin.dependencies.length === 0) return undefined;
  const name = path.replace(/^\/+/, "");
  for (const { file, onClassPath } of await session.resolve(project, plugin.dependencies)) {
    if (!onClassPath) continue;
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory()) {
      const document = readDocument(join(file, name));
      if (document) return document;
    } else {
      const bytes = await outputs.readEntry(file, name);
      if (bytes) return parseXml(bytes, `${file}!/${name}`);
    }
  }
  return undefined;
}

async function find(context: GoalContext, name: string, folders: readonly string[]): Promise<XmlElement | undefined> {
  if (/^(?!file:)[a-z][a-z\d+]+:/i.test(name)) {
    const message = "jarsmith reads no assembly descriptor from a URL";
    const fix = "Keep the descriptor in the project, or in a dependency of the plugin.";
    throw new BuildError({
      code: "descriptor-missing",
      message,
      location: context.location,
      fix,
      lacks: "descriptor URL",
    });
  }
  const path = name.startsWith("file:") && URL.canParse(name) ? fileURLToPath(name) : name.replaceAll("\\", "/");
  for (const folder of folders) {
    const document = readDocument(resolve(folder, path));
    if (document) return document;
  }
  return (await readResource(context, `assemblies/${path}`)) ?? readResource(context, path);
}

function missing({ name, location }: Reference, kind: string, fix: string): BuildError {
  return new BuildError({ code: "descriptor-missing", message: `Cannot find the ${kind} ${name}`, location, fix });
}

function references({ settings, project, location }: GoalContext, list: string, single: string): Reference[] {
  const items = settings.blocks(list);
  const at = (block: Settings): Location => block.location ?? location ?? { file: project.pomFile };
  // Version 2 also takes one name, often as -Ddescriptor or -DdescriptorId.
  const one = settings.text(single, single);
  return [
    ...(one === undefined ? [] : [{ name: one, location: at(settings.block(single)) }]),
    ...settings
      .list(list)
      .map((name) => ({ name, location: at(items.find((item) => item.value === name) ?? settings.block(list)) })),
  ];
}

async function documents(context: GoalContext): Promise<XmlElement[]> {
  const { settings, project, outputs } = context;
  const optional = settings.flag("ignoreMissingDescriptor", false, "assembly.ignoreMissingDescriptor");
  const found: XmlElement[] = [];
  for (const reference of references(context, "descriptors", "descriptor")) {
    const document = await find(context, reference.name, [project.basedir]);
    if (document) found.push(checkDocument(document, "assembly"));
    else if (!optional) throw missing(reference, "assembly descriptor", `Give its path from ${project.basedir}.`);
  }
  for (const reference of references(context, "descriptorRefs", "descriptorId")) {
    const { name, location } = reference;
    const document =
      builtInDescriptor(name, { file: location.file, line: location.line ?? 1 }) ??
      (await readResource(context, `assemblies/${name}.xml`));
    if (document) {
      found.push(checkDocument(document, "assembly"));
    } else if (!optional) {
      const suggestion = nearest(name, BUILT_IN_NAMES);
      const fix = `Use ${BUILT_IN_NAMES.join(", ")}, or give the plugin a dependency with assemblies/${name}.xml.`;
      throw missing(reference, "descriptorRef", suggestion ? `Did you mean ${suggestion}?` : fix);
    }
  }
  const folder = settings.path("descriptorSourceDirectory");
  if (folder !== undefined) {
    for (const { path } of await outputs.listFolder(folder, [{ includes: ["**/*.xml"] }, DEFAULT_EXCLUDES])) {
      const document = readDocument(join(folder, path));
      if (document) found.push(checkDocument(document, "assembly"));
    }
  }
  for (const element of settings.block("inlineDescriptors").element?.children ?? []) {
    checkSchema(element, "assembly");
    found.push(element);
  }
  if (found.length > 0 || optional) return found;
  const fix = "Add <descriptors>, or <descriptorRefs> with one such as jar-with-dependencies.";
  throw settings.error("descriptors", "No assembly descriptors found", fix);
}

/** The descriptors that the goal's settings name, in Maven's order, each with its components. */
export async function readDescriptors(context: GoalContext): Promise<Descriptor[]> {
  const expand = descriptorExpander(context);
  const descriptors: Descriptor[] = [];
  for (const document of await documents(context)) {
    noteDamagedValues(document, context.log);
    const assembly = new Section(document, expand);
    const parts = [assembly];
    for (const item of assembly.sections("componentDescriptors")) {
      const component = await find(context, item.value, [dirname(document.file), context.project.basedir]);
      const fix = "Give its path from the descriptor's folder or from the project's.";
      if (!component) throw missing({ name: item.value, location: item.locate() }, "component descriptor", fix);
      noteDamagedValues(component, context.log);
      parts.push(new Section(checkDocument(component, "component"), expand));
    }
    descriptors.push({ assembly, all: (list) => parts.flatMap((part) => part.sections(list)) });
  }
  return descriptors;
}
