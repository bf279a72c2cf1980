import { join, posix } from "node:path";
import { DEFAULT_EXCLUDES } from "../formats/default-excludes.ts";
import { compileSelectors, type Selector } from "../formats/glob.ts";
import type { FileLayer, FolderLayer } from "../plan/plan.ts";
import { planArchive } from "./archive/index.ts";
import { artifactFile, attachArtifact, setMainArtifact } from "./artifacts.ts";
import { createFilter, readFilterFiles } from "./filters.ts";
import type { GoalContext, Goals } from "./goal.ts";
import { oldProperty } from "./old-property.ts";
import { isBefore } from "./plugin-version.ts";

const PACKAGE_DOCS = "**/package.html";
const NOT_FOR_CLIENTS = ["**/*Bean.class", "**/*CMP.class", "**/*Session.class", PACKAGE_DOCS];

function text(context: GoalContext, name: string): string | undefined {
  return context.settings.text(name, oldProperty(context, `ejb.${name}`));
}

function flag(context: GoalContext, name: string): boolean {
  return context.settings.flag(name, false, oldProperty(context, `ejb.${name}`));
}

function listOr({ settings }: GoalContext, name: string, fallback: readonly string[]): readonly string[] {
  const patterns = settings.list(name);
  return patterns.length > 0 ? patterns : fallback;
}

/** The deployment descriptor, if there is one. Only EJB 2 must have it. */
function descriptorLayer(context: GoalContext, classes: string, name: string): FileLayer | undefined {
  const { settings } = context;
  const version = text(context, "ejbVersion") ?? (isBefore(context.plugin, "3.0.0") ? "2.1" : "3.1");
  if (!/^[2-4]\.\d$/.test(version)) {
    throw settings.error(
      "ejbVersion",
      `<ejbVersion> "${version}" is not valid`,
      "Write 2.x, 3.x or 4.x, where x is a digit.",
    );
  }
  const path = join(classes, name);
  if (!context.outputs.exists(path)) {
    if (!version.startsWith("2")) return undefined;
    const fix = `Add src/main/resources/${name}, or set <ejbVersion> to 3.0 or later.`;
    throw settings.error("ejbVersion", `${name} is required for ejbVersion 2.x`, fix);
  }
  if (!flag(context, "filterDeploymentDescriptor")) return { kind: "file", path, name };
  const filter = createFilter(context, {
    rules: "war",
    filterFiles: readFilterFiles(settings),
    escapeString: text(context, "escapeString"),
    escapeWindowsPaths: flag(context, "escapeBackslashesInFilePath"),
  });
  return { kind: "file", path, name, filter };
}

function classifierOf({ settings }: GoalContext, name: string, value: string | undefined): string | undefined {
  if (value === undefined || /^[A-Za-z][A-Za-z0-9-]*$/.test(value)) return value;
  throw settings.error(name, `<${name}> "${value}" is not valid`, "Use letters, digits and hyphens, a letter first.");
}

async function run(context: GoalContext): Promise<void> {
  const { settings, project, outputs } = context;
  // Before 3.0.0, <outputDirectory> held the classes and <basedir> the jars.
  const isOld = isBefore(context.plugin, "3.0.0");
  const classes = settings.path(isOld ? "outputDirectory" : "sourceDirectory") ?? project.build.outputDirectory;
  const directory = settings.path(isOld ? "basedir" : "outputDirectory") ?? project.build.directory;
  const jarName = settings.text("jarName", oldProperty(context, "jarName")) ?? project.build.finalName;
  const descriptorName = posix.normalize(text(context, "ejbJar") ?? "META-INF/ejb-jar.xml");
  const descriptor = descriptorLayer(context, classes, descriptorName);
  const write = async (
    classifier: string | undefined,
    selector: Selector,
    withDescriptor: boolean,
  ): Promise<string> => {
    const output = artifactFile(directory, jarName, classifier, "jar");
    const folder: FolderLayer = { kind: "folder", path: classes, select: [selector, DEFAULT_EXCLUDES] };
    const layers = descriptor && withDescriptor ? [descriptor, folder] : [folder];
    await outputs.write(await planArchive(context, { output, layers }));
    return output;
  };

  const given = text(context, "classifier");
  const classifier = isOld ? given : classifierOf(context, "classifier", given);
  if (!classifier && project.artifact && !isOld) {
    const message = "The project already has its main artifact, which this execution would replace";
    throw settings.error("classifier", message, "Give the execution a <classifier>.");
  }
  const jar = await write(classifier, { excludes: listOr(context, "excludes", [PACKAGE_DOCS]) }, true);
  if (classifier) attachArtifact(project, jar, "ejb", classifier);
  else setMainArtifact(project, jar);
  if (!flag(context, "generateClient")) return;

  const usual = isOld && classifier ? `${classifier}-client` : "client";
  const clientClassifier = classifierOf(context, "clientClassifier", settings.text("clientClassifier")) ?? usual;
  const selector = {
    includes: settings.list("clientIncludes"),
    excludes: listOr(context, "clientExcludes", NOT_FOR_CLIENTS),
  };
  const client = await write(clientClassifier, selector, compileSelectors([selector])(descriptorName));
  attachArtifact(project, client, "ejb-client", clientClassifier);
}

export const goals: Goals = {
  ejb: {
    defaultPhase: "package",
    supported: `archive basedir classifier clientClassifier clientExcludes clientIncludes ejbJar ejbVersion
      escapeBackslashesInFilePath escapeString excludes filterDeploymentDescriptor filters generateClient jarName
      outputDirectory outputTimestamp sourceDirectory`.split(/\s+/),
    run,
  },
};
