import { BuildError } from "../diagnostics/diagnostic.ts";
import { warnOfMissingKeys } from "../diagnostics/environments.ts";
import type { XmlElement } from "../formats/xml-element.ts";
import { isFolder } from "../fs/files.ts";
import { mergeConfiguration } from "../maven/model/configuration.ts";
import type { Artifact, Project } from "../maven/project.ts";
import { duringIteration } from "./environments/iteration.ts";
import { ITEM_SOURCES, type Item, iteratorItems } from "./environments/iterator-items.ts";
import { filterKeys } from "./environments/keys.ts";
import { selectEnvironments } from "./environments/selection.ts";
import { readFilterFiles } from "./filters.ts";
import type { GoalContext, Goals, Step } from "./goal.ts";
import { IMPLEMENTED_PLUGINS } from "./registry.ts";
import { Settings } from "./settings.ts";

const SHARED_SETTINGS = [
  ...ITEM_SOURCES,
  ..."beginToken delimiter endToken failAtEnd iteratorName skip sortOrder".split(" "),
];

/** One `<pluginExecutor>`, with its placeholders still in it. Without a version it builds on `pluginManagement`. */
function readExecutor({ project, executionId }: GoalContext, executor: Settings): Step {
  executor.allow(["plugin", "goal", "configuration"]);
  const block = executor.block("plugin").allow(["groupId", "artifactId", "version"]);
  const groupId = block.text("groupId") ?? "org.apache.maven.plugins";
  const artifactId = (block.element ? block : executor).required(block.element ? "artifactId" : "plugin");
  const named = block.text("version");
  const managed = named
    ? undefined
    : project.build.managedPlugins.find((plugin) => plugin.groupId === groupId && plugin.artifactId === artifactId);
  const version = named ?? managed?.version;
  if (!version) {
    throw block.error(
      "artifactId",
      `${groupId}:${artifactId} has no version`,
      "Give it one here or in <pluginManagement>.",
    );
  }
  const own = executor.block("configuration").element;
  const inherited = managed?.configuration;
  const { location } = executor;
  const dependencies = managed?.dependencies ?? [];
  return {
    plugin: { groupId, artifactId, version, extensions: false, executions: [], dependencies, location },
    goal: executor.required("goal"),
    executionId,
    configuration: own && inherited ? mergeConfiguration(own, inherited) : (own ?? inherited),
    location,
  };
}

function fill(element: XmlElement, placeholder: string, name: string): XmlElement {
  const children = element.children.map((child) => fill(child, placeholder, name));
  return { ...element, text: element.text.split(placeholder).join(name), children };
}

/** One item, and what is to be run for it. */
interface Round {
  readonly item: Item;
  /** The item's own, and the one that holds its name. */
  readonly properties: ReadonlyMap<string, string>;
  readonly steps: readonly Step[];
}

/** A step's settings as they will read once its round has set its properties. */
function settingsOf({ session, project }: GoalContext, { properties }: Round, step: Step): Settings {
  const withItem = (text: string): string =>
    text.replace(/\$\{([^}]*)\}/g, (whole, key: string) => properties.get(key) ?? whole);
  const evaluate = (text: string): string => session.evaluate(project, withItem(text));
  return new Settings(step.configuration, { basedir: project.basedir, evaluate });
}

/** What an item defines: its properties, and the keys of the filter files that its steps name. */
function keysOf(context: GoalContext, round: Round): Set<string> {
  const own = [...round.item.properties.keys()].filter((key) => !context.session.request.properties.has(key));
  const files = round.steps.flatMap((step) => readFilterFiles(settingsOf(context, round, step)));
  return new Set([...own, ...filterKeys(context, files)]);
}

function artifactsOf({ artifact, attached }: Project): Artifact[] {
  return artifact ? [artifact, ...attached] : [...attached];
}

