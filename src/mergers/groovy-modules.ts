import { writeProperties } from "../formats/properties.ts";
import type { Relocator } from "../formats/relocator.ts";
import type { MergeInput, Merger } from "../plan/plan.ts";
import { propertiesOf } from "./properties.ts";

const DESCRIPTOR = "org.codehaus.groovy.runtime.ExtensionModule";
/** Where Groovy looks since 2.5, and before. */
export const GROOVY_MODULE_PATHS = [`META-INF/groovy/${DESCRIPTOR}`, `META-INF/services/${DESCRIPTOR}`] as const;
const LISTS = ["extensionClasses", "staticExtensionClasses"];

export interface GroovyModulesOptions {
  readonly moduleName?: string;
  readonly moduleVersion?: string;
}

function classLists(copies: readonly MergeInput[]): [key: string, names: string[]][] {
  const modules = copies.map((copy) => propertiesOf(copy));
  return LISTS.map((key) => [key, modules.flatMap((module) => module.get(key)?.match(/[^,;\s]+/g) ?? [])]);
}

function descriptor(name: string, version: string, lists: readonly [string, string[]][]): Buffer {
  const filled = lists.filter(([, names]) => names.length > 0).map(([key, names]) => [key, names.join(",")] as const);
  return Buffer.from(writeProperties([["moduleName", name], ["moduleVersion", version], ...filled]));
}

/** One descriptor with the distinct, relocated extension classes of all. */
export function mergeGroovyModules(
  copies: readonly MergeInput[],
  relocator: Relocator,
  options: GroovyModulesOptions = {},
): Buffer {
  const modules = copies.map((copy) => propertiesOf(copy));
  const moduleNames = [...new Set(modules.map((module) => module.get("moduleName")?.trim() ?? "unnamed"))];
  const version = moduleNames.length === 1 ? modules[0]?.get("moduleVersion") : undefined;
  const lists = classLists(copies).map(([key, names]): [string, string[]] => [
    key,
    [...new Set(names.map((name) => relocator.className(name)))],
  ]);
  // Groovy loads only one module of a name, and a jar may hold a merged one at each path.
  return descriptor(options.moduleName ?? moduleNames.join("+"), options.moduleVersion ?? version ?? "1.0", lists);
}

/** Merges Groovy's extension modules from both paths into one, at the newer path if any input uses it. */
export function groovyModulesMerger(options: GroovyModulesOptions = {}): Merger {
  return {
    name: "groovy-modules",
    paths: GROOVY_MODULE_PATHS,
    merge(inputs, { relocator }) {
      const path = GROOVY_MODULE_PATHS.find((candidate) => inputs.some((input) => input.path === candidate));
      return path ? [{ path, content: mergeGroovyModules(inputs, relocator, options) }] : [];
    },
  };
}

/** Shade's version: no relocation, and no result unless there are both instance and static extensions. */
export function shadeGroovyModulesMerger(options: GroovyModulesOptions = {}): Merger {
  const { moduleName = "no-module-name", moduleVersion = "1.0" } = options;
  return {
    ...groovyModulesMerger(),
    merge(inputs, { log }) {
      const lists = classLists(inputs);
      const filled = lists.filter(([, names]) => names.length > 0).length;
      if (filled === LISTS.length) {
        return [{ path: GROOVY_MODULE_PATHS[0], content: descriptor(moduleName, moduleVersion, lists) }];
      }
      if (filled > 0) {
        log.warn({
          code: "groovy-modules-dropped",
          message: `GroovyResourceTransformer drops ${DESCRIPTOR} unless there are both instance and static extensions`,
          details: inputs.map((input) => input.source),
          fix: "Remove the transformer and build with --smart-merge.",
        });
      }
      return [];
    },
  };
}
