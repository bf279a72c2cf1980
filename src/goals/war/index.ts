import { FILTER_SETTINGS } from "../filters.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { explode } from "./explode.ts";
import { findStaged } from "./staged.ts";
import { warnOfTwoVersions } from "./two-versions.ts";
import { buildWar } from "./war.ts";
import { planWebapp, type WebappFolders, webappFolders } from "./webapp.ts";

const WEBAPP_SETTINGS = [
  ...FILTER_SETTINGS,
  ...`archive archiveClasses classesDirectory containerConfigXML dependentWarExcludes dependentWarIncludes
  escapedBackslashesInFilePath failOnMissingWebXml filteringDeploymentDescriptors filters includeEmptyDirectories
  outdatedCheckPath outputFileNameMapping outputTimestamp overlays propertiesEncoding resourceEncoding useCache
  warSourceDirectory warSourceExcludes warSourceIncludes webResources webXml webappDirectory workDirectory`.split(
    /\s+/,
  ),
];
const WAR_SETTINGS = `attachClasses classesClassifier classifier outputDirectory packagingExcludes packagingIncludes
  primaryArtifact skip warName`.split(/\s+/);
const HARMLESS = ["cacheFile", "recompressZippedFiles", "useJvmChmod"];

function explodingGoal(foldersOf: (context: GoalContext) => WebappFolders, defaultPhase?: string): Goal {
  return {
    defaultPhase,
    supported: WEBAPP_SETTINGS,
    harmless: HARMLESS,
    async run(context) {
      const dependencies = await context.session.dependencies(context.project, "runtime");
      const webapp = await planWebapp(context, foldersOf(context), dependencies);
      warnOfTwoVersions(context, webapp, () => true);
      await explode(context, webapp, await findStaged(context, webapp));
    },
  };
}

export const goals: Goals = {
  war: { defaultPhase: "package", supported: [...WEBAPP_SETTINGS, ...WAR_SETTINGS], harmless: HARMLESS, run: buildWar },
  exploded: explodingGoal(webappFolders, "package"),
  inplace: explodingGoal((context) => {
    const folders = webappFolders(context);
    return { ...folders, exploded: folders.sources };
  }),
};
