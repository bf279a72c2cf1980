// Extensions are code that Maven loads into itself, where it can change any part of a build.
import { join } from "node:path";
import { BuildError, type Diagnostic, type Location } from "../diagnostics/diagnostic.ts";
import { parseXml } from "../formats/xml.ts";
import { childText, listItems, type XmlElement } from "../formats/xml-element.ts";
import { isFolder, readIfPresent } from "../fs/files.ts";
import type { Plugin, Project } from "../maven/project.ts";
import { artifactType } from "../maven/repositories/layout.ts";
import type { MavenSession } from "../maven/session.ts";
import type { Outputs } from "../plan/outputs.ts";
import { goOnWithout, type PluginName } from "./steps.ts";

export interface Extension extends PluginName {
  readonly location?: Location;
}

/** A class that a jar offers to Maven's container. */
interface Component {
  /** The role that `components.xml` gives it, or else the text of its class file, which names its supertypes. */
  readonly types: string;
  readonly hint?: string;
}

const PLEXUS_INDEX = "META-INF/plexus/components.xml";
const SISU_INDEX = "META-INF/sisu/javax.inject.Named";

/** The parts of Maven that it asks an extension for. */
const HOOKS =
  /LifecycleParticipant|after(ProjectsRead|SessionStart)|ExecutionListener|EventSpy|WorkspaceReader|MojoExecutionConfigurator|Lifecycle(Mapping|MappingDelegate)?\b/;

/** jarsmith follows these libraries by the version of the plugin that they are given to. */
const MAVENS_OWN = /^org\.(apache\.maven|codehaus\.plexus|eclipse\.(sisu|aether))(\.|$)/;

function readExtension(element: XmlElement): Extension {
  return {
    groupId: childText(element, "groupId") ?? "",
    artifactId: childText(element, "artifactId") ?? "",
    location: { file: element.file, line: element.line },
  };
}

/** Those of `.mvn/extensions.xml`. */
export function coreExtensions(root: string): Extension[] {
  const file = join(root, ".mvn", "extensions.xml");
  const bytes = readIfPresent(file);
  return bytes?.length ? parseXml(bytes, file).children.map(readExtension) : [];
}

/** Those of `<build><extensions>`. */
export function buildExtensions(project: Project): Extension[] {
  return project.build.extensions.map(readExtension);
}

export function lackingExtension(extension: Extension): Diagnostic {
  const { artifactId, location } = extension;
  return {
    code: "extension-unsupported",
    message: `jarsmith cannot load the extension ${artifactId}, which could change any part of the build`,
    location,
    fix: goOnWithout(extension),
    lacks: `the extension ${artifactId}`,
  };
}

async function componentsOf(reader: Pick<Outputs, "readEntry">, jar: string): Promise<Component[]> {
  const text = async (name: string): Promise<string> =>
    Buffer.from((await reader.readEntry(jar, name)) ?? []).toString("latin1");
  const plexus = await reader.readEntry(jar, PLEXUS_INDEX);
  const declared = listItems(plexus && parseXml(plexus, `${jar}!${PLEXUS_INDEX}`), "components");
  const annotated = (await text(SISU_INDEX)).match(/\S+/g) ?? [];
  return [
    ...declared.map((item) => ({ types: childText(item, "role") ?? "", hint: childText(item, "role-hint") })),
    ...(await Promise.all(
      annotated.map(async (name) => ({ types: await text(`${name.replaceAll(".", "/")}.class`) })),
    )),
  ];
}

/** Whether a plugin's `<extensions>true</extensions>` changes anything for this module. */
export async function extendsMaven(
  reader: Pick<Outputs, "readEntry">,
  jar: string,
  project: Project,
): Promise<boolean> {
  const isOddType = (type: string): boolean => type !== "jar" && artifactType(type).extension === type;
  return (await componentsOf(reader, jar)).some(({ types, hint }) => {
    if (hint && types.endsWith(".LifecycleMapping")) return hint === project.packaging;
    if (types.includes("ArtifactHandler")) {
      return project.dependencies.some(({ type }) => (hint ? type === hint : isOddType(type)));
    }
    return HOOKS.test(types);
  });
}

/** Each of a plugin's `<dependencies>` that holds components, which may replace the plugin's own. */
export async function lackingComponents(
  reader: Pick<Outputs, "readEntry">,
  session: MavenSession,
  project: Project,
  plugin: Plugin,
): Promise<Diagnostic[]> {
  const lacking: Diagnostic[] = [];
  for (const dependency of plugin.dependencies.filter(({ groupId }) => !MAVENS_OWN.test(groupId))) {
    const { artifactId, location } = dependency;
    try {
      const { file, extension } = await session.artifact(project, dependency);
      if (extension !== "jar" || isFolder(file)) continue;
      // A plugin that is given as a dependency keeps its components for its own goals.
      if (await reader.readEntry(file, "META-INF/maven/plugin.xml")) continue;
      if ((await componentsOf(reader, file)).length === 0) continue;
    } catch (error) {
      // A goal that needs this jar reports that it is missing.
      if (error instanceof BuildError) continue;
      throw error;
    }
    const message = `jarsmith cannot run the Java components that ${artifactId} adds to ${plugin.artifactId}`;
    lacking.push({ code: "plugin-unsupported", message, location, lacks: `components in ${artifactId}` });
  }
  return lacking;
}
