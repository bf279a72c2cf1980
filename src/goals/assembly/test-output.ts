import { isAbsolute, relative } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { compileDescent } from "../../formats/glob.ts";
import type { GoalContext } from "../goal.ts";
import { readDescriptors } from "./descriptors.ts";
import { fileSetDirectory, fileSources, selectorsOf } from "./file-sets.ts";

/** `path` as seen from `folder`, if it lies inside. */
function inside(folder: string, path: string): string | undefined {
  const steps = relative(folder, path).replaceAll("\\", "/");
  return steps === ".." || steps.startsWith("../") || isAbsolute(steps) ? undefined : steps;
}

/** Whether a descriptor packs the test classes or resources. */
export async function readsTestOutput(context: GoalContext): Promise<boolean> {
  const { testOutputDirectory } = context.project.build;
  try {
    return (await readDescriptors(context)).some(({ all }) => {
      const sources = all("files").flatMap((file) => fileSources(context, file));
      if (sources.some((source) => inside(testOutputDirectory, source) !== undefined)) return true;
      return all("fileSets").some((fileSet) => {
        const directory = fileSetDirectory(context, fileSet);
        const below = inside(directory, testOutputDirectory);
        return below
          ? compileDescent(selectorsOf(fileSet))(below)
          : inside(testOutputDirectory, directory) !== undefined;
      });
    });
  } catch (error) {
    // An earlier step may yet write the descriptor. Any other fault is reported when the goal runs.
    if (error instanceof BuildError) return error.diagnostic.code === "descriptor-missing";
    throw error;
  }
}
