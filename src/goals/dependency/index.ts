import type { Goal, Goals } from "../goal.ts";
import { buildClasspath, setProperties } from "./class-path.ts";
import { copy, copyDependencies } from "./copy.ts";
import { readFileMappers } from "./file-mappers.ts";
import { FOLDER_SETTINGS, isOn, NAME_SETTINGS } from "./names.ts";
import { SELECTION_SETTINGS } from "./selection.ts";
import { unpack, unpackDependencies } from "./unpack.ts";

// A rebuild equals a clean build, so nothing that decides what to overwrite can matter.
const HARMLESS = `encoding localRepositoryDirectory markersDirectory outputAbsoluteArtifactFilename overIfNewer
  overWriteIfNewer overWriteReleases overWriteSnapshots regenerateFile silent skipDuringIncrementalBuild
  useJvmChmod`.split(/\s+/);
const LACKING = { graphRoots: "jarsmith selects among all dependencies. Use <includeArtifactIds> and its like." };

const ITEM_SETTINGS = ["artifact", "artifactItems", "outputDirectory"];
const DEPENDENCY_SETTINGS = [
  ...SELECTION_SETTINGS,
  ...NAME_SETTINGS,
  ...FOLDER_SETTINGS,
  "failOnMissingClassifierArtifact",
  "outputDirectory",
];
const UNPACK_SETTINGS = ["excludes", "fileMappers", "ignorePermissions", "includes"];
const CLASS_PATH_SETTINGS = `attach fileSeparator localRepoProperty outputEncoding outputFile outputFilterFile
  outputProperty pathSeparator prefix`.split(/\s+/);

function goal(defaultPhase: string, run: Goal["run"], supported: readonly string[]): Goal {
  return {
    defaultPhase,
    supported: ["skip", ...supported],
    harmless: HARMLESS,
    lacking: LACKING,
    check({ settings }) {
      if (isOn(settings, "skip") || !supported.includes("fileMappers")) return;
      for (const block of [settings, ...settings.blocks("artifactItems")]) readFileMappers(block);
    },
    async run(context) {
      if (!isOn(context.settings, "skip")) await run(context);
    },
  };
}

export const goals: Goals = {
  copy: goal("process-sources", copy, [...ITEM_SETTINGS, ...NAME_SETTINGS]),
  "copy-dependencies": goal("process-sources", copyDependencies, [
    ...DEPENDENCY_SETTINGS,
    "addParentPoms",
    "copyPom",
    "copySignatures",
  ]),
  unpack: goal("process-sources", unpack, [...ITEM_SETTINGS, ...UNPACK_SETTINGS]),
  "unpack-dependencies": goal("process-sources", unpackDependencies, [...DEPENDENCY_SETTINGS, ...UNPACK_SETTINGS]),
  "build-classpath": goal("generate-sources", buildClasspath, [
    ...SELECTION_SETTINGS,
    ...NAME_SETTINGS,
    ...CLASS_PATH_SETTINGS,
  ]),
  properties: goal("initialize", setProperties, ["extraArtifacts"]),
};
