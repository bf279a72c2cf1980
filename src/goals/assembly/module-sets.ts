import { relative, resolve } from "node:path";
import type { Artifact, Project } from "../../maven/project.ts";
import { projectArtifact } from "../artifacts.ts";
import type { GoalContext } from "../goal.ts";
import type { Contents } from "./contents.ts";
import {
  addArtifact,
  candidatesOf,
  DEPENDENCY_MAPPING,
  filterArtifacts,
  identityOf,
  placementOf,
} from "./dependency-sets.ts";
import { artifactLookup, joinPaths, type Lookup, moduleLookup, prefixed } from "./expressions.ts";
import { addFileSet } from "./file-sets.ts";
import type { Section } from "./section.ts";

const MODULE_MAPPING = "${module.artifactId}-${module.version}${dashClassifier?}.${module.extension}";

function descendants(project: Project): Project[] {
  return project.modules.flatMap((module) => [module, ...descendants(module)]);
}

function selectModules(context: GoalContext, set: Section): Project[] {
  const { session, project } = context;
  const all = set.flag("useAllReactorProjects", false);
  const deep = set.flag("includeSubModules", true);
  // Maven takes the first project of the reactor for its root, and finds nothing if that one has no modules.
  const root = all ? session.projects.find(({ modules }) => modules.length > 0) : project;
  const wanted = new Set(!root || (all && !deep) ? session.projects : deep ? descendants(root) : root.modules);
  const modules = session.projects.filter((module) => wanted.has(module));
  const identities = modules.map((module) => ({ ...identityOf(module), module }));
  return filterArtifacts(context, set, identities).map(({ module }) => module);
}

function moduleScope(context: GoalContext, module: Project, artifact?: Artifact): Lookup[] {
  const fields = artifactLookup(artifact ?? module.artifact ?? projectArtifact(module, "", module.packaging));
  return [prefixed("module.", fields), prefixed("module.", moduleLookup(context, module))];
}

async function addSources(contents: Contents, sources: Section, modules: readonly Project[]): Promise<void> {
  const { context } = contents;
  const listed = sources.sections("fileSets");
  // The oldest schema has no <fileSets>: there <sources> is itself a file set over the module's folder.
  const isFileSet = ["outputDirectory", "includes", "excludes"].some((name) => sources.section(name));
  const fileSets = [...(isFileSet ? [sources] : []), ...(listed.length > 0 ? listed : [undefined])];
  for (const module of modules) {
    const scope = [...moduleScope(context, module), prefixed("artifact.", moduleLookup(context, module))];
    const mapping = sources.text("outputDirectoryMapping") ?? "${module.artifactId}";
    const prefix = sources.flag("includeModuleDirectory", true) ? mapping : "";
    const nested = sources.flag("excludeSubModuleDirectories", true) ? module.modules : [];
    const excludes = nested.map(({ basedir }) => `${relative(module.basedir, basedir)}/**`);
    for (const fileSet of fileSets) {
      const directory = resolve(module.basedir, fileSet ? (fileSet.text("directory") ?? "") : "src");
      const outputDirectory = joinPaths(prefix, fileSet?.text("outputDirectory") ?? "");
      await addFileSet(contents, fileSet, { directory, outputDirectory, excludes, scope });
    }
  }
}

function binaryOf(module: Project, binaries: Section): Artifact {
  const classifier = binaries.text("attachmentClassifier");
  const artifact = classifier ? module.attached.find((other) => other.classifier === classifier) : module.artifact;
  if (artifact) return artifact;
  const name = `${module.groupId}:${module.artifactId}`;
  const lack = classifier ? `has no attached artifact with the classifier ${classifier}` : "has not been packaged yet";
  const fix = "Exclude the module, or make this project depend on it so that it is packaged first.";
  throw binaries.error("attachmentClassifier", `The module ${name} ${lack}`, fix);
}

async function addBinaries(contents: Contents, binaries: Section, selected: readonly Project[]): Promise<void> {
  const { context } = contents;
  const modules = selected.filter(({ packaging }) => packaging !== "pom");
  const placement = { ...placementOf(binaries), unpack: binaries.flag("unpack", true) };
  const mapping = binaries.text("outputFileNameMapping") || MODULE_MAPPING;
  const scopes: Lookup[][] = [];
  for (const module of modules) {
    const artifact = binaryOf(module, binaries);
    const scope = moduleScope(context, module, artifact);
    scopes.push(scope);
    await addArtifact(contents, artifact, { ...placement, mapping, scope });
  }

  const withDependencies = binaries.flag("includeDependencies", true);
  const listed = binaries.sections("dependencySets");
  const sets = listed.map((set) => ({
    ...placementOf(set),
    outputDirectory: set.text("outputDirectory") ?? placement.outputDirectory,
  }));
  if (listed.length === 0 && withDependencies) {
    sets.push({ ...placement, mapping: DEPENDENCY_MAPPING, unpackOptions: undefined });
  }
  // As in Maven, every module gets the dependencies of all of them, and those of this project.
  const owners = [context.project, ...(withDependencies ? modules : [])];
  for (const set of sets) {
    const artifacts = filterArtifacts(context, set.section, await candidatesOf(context, set.section, owners));
    const perModule = `${set.outputDirectory}${set.mapping}`.includes("${module.");
    for (const scope of perModule ? scopes : scopes.slice(0, 1)) {
      for (const artifact of artifacts) await addArtifact(contents, artifact, { ...set, scope });
    }
  }
}

export async function addModuleSet(contents: Contents, set: Section): Promise<void> {
  const modules = selectModules(contents.context, set);
  const [sources, binaries] = [set.section("sources"), set.section("binaries")];
  if (sources) await addSources(contents, sources, modules);
  if (binaries) await addBinaries(contents, binaries, modules);
}
