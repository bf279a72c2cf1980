import { realpathSync } from "node:fs";
import { dirname } from "node:path";
import { BuildError, type Location, type Log } from "../../diagnostics/diagnostic.ts";
import type { XmlElement } from "../../formats/xml-element.ts";
import type { Project } from "../project.ts";
import { describeCoordinates } from "../repositories/layout.ts";
import type { Remotes } from "../repositories/remotes.ts";
import { mapTogether } from "../resolution/pending.ts";
import { invalidPom, locationOf } from "./elements.ts";
import type { Model } from "./model.ts";
import type { ModelBuilder, ModelContext } from "./model-builder.ts";
import { createProject, type Module } from "./module.ts";
import type { PomFiles } from "./pom-files.ts";
import { checkPom } from "./pom-schema.ts";
import { activeProfiles } from "./profiles.ts";

export interface ReactorSources {
  readonly poms: PomFiles;
  readonly builder: ModelBuilder;
  /** What all modules see. Each adds its own folder, and the properties of the active profiles in settings.xml. */
  readonly view: ModelContext;
  readonly importView: ModelContext;
  readonly settingsProfiles: readonly XmlElement[];
  readonly remotes: Remotes;
  readonly recursive: boolean;
}

interface Aggregate {
  readonly model: Model;
  readonly parts: readonly Aggregate[];
}

/** A POM and all that it aggregates, in the order of declaration. May throw `Pending`. */
export function readReactor(file: string, sources: ReactorSources): Module[] {
  const { builder, importView } = sources;
  const flat = (aggregate: Aggregate): Aggregate[] => [aggregate, ...aggregate.parts.flatMap(flat)];
  const all = flat(readAggregate(file, sources, [], undefined));
  for (const { model } of all) builder.modules.set(describeCoordinates(model.coordinates), model.lineage.source.file);
  const loaded = mapTogether(all, ({ model }) => {
    const remotes = sources.remotes.precededBy(() => model.section("repositories"));
    const management = builder.management(model, importView, remotes);
    const parts: Project[] = [];
    return { module: { project: createProject(model, management, parts), model, management, remotes }, parts };
  });
  const projects = new Map(loaded.map(({ module }) => [module.model, module.project]));
  for (const [index, { parts }] of all.entries()) {
    for (const { model } of parts) loaded[index]?.parts.push(projects.get(model) as Project);
  }
  return loaded.map(({ module }) => module);
}

export function reportDamagedText(modules: readonly Module[], poms: PomFiles, log: Log): void {
  for (const { project } of modules) {
    const line = poms.damagedLines.get(project.pomFile);
    if (line === undefined) continue;
    log.notice({
      code: "pom-encoding",
      message: "Bytes that are not valid in the POM's encoding are read as U+FFFD, as in Maven",
      location: { file: project.pomFile, line },
      fix: "Save the file in the encoding that its first line declares.",
    });
  }
}

/** The model of one of the build's own POMs, seen from its folder. */
function moduleModel(pom: XmlElement, { builder, view, settingsProfiles, remotes }: ReactorSources): Model {
  const here = { ...view.activation, basedir: dirname(pom.file) };
  const external = activeProfiles(settingsProfiles, here);
  if (external.length === 0) return builder.model(pom, { ...view, activation: here }, remotes);
  const sections = external.flatMap((profile) => profile.children.filter(({ name }) => name === "properties"));
  const extra = new Map(sections.flatMap(({ children }) => children.map(({ name, text }) => [name, text] as const)));
  const property = (name: string): string | undefined =>
    view.propertySources.userProperties.get(name) ?? extra.get(name) ?? here.property(name);
  return builder.model(pom, { ...view, activation: { ...here, property } }, remotes, external);
}

function readAggregate(
  file: string,
  sources: ReactorSources,
  above: readonly string[],
  location: Location | undefined,
): Aggregate {
  const pom = sources.poms.read(file, "whole");
  if (!pom) {
    const fix = location
      ? "Correct the <module>, or remove it."
      : "Run jarsmith in a project's folder, or name its POM with -f.";
    throw new BuildError({ code: "pom-missing", message: `There is no POM at ${file}`, location, fix });
  }
  checkPom(pom);
  const model = moduleModel(pom, sources);
  const listed = model.section("modules")?.children ?? [];
  if (listed.length > 0 && model.value("packaging") !== "pom") {
    throw invalidPom("A POM with <modules> must have the packaging pom", locationOf(listed[0]));
  }
  if (listed.length === 0 || !sources.recursive) return { model, parts: [] };
  const chain = [...above, realpathSync.native(file)];
  if (new Set(chain).size < chain.length) {
    const message = `Modules list each other in a cycle: ${chain.slice(chain.indexOf(chain.at(-1) as string)).join(" -> ")}`;
    throw new BuildError({ code: "module-cycle", message, location });
  }
  const parts = mapTogether(listed, (item) => {
    if (item.text === "") throw invalidPom("<module> is empty", locationOf(item));
    return readAggregate(sources.builder.pomFile(dirname(file), item.text), sources, chain, locationOf(item));
  });
  return { model, parts };
}
