import { relative } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { compileDescent } from "../../formats/glob.ts";
import { isInside } from "../../fs/paths.ts";
import type { GoalContext } from "../goal.ts";
import { readDescriptors } from "./descriptors.ts";
import { fileSetDirectory, fileSources, selectorsOf } from "./file-sets.ts";

/** Whether a descriptor packs the test classes or resources. */
export async function readsTestOutput(context: GoalContext): Promise<boolean> {
  const { testOutputDirectory } = context.project.build;
  try {
    return (await readDescriptors(context)).some(({ all }) => {
      const sources = all("files").flatMap((file) => fileSources(context, file));
      if (sources.some((source) => isInside(testOutputDirectory, source))) return true;
      return all("fileSets").some((fileSet) => {
        const directory = fileSetDirectory(context, fileSet);
        if (isInside(testOutputDirectory, directory)) return true;
        const below = relative(directory, testOutputDirectory).replaceAll("\\", "/");
        return isInside(directory, testOutputDirectory) && compileDescent(selectorsOf(fileSet))(below);
      });
    });
  } catch (error) {
    // An earlier step may yet write the descriptor. Any other fault is reported when the goal runs.
    if (error instanceof BuildError) return error.diagnostic.code === "descriptor-missing";
    throw error;
  }
}