async function runRound(context: GoalContext, { item, properties, steps }: Round): Promise<void> {
  const { project } = context;
  const before = new Set(artifactsOf(project));
  for (const [key, value] of properties) project.properties.set(key, value);
  try {
    for (const [index, step] of steps.entries()) {
      await duringIteration(project, { laterSteps: steps.slice(index + 1) }, () => context.runGoal(step));
    }
  } finally {
    // As in Maven, a POM property of the same name is gone too.
    for (const key of properties.keys()) project.properties.delete(key);
  }
  for (const artifact of artifactsOf(project)) {
    if (!before.has(artifact)) context.addEnvironment(item.name, artifact.file);
  }
}

function readItems({ settings, log, location }: GoalContext): Item[] {
  const folder = settings.path("folder");
  if (folder && !isFolder(folder)) {
    throw settings.error("folder", `The <folder> ${folder} does not exist`, "Create it with one folder for each item.");
  }
  const items = iteratorItems(settings);
  if (items.length > 0) return items;
  const fix = "Give items in <items>, <itemsWithProperties>, <content> or <folder>.";
  const empty = ITEM_SOURCES.find((name) => settings.has(name));
  if (empty) throw settings.error(empty, `<${empty}> gives no items to iterate over`, fix);
  log.warn({ code: "environments-none", message: "There are no items to iterate over", location, fix });
  return [];
}

function planRounds(context: GoalContext): Round[] {
  const { settings } = context;
  if (settings.flag("skip", false, "iterator.skip")) return [];
  const items = readItems(context);
  const executors = settings.blocks("pluginExecutors").map((executor) => readExecutor(context, executor));
  if (executors.length === 0) {
    throw settings.error("pluginExecutors", "There is no <pluginExecutor> to run", "Add one to <pluginExecutors>.");
  }
  const iteratorName = settings.text("iteratorName") ?? "item";
  const placeholder = `${settings.text("beginToken") ?? "@"}${iteratorName}${settings.text("endToken") ?? "@"}`;
  return items.map((item) => ({
    item,
    properties: new Map([[iteratorName, item.name], ...item.properties]),
    steps: executors.map((step) => ({
      ...step,
      executionId: `${step.executionId}-${item.name}`,
      configuration: step.configuration && fill(step.configuration, placeholder, item.name),
    })),
  }));
}

async function needsTests(context: GoalContext): Promise<boolean> {
  for (const round of planRounds(context)) {
    for (const step of round.steps) {
      const { plugin } = step;
      const implemented = IMPLEMENTED_PLUGINS.find(({ key }) => key === `${plugin.groupId}:${plugin.artifactId}`);
      const goal = (await implemented?.load())?.goals[step.goal];
      if (await goal?.needsTests?.({ ...context, plugin, settings: settingsOf(context, round, step) })) return true;
    }
  }
  return false;
}

async function iterate(context: GoalContext): Promise<void> {
  const { settings, log } = context;
  const rounds = planRounds(context);
  const keys = new Map(rounds.map((round) => [round.item.name, keysOf(context, round)]));
  const selected = await selectEnvironments(context, [...keys.keys()]);
  warnOfMissingKeys(keys, log, context.location, selected);
  const failures: [Item, BuildError][] = [];
  for (const round of rounds.filter(({ item }) => selected.has(item.name))) {
    try {
      await runRound(context, round);
    } catch (error) {
      if (!(error instanceof BuildError)) throw error;
      failures.push([round.item, error]);
      if (!settings.flag("failAtEnd", false, "iterator.failAtEnd")) break;
    }
  }
  if (!failures[0]) return;
  const { diagnostic } = failures[0][1];
  const notes = failures.map(
    ([{ name }, { message }], index) => `The item ${name} failed${index > 0 ? `: ${message}` : ""}`,
  );
  throw new BuildError({ ...diagnostic, notes: [...(diagnostic.notes ?? []), ...notes] });
}

async function check(context: GoalContext): Promise<void> {
  for (const step of planRounds(context).flatMap(({ steps }) => steps)) await context.checkGoal(step);
}

export const goals: Goals = {
  iterator: {
    defaultPhase: "package",
    supported: [...SHARED_SETTINGS, "pluginExecutors"],
    check,
    needsTests,
    run: iterate,
  },
};
