import { attachArtifact } from "../artifacts.ts";
import { isLeftToRoot } from "../execution-root.ts";
import { readResources } from "../filters.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { parseVersion } from "./parse-version.ts";
import { propertyGoals } from "./property-goals.ts";

/** `kind` is the middle of the goal's skip settings, such as `TestSource` in `skipAddTestSource`. */
function addingGoal(kind: string, defaultPhase: string, list: string, add: (context: GoalContext) => void): Goal {
  const skip = `skipAdd${kind}`;
  return {
    defaultPhase,
    supported: [list, skip],
    // A folder that does not exist adds nothing either way.
    harmless: [`${skip}IfMissing`],
    async run(context) {
      const { settings } = context;
      if (settings.flag(skip, false, `buildhelper.add${kind.toLowerCase()}.skip`)) return;
      if (!settings.has(list)) throw settings.error(list, `<${list}> is missing`, "List the folders to add there.");
      add(context);
    },
  };
}

function addSources({ settings }: GoalContext, roots: string[]): void {
  for (const folder of settings.list("sources").map((path) => settings.resolvePath(path))) {
    if (!roots.includes(folder)) roots.push(folder);
  }
}

const attach: Goal = {
  defaultPhase: "package",
  supported: ["artifacts", "skipAttach", "runOnlyAtExecutionRoot"],
  async run(context) {
    const { settings, project } = context;
    if (settings.flag("skipAttach", false, "buildhelper.skipAttach")) return;
    if (isLeftToRoot(context, "buildhelper.runOnlyAtExecutionRoot")) return;
    const seen = new Set<string>();
    for (const block of settings.blocks("artifacts")) {
      block.allow(["file", "type", "classifier"]);
      const type = block.text("type") ?? "jar";
      const classifier = block.text("classifier") ?? "";
      if (seen.has(`${type}:${classifier}`)) {
        const message = `Two artifacts have the type ${type} and ${classifier ? `the classifier ${classifier}` : "no classifier"}`;
        throw block.error("classifier", message, "Give each its own <classifier>.");
      }
      seen.add(`${type}:${classifier}`);
      attachArtifact(project, block.resolvePath(block.required("file")), type, classifier);
    }
  },
};

/** A goal that serves only tests or housekeeping. */
function skippedGoal(name: string, defaultPhase: string, harmless: readonly string[]): Goal {
  return {
    defaultPhase,
    supported: [],
    harmless,
    prefersMaven: true,
    run: async ({ log }) => log.debug(`Skipped build-helper:${name}, which changes no artifact`),
  };
}

export const goals: Goals = {
  "add-source": addingGoal("Source", "generate-sources", "sources", (context) =>
    addSources(context, context.project.build.sourceRoots),
  ),
  "add-test-source": addingGoal("TestSource", "generate-test-sources", "sources", (context) =>
    addSources(context, context.project.build.testSourceRoots),
  ),
  "add-resource": addingGoal("Resource", "generate-resources", "resources", ({ project, settings }) =>
    project.build.resources.push(...readResources(settings)),
  ),
  "add-test-resource": addingGoal("TestResource", "generate-test-resources", "resources", ({ project, settings }) =>
    project.build.testResources.push(...readResources(settings)),
  ),
  "attach-artifact": attach,
  "parse-version": parseVersion,
  ...propertyGoals,
  "reserve-network-port": skippedGoal("reserve-network-port", "process-test-classes", [
    "portNames",
    "urls",
    "minPortNumber",
    "maxPortNumber",
    "randomPort",
    "outputFile",
  ]),
  "remove-project-artifact": skippedGoal("remove-project-artifact", "package", ["removeAll", "failOnError"]),
};
