import { delimiter, sep } from "node:path";
import { isFolder } from "../../fs/files.ts";
import type { GoalContext } from "../goal.ts";
import { moduleOf } from "../module-path.ts";
import { isBefore } from "../plugin-version.ts";
import type { SearchPaths } from "./search-paths.ts";
import type { SourceSet } from "./source-set.ts";

const COPIED = ["--upgrade-module-path", "--add-exports", "--add-reads", "--add-modules", "--limit-modules"];

/** `module=a, b`, where `_` stands for the sources being compiled and a dependency goes by its module's name. */
async function describePatch(
  context: GoalContext,
  set: SourceSet,
  paths: SearchPaths,
  patch: string,
): Promise<string[]> {
  const [name, list = ""] = patch.split("=");
  const parts = new Set<string>();
  for (const path of list.split(delimiter)) {
    if ([set.output, set.generated, ...set.roots].includes(path)) parts.add("_");
    else if (!set.output.startsWith(path + sep)) {
      const isDependency = paths.classPath.includes(path) || paths.modulePath.includes(path);
      const module = isDependency ? await moduleOf(context.outputs, path) : undefined;
      if (module ? module.name !== name : isFolder(path)) parts.add(module?.name ?? path);
    }
  }
  return parts.size > 0 ? ["--patch-module", `${name}=${[...parts].join(", ")}`] : [];
}

/** The lines of `META-INF/jpms.args`, in which the plugin notes the module options that the classes need to run. */
export async function moduleArguments(context: GoalContext, set: SourceSet, paths: SearchPaths): Promise<string[]> {
  if (isBefore(context.plugin, "3.6.1")) return [];
  const options = [...context.settings.list("compilerArgs"), ...paths.moduleOptions];
  const lines: string[] = [];
  for (const [index, option] of options.entries()) {
    const value = options[index + 1] ?? "";
    if (COPIED.includes(option)) lines.push(option, value);
    else if (option === "--patch-module") lines.push(...(await describePatch(context, set, paths, value)));
  }
  return lines;
}
