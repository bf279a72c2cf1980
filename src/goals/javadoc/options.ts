import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { child, childText } from "../../formats/xml-element.ts";
import { resolveListed } from "../dependency-list.ts";
import type { GoalContext } from "../goal.ts";
import { quoteArgument } from "../jdk-tools.ts";
import type { Settings } from "../settings.ts";

function names(list: string): string[] {
  return list.split(/\s+/);
}

// Each of these settings has the name of its javadoc option and of its -D property.
const SWITCHES = names(`docfilessubdirs keywords linksource nocomment nodeprecated nodeprecatedlist nohelp noindex
  nonavbar nooverview nosince notree serialwarn splitindex`);
const SWITCHES_ON = names("author use version");
const TEXTS = names("excludedocfilessubdir footer header noqualifier packagesheader sourcetab top");
const FILES = names("helpfile stylesheetfile");

export const OPTION_SETTINGS = [
  ...SWITCHES,
  ...SWITCHES_ON,
  ...TEXTS,
  ...FILES,
  ...names(`additionalOptions additionalparam addStylesheets bootclasspath bottom breakiterator charset docencoding
    doclet docletArtifact docletArtifacts docletPath doclint doctitle encoding extdirs groups links locale offlineLinks
    overview release show source taglet tagletArtifact tagletArtifacts tagletpath taglets tags testDoctitle
    testOverview testWindowtitle useStandardDocletOptions windowtitle`),
];

export interface Subject {
  readonly isTest: boolean;
  /** `src/main/javadoc`. */
  readonly resources: string;
  /** Epoch milliseconds. Its year stands in for the clock's. */
  readonly time: number;
  readonly jdkMajor: number;
}

function option(name: string, ...values: (string | undefined)[]): string[] {
  return values.every((value) => value) ? [name, ...(values as string[])] : [];
}

