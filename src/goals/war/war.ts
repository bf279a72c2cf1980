import { compileSelectors } from "../../formats/glob.ts";
import type { Layer } from "../../plan/plan.ts";
import { planArchive } from "../archive/index.ts";
import { artifactFile, attachArtifact, setMainArtifact } from "../artifacts.ts";
import { warEnvironment } from "../environments/war-executions.ts";
import type { GoalContext } from "../goal.ts";
import { oldProperty } from "../old-property.ts";
import { isBefore } from "../plugin-version.ts";
import { folderEntry, foldersOf, moveEntries } from "./entries.ts";
import { explode, USUAL_FOLDERS } from "./explode.ts";
import { isReadLater } from "./later-readers.ts";
import { findStaged } from "./staged.ts";
import { warnOfTwoVersions } from "./two-versions.ts";
import { checkMissingWebXml, WEB_XML } from "./web-xml.ts";
import { CLASSES, planWebapp, type Webapp, webappFolders } from "./webapp.ts";

/** The webapp as it would lie in its folder. */
interface Content {
  readonly layers: readonly Layer[];
  readonly folders: readonly string[];
}

function targetFile(context: GoalContext, classifier: string | undefined, extension: string): string {
  const { settings, project } = context;
  const name = settings.text("warName", oldProperty(context, "war.warName")) ?? project.build.finalName;
  return artifactFile(settings.path("outputDirectory") ?? project.build.directory, name, classifier, extension);
}

/** `WEB-INF/classes` as a jar, with what web resources and overlays put there, and before any packaging excludes. */
async function attachClasses(context: GoalContext, { archivedClasses }: Webapp, content: Content): Promise<void> {
  const below = (path: string): string | undefined =>
    path.startsWith(`${CLASSES}/`) ? path.slice(CLASSES.length + 1) : undefined;
  const folders = content.folders.flatMap((path) => below(path) ?? []).map(folderEntry);
  const layers = archivedClasses ? [archivedClasses] : [...moveEntries(content.layers, below), ...folders];
  const classifier = context.settings.text("classesClassifier") ?? "classes";
  const output = targetFile(context, classifier, "jar");
  await context.outputs.write(await planArchive(context, { output, layers }));
  attachArtifact(context.project, output, "jar", classifier);
}

async function writeWar(context: GoalContext, webapp: Webapp, content: Content, output: string): Promise<void> {
  const { settings } = context;
  const selector = { includes: settings.list("packagingIncludes"), excludes: settings.list("packagingExcludes") };
  const isSelected = compileSelectors([selector]);
  const isPacked = (path: string): boolean => path === WEB_XML || isSelected(path);
  warnOfTwoVersions(context, webapp, isPacked);
  const layers =
    selector.includes.length + selector.excludes.length > 0
      ? moveEntries(content.layers, (path) => (isPacked(path) ? path : undefined))
      : content.layers;
  // Maven packs each selected folder, emptied or not, and adds missing parents only with <includeEmptyDirectories>.
  const folders = [...new Set(["META-INF", ...content.folders.filter(isSelected)])].map(folderEntry);
  const addsParents = settings.flag("includeEmptyDirectories", false) || isBefore(context.plugin, "2.4");
  const plan = await planArchive(context, { output, layers: [...folders, ...layers] });
  const narrowed = { select: [selector], layers: content.layers };
  await context.outputs.write({ ...plan, narrowed, parents: addsParents ? "all" : "none" });
}

export async function buildWar(context: GoalContext): Promise<void> {
  const { settings, project, session } = context;
  if (settings.flag("skip", false, "maven.war.skip")) return;
  const environment = await warEnvironment(context);
  if (environment && !environment.isSelected) return;

  const dependencies = await session.dependencies(project, "compile+runtime");
  const webapp = await planWebapp(context, webappFolders(context), dependencies, environment?.keysOfAll);
  const staged = await findStaged(context, webapp);
  if (!webapp.owners.has(WEB_XML) && !staged.paths.has(WEB_XML)) await checkMissingWebXml(context);
  const content = {
    layers: [...staged.layers, ...webapp.layers],
    folders: [...foldersOf([...USUAL_FOLDERS, ...webapp.owners.keys(), ...staged.paths])].sort(),
  };

  const classifier = settings.text("classifier");
  const output = targetFile(context, classifier, "war");
  await writeWar(context, webapp, content, output);
  if (settings.flag("attachClasses", false)) await attachClasses(context, webapp, content);
  // Maven trusts file times, and would pack its own earlier copies again.
  if (context.options.exploded || staged.holdsOldCopies || isReadLater(context, webapp.folders.exploded))
    await explode(context, webapp, staged);

  const isPrimary = settings.flag("primaryArtifact", true, oldProperty(context, "primaryArtifact"));
  if (classifier) attachArtifact(project, output, "war", classifier);
  else if (isPrimary || !project.artifact) setMainArtifact(project, output);
  if (environment) context.addEnvironment(environment.name, output);
}
