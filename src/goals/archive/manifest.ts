import { readFileSync, statSync } from "node:fs";
import { isQualifiedName } from "../../formats/java-names.ts";
import { Manifest, parseManifest } from "../../formats/manifest.ts";
import { child, childText } from "../../formats/xml-element.ts";
import type { GoalContext } from "../goal.ts";
import type { Settings } from "../settings.ts";
import { archiverHas } from "./archiver-version.ts";
import { manifestClassPath } from "./class-path.ts";

const MANIFEST_SETTINGS = `mainClass packageName addClasspath classpathPrefix classpathLayoutType customClasspathLayout
  classpathMavenRepositoryLayout useUniqueVersions addExtensions addDefaultEntries addBuildEnvironmentEntries
  addDefaultImplementationEntries addDefaultSpecificationEntries`.split(/\s+/);

export interface ManifestOptions {
  /** The `<archive>` block. Default: the goal's own. */
  readonly archive?: Settings;
  /** Headers to start from. Everything that `<archive>` asks for wins over them. */
  readonly base?: Manifest;
  /** Main attributes that win over `<manifestEntries>`. */
  readonly entries?: Readonly<Record<string, string>>;
  /** Stands in for `<manifestFile>`. */
  readonly manifestFile?: string;
}

/** Headers whose value is undefined are left out. */
type Headers = Record<string, string | undefined>;

/** The Java release that the project compiles for, as `Java-Version` gives it. */
function targetRelease({ project }: GoalContext): string | undefined {
  const { plugins, managedPlugins } = project.build;
  const compiler = [...plugins, ...managedPlugins].find(({ artifactId }) => artifactId === "maven-compiler-plugin");
  const setting = (name: string): string | undefined =>
    childText(compiler?.configuration, name) || project.properties.get(`maven.compiler.${name}`);
  return (setting("release") || setting("target"))?.replace(/^1\.([5-8])$/, "$1");
}

function toolHeaders(context: GoalContext, manifest: Settings): Headers {
  const property = (name: string): string | undefined => context.session.systemProperty(name);
  const headers: Headers = {};
  if (manifest.flag("addDefaultEntries", true)) {
    headers["Created-By"] = "jarsmith";
    if (archiverHas(context.plugin, "3.6.5")) headers["Java-Version"] = targetRelease(context);
    headers["Build-Jdk-Spec"] = property("java.specification.version");
  }
  if (manifest.flag("addBuildEnvironmentEntries", false)) {
    const [version, vendor] = [property("java.version"), property("java.vendor")];
    headers["Build-Tool"] = "jarsmith";
    headers["Build-Jdk"] = version && vendor ? `${version} (${vendor})` : version;
    headers["Build-Os"] = `${property("os.name")} (${property("os.version")}; ${property("os.arch")})`;
  }
  return headers;
}

/** Major and minor version, which Maven reads as 0.0 from a version that does not follow its scheme. */
function specificationVersion(version: string): string {
  const parts = /^(0|[1-9]\d{0,8})(?:\.(0|[1-9]\d{0,8})(?:\.(?:0|[1-9]\d{0,8})(?:\.\D[^-]*)?)?)?(?:-|$)/.exec(version);
  return `${parts?.[1] ?? 0}.${parts?.[2] ?? 0}`;
}

function projectHeaders({ project, plugin }: GoalContext, manifest: Settings): Headers {
  const title = childText(project.model, "name") || project.artifactId;
  const vendor = childText(child(project.model, "organization"), "name");
  const headers: Headers = {};
  if (manifest.flag("addDefaultSpecificationEntries", false)) {
    const short = archiverHas(plugin, "3.0");
    headers["Specification-Title"] = title;
    headers["Specification-Version"] = short ? specificationVersion(project.version) : project.version;
    headers["Specification-Vendor"] = vendor;
  }
  if (manifest.flag("addDefaultImplementationEntries", false)) {
    headers["Implementation-Title"] = title;
    headers["Implementation-Version"] = project.version;
    headers["Implementation-Vendor"] = vendor;
    if (!archiverHas(plugin, "3.4")) {
      headers["Implementation-Vendor-Id"] = project.groupId;
      if (archiverHas(plugin, "2.6")) headers["Implementation-URL"] = childText(project.model, "url");
    }
  }
  return headers;
}