function bottomText({ settings, project }: GoalContext, { time }: Subject): string {
  const year = String(new Date(time).getUTCFullYear());
  const inception = childText(project.model, "inceptionYear");
  const organization = child(project.model, "organization");
  const [name, url] = [childText(organization, "name"), childText(organization, "url")];
  const owner = name && url ? `<a href="${url}">${name}</a>` : name;
  const standard = "Copyright &#169; {inceptionYear}&#x2013;{currentYear} {organizationName}. All rights reserved.";
  return (settings.text("bottom", "bottom") ?? standard)
    .replace(/\{inceptionYear\}(&#x2013;|-)(?=\{currentYear\})/g, (span) =>
      inception && inception !== year ? span : "",
    )
    .replaceAll("{inceptionYear}", inception ?? year)
    .replaceAll("{currentYear}", year)
    .replace(/( ?)\{organizationName\}/g, (_, space: string) => (owner ? space + owner : ""));
}

/** The jars of a doclet or of taglets: `<NAMEArtifact>`, `<NAMEArtifacts>` and the path setting. */
async function toolPath(
  context: GoalContext,
  kind: string,
  pathSetting: string,
  more: Settings[] = [],
): Promise<string> {
  const { settings } = context;
  const artifacts = [settings.block(`${kind}Artifact`), ...settings.blocks(`${kind}Artifacts`), ...more];
  const listed = await resolveListed(
    context,
    artifacts.filter(({ children }) => children.length > 0),
  );
  return [...listed, ...pathList(settings, pathSetting)].join(delimiter);
}

export function pathList(settings: Settings, name: string): string[] {
  const paths = settings.text(name, name)?.split(delimiter === ":" ? /[:;]/ : ";") ?? [];
  return paths.filter((path) => path.trim() !== "").map((path) => settings.resolvePath(path.trim()));
}

function linkOptions({ settings, log }: GoalContext): string[] {
  const isRemote = (url: string): boolean => /^https?:/i.test(url);
  const links = settings.list("links", "links");
  const offline = settings.blocks("offlineLinks").map((link) => link.allow(["url", "location"]));
  const local = offline.filter((link) => !isRemote(link.required("location")));
  if (links.some(isRemote) || local.length < offline.length || settings.flag("detectLinks", false, "detectLinks")) {
    log.notice({
      code: "javadoc-links-skipped",
      message: "The javadoc has no links to other sites' documentation, whose package lists would have to be fetched",
      location: settings.block("links").location ?? settings.location,
      fix: "Keep a copy of each site's element-list or package-list, and name its folder in <offlineLinks>.",
    });
  }
  return [
    ...links.filter((link) => !isRemote(link)).flatMap((link) => option("-link", link)),
    ...local.flatMap((link) => option("-linkoffline", link.required("url"), link.path("location"))),
  ];
}

/** A file that a setting names, in the project's folder or among the javadoc resources. */
function namedFile(setting: Settings, path: string | undefined, { resources }: Subject): string | undefined {
  if (path === undefined) return undefined;
  const file = [setting.resolvePath(path), join(resources, path)].find((candidate) => existsSync(candidate));
  if (file) return file;
  throw setting.error(setting.name, `The <${setting.name}> ${path} does not exist`, "Name a file in the project.");
}

function tagOption(tag: Settings): string[] {
  const name = tag.allow(["name", "placement", "head"]).required("name").replaceAll(":", "\\:");
  const head = tag.text("head");
  const placement = tag.text("placement") ?? (head === undefined ? undefined : "a");
  return ["-tag", [name, placement, head].filter((part) => part !== undefined).join(":")];
}

async function standardDocletOptions(context: GoalContext, subject: Subject): Promise<string[]> {
  const { settings, project } = context;
  const text = (name: string): string | undefined => settings.text(name, name);
  const forTests = (name: string, testName: string): string | undefined => text(subject.isTest ? testName : name);
  const title = `${childText(project.model, "name") || project.artifactId} ${project.version} ${subject.isTest ? "Test " : ""}API`;
  const overview = settings.resolvePath(
    forTests("overview", "testOverview") ?? join(subject.resources, "overview.html"),
  );
  const encoding = text("docencoding") ?? settings.text("docencoding", "project.reporting.outputEncoding") ?? "UTF-8";
  const taglets = settings
    .blocks("taglets")
    .map((taglet) => taglet.allow(["tagletClass", "tagletpath", "tagletArtifact"]));
  const tagletPath = await toolPath(
    context,
    "taglet",
    "tagletpath",
    taglets.map((it) => it.block("tagletArtifact")),
  );
  const doclint = text("doclint");
  return [
    "-notimestamp",
    ...SWITCHES.filter((name) => settings.flag(name, false, name)).map((name) => `-${name}`),
    ...SWITCHES_ON.filter((name) => settings.flag(name, true, name)).map((name) => `-${name}`),
    ...TEXTS.flatMap((name) => option(`-${name}`, text(name))),
    ...FILES.flatMap((name) => option(`-${name}`, namedFile(settings.block(name), text(name), subject))),
    ...settings.blocks("addStylesheets").flatMap((it) => option("--add-stylesheet", namedFile(it, it.value, subject))),
    ...(doclint ? [`-Xdoclint:${doclint}`] : []),
    ...option("-doctitle", forTests("doctitle", "testDoctitle") ?? title),
    ...option("-windowtitle", forTests("windowtitle", "testWindowtitle") ?? title),
    ...option("-bottom", bottomText(context, subject)),
    ...option("-docencoding", encoding),
    ...option("-charset", text("charset") ?? encoding),
    ...option("-overview", existsSync(overview) ? overview : undefined),
    ...settings
      .blocks("groups")
      .flatMap((group) => option("-group", group.allow(["title", "packages"]).text("title"), group.text("packages"))),
    ...settings.blocks("tags").flatMap(tagOption),
    ...[text("taglet"), ...taglets.map((it) => it.text("tagletClass"))].flatMap((name) => option("-taglet", name)),
    ...option(
      "-tagletpath",
      [tagletPath, ...taglets.map((it) => it.path("tagletpath"))].filter(Boolean).join(delimiter),
    ),
    ...linkOptions(context),
  ];
}

export function usesStandardOptions({ settings }: GoalContext): boolean {
  const isStandard = settings.text("doclet", "doclet") === undefined;
  return isStandard || settings.flag("useStandardDocletOptions", true, "useStandardDocletOptions");
}

/** The lines of javadoc's `@file` that the settings decide, without search paths, sources and the output folder. */
export async function javadocOptions(context: GoalContext, subject: Subject): Promise<string[]> {
  const { settings } = context;
  const text = (name: string): string | undefined => settings.text(name, name);
  const show = text("show") ?? "protected";
  if (!["public", "protected", "package", "private"].includes(show)) {
    throw settings.error("show", `<show> cannot be "${show}"`, "Use public, protected, package or private.");
  }
  const release = subject.jdkMajor < 9 ? undefined : settings.text("release", "maven.compiler.release");
  const source = text("source") ?? settings.text("source", "maven.compiler.source");
  const options = [
    // javadoc wants the locale first. Without one it would take the machine's.
    ...option("-locale", text("locale") ?? "en"),
    "-quiet",
    `-${show}`,
    ...(release ? ["--release", release] : option("-source", source)),
    ...option("-encoding", text("encoding") ?? settings.text("encoding", "project.build.sourceEncoding")),
    ...option("-bootclasspath", pathList(settings, "bootclasspath").join(delimiter)),
    ...option("-extdirs", pathList(settings, "extdirs").join(delimiter)),
    ...(settings.flag("breakiterator", false, "breakiterator") ? ["-breakiterator"] : []),
    ...option("-doclet", text("doclet")),
    ...option("-docletpath", await toolPath(context, "doclet", "docletPath")),
    ...(usesStandardOptions(context) ? await standardDocletOptions(context, subject) : []),
  ];
  // These are written as on a command line: one may hold several options, with quotes of its own.
  const items = settings.blocks("additionalOptions").map(({ value }) => value);
  const own = [...items, items.length > 0 ? undefined : text("additionalOptions"), text("additionalparam")];
  return [...options.map(quoteArgument), ...own.filter((line) => line !== undefined)];
}
