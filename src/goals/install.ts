import { existsSync, readFileSync } from "node:fs";
import { dirname, extname } from "node:path";
import { BuildError } from "../diagnostics/diagnostic.ts";
import { parseXml, writeXml, xmlElement } from "../formats/xml.ts";
import { child, childText } from "../formats/xml-element.ts";
import { copyAtomically, writeAtomically } from "../fs/atomic-files.ts";
import { isFolder } from "../fs/files.ts";
import { FolderLocks } from "../fs/folder-locks.ts";
import { artifactType, describeCoordinates, type FileCoordinates } from "../maven/repositories/layout.ts";
import { localPath, recordInstall } from "../maven/repositories/local-repository.ts";
import type { GoalContext, Goals } from "./goal.ts";

/** A file and its place in the repository. `source` is a path, or the content itself. */
interface Installed extends FileCoordinates {
  readonly source: string | Uint8Array;
}

async function installFiles(context: GoalContext, repository: string, files: readonly Installed[]): Promise<void> {
  await context.outputs.publish();
  for (const { source } of files) {
    if (typeof source !== "string" || (existsSync(source) && !isFolder(source))) continue;
    const message = `There is no file to install at ${source}`;
    throw new BuildError({ code: "install-file-missing", message, location: context.location });
  }
  for (const file of files) {
    const target = localPath(repository, file);
    context.log.debug(`Installing ${target}`);
    if (typeof file.source === "string") copyAtomically(file.source, target);
    else writeAtomically(target, file.source);
  }
  // All versions of an artifact are listed in one file, which another build may be updating.
  const artifactFolders = files.map((file) => dirname(dirname(localPath(repository, file))));
  const locks = new FolderLocks();
  try {
    await locks.take(artifactFolders, context.log, context.signal);
    recordInstall(repository, files, context.session.startTime);
  } finally {
    locks.release();
  }
  if (files[0]) context.log.info(`Installed ${describeCoordinates(files[0])}`);
}

async function install(context: GoalContext): Promise<void> {
  const { settings, project, session } = context;
  if (settings.flag("skip", false, "maven.install.skip")) return;
  const { groupId, artifactId, version, packaging, artifact, attached } = project;
  const main = artifact && !isFolder(artifact.file) && packaging !== "pom" ? [artifact] : [];
  const mayLackMain = attached.length > 0 && settings.flag("allowIncompleteProjects", false, "allowIncompleteProjects");
  if (packaging !== "pom" && main.length === 0 && !mayLackMain) {
    throw new BuildError({
      code: "install-file-missing",
      message: `${artifactId} has no main artifact to install`,
      location: context.location ?? { file: project.pomFile },
      fix:
        attached.length > 0
          ? "To install only the attached ones, set <allowIncompleteProjects> to true."
          : "Run `jarsmith install`, which packages first.",
    });
  }
  await installFiles(context, session.localRepository, [
    { groupId, artifactId, version, extension: "pom", source: project.publishedPom ?? project.pomFile },
    ...[...main, ...attached].map((built) => ({ ...built, source: built.file })),
  ]);
}

/** The POM that Maven put into a jar, if there is just one. */
async function embeddedPom({ outputs }: GoalContext, file: string): Promise<Uint8Array | undefined> {
  if (!/\.[jwe]ar$/.test(file)) return undefined;
  const [pom, another] = await outputs.listArchive(file, [{ includes: ["META-INF/maven/*/*/pom.xml"] }]);
  return pom && !another ? outputs.readEntry(file, pom.path) : undefined;
}

async function installFile(context: GoalContext): Promise<void> {
  const { settings, session, outputs } = context;
  const file = settings.resolvePath(settings.required("file", "file"));
  const pomFile = settings.path("pomFile", "pomFile");
  for (const [name, path] of Object.entries({ file, pomFile })) {
    if (path && !outputs.exists(path)) throw settings.error(name, `There is no file to install at ${path}`);
  }
  const isNamed = ["groupId", "artifactId", "version"].every((name) => settings.text(name, name));
  const ownPom = pomFile ? readFileSync(pomFile) : isNamed ? undefined : await embeddedPom(context, file);
  const model = ownPom && parseXml(ownPom, pomFile ?? file);
  const field = (name: string): string =>
    settings.text(name, name) ??
    childText(model, name) ??
    childText(child(model, "parent"), name) ??
    settings.required(name, name);
  const names = { groupId: field("groupId"), artifactId: field("artifactId"), version: field("version") };
  const packaging = settings.text("packaging", "packaging") ?? childText(model, "packaging") ?? extname(file).slice(1);
  const type = artifactType(packaging || "jar");
  const classifier = settings.text("classifier", "classifier") ?? type.classifier;
  const files: Installed[] = [{ ...names, extension: type.extension, classifier, source: file }];

  const repository = settings.path("localRepositoryPath", "localRepositoryPath") ?? session.localRepository;
  const pom = { ...names, extension: "pom" };
  if (packaging !== "pom") {
    if (ownPom) files.push({ ...pom, source: ownPom });
    else if (settings.flag("generatePom", !existsSync(localPath(repository, pom)), "generatePom")) {
      const fields = Object.entries({ modelVersion: "4.0.0", ...names, packaging });
      const project = xmlElement(
        "project",
        fields.map(([name, text]) => xmlElement(name, text)),
      );
      files.push({ ...pom, source: Buffer.from(writeXml(project)) });
    }
  }
  for (const name of ["sources", "javadoc"]) {
    const source = settings.path(name, name);
    if (source) files.push({ ...names, extension: "jar", classifier: name, source });
  }
  await installFiles(context, repository, files);
}

/** They only decide when files are copied, or add files that Maven 3 no longer writes. */
const HARMLESS = ["installAtEnd", "createChecksum", "updateReleaseInfo"];

export const goals: Goals = {
  install: {
    defaultPhase: "install",
    supported: ["skip", "allowIncompleteProjects"],
    harmless: HARMLESS,
    prefersMaven: true,
    run: install,
  },
  "install-file": {
    supported: [
      ...["file", "groupId", "artifactId", "version", "packaging", "classifier"],
      ...["pomFile", "generatePom", "sources", "javadoc", "localRepositoryPath"],
    ],
    harmless: [...HARMLESS, "repositoryLayout"],
    prefersMaven: true,
    run: installFile,
  },
};