async function extensionHeaders({ session, project }: GoalContext, manifest: Settings): Promise<Headers> {
  if (!manifest.flag("addExtensions", false)) return {};
  const jars = (await session.dependencies(project, "runtime")).filter(({ type }) => type === "jar");
  const headers: Headers = { "Extension-List": jars.map(({ artifactId }) => artifactId).join(" ") || undefined };
  for (const { artifactId, version } of jars) {
    const alias = artifactId.replaceAll(".", "_");
    headers[`${alias}-Extension-Name`] = artifactId;
    headers[`${alias}-Implementation-Version`] = version;
  }
  return headers;
}

function checkModuleName(manifest: Manifest, entries: Settings): void {
  const name = manifest.main.get("Automatic-Module-Name");
  if (name === undefined) return;
  // An empty entry is how a module opts out of a name that its parent sets.
  if (name === "") {
    manifest.main.delete("Automatic-Module-Name");
    return;
  }
  if (isQualifiedName(name)) return;
  const fix = "Use Java identifiers joined by dots, with no hyphen or keyword.";
  throw entries.error("Automatic-Module-Name", `Invalid automatic module name: '${name}'`, fix);
}

/** The content of a file that the setting `name` asks for. */
export function readNamedFile(block: Settings, name: string, file: string): Buffer {
  if (statSync(file, { throwIfNoEntry: false })?.isFile()) return readFileSync(file);
  throw block.error(name, `The <${name}> ${file} does not exist`, `Create the file, or remove <${name}>.`);
}

/** Java, and so Maven, ignores a last line that has no line break. */
export function readManifestFile({ options, log }: GoalContext, archive: Settings, file: string): Manifest {
  const bytes = readNamedFile(archive, "manifestFile", file);
  const end = Math.max(bytes.lastIndexOf("\n"), bytes.lastIndexOf("\r")) + 1;
  if (!/\w/.test(bytes.toString("latin1", end))) return parseManifest(bytes, { file });
  if (options.mavenExact) return parseManifest(bytes.subarray(0, end), { file });
  const message = "C5: the last line has no line break. It is kept, where Maven drops it";
  log.notice({ code: "manifest-last-line", message, location: { file } });
  return parseManifest(bytes, { file });
}

/** The manifest that an `<archive>` block describes. As in Maven, a `<manifestFile>` wins over the POM. */
export async function archiveManifest(context: GoalContext, options: ManifestOptions = {}): Promise<Manifest> {
  const archive = options.archive ?? context.settings.block("archive");
  const block = archive.block("manifest").allow(MANIFEST_SETTINGS);
  const classPath = (await manifestClassPath(context, block)).map(({ path }) => path).join(" ");
  const generated: Headers = {
    ...toolHeaders(context, block),
    "Class-Path": classPath || undefined,
    ...projectHeaders(context, block),
    "Main-Class": block.text("mainClass"),
    ...(await extensionHeaders(context, block)),
    Package: block.text("packageName"),
  };
  const manifest = options.base ? new Manifest().merge(options.base) : new Manifest();
  for (const [name, value] of Object.entries(generated)) {
    if (value !== undefined) manifest.main.set(name, value, block.location);
  }
  for (const { name, value = "", location } of archive.blocks("manifestEntries")) {
    manifest.main.set(name, name === "Class-Path" && classPath ? `${value} ${classPath}` : value, location);
  }
  for (const [name, value] of Object.entries(options.entries ?? {})) manifest.main.set(name, value, context.location);
  for (const section of archive.blocks("manifestSections")) {
    const attributes = manifest.section(section.allow(["name", "manifestEntries"]).required("name"), section.location);
    // Maven spells an empty value in a section as "null".
    for (const { name, value = "null", location } of section.blocks("manifestEntries")) {
      attributes.set(name, value, location);
    }
  }
  checkModuleName(manifest, archive.block("manifestEntries"));
  const file = options.manifestFile ?? archive.path("manifestFile");
  if (file) manifest.merge(readManifestFile(context, archive, file));
  // Maven writes version 1.0 whatever a manifest file says.
  if (file) manifest.main.delete("Manifest-Version");
  return manifest;
}
