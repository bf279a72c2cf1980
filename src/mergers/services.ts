import { compileSelectors, type Selector } from "../formats/glob.ts";
import type { Relocator } from "../formats/relocator.ts";
import type { Merger } from "../plan/plan.ts";
import { lineRelocator } from "./class-list.ts";
import { byPath, joinLines, linesOf } from "./inputs.ts";

export const SERVICES_FOLDER = "META-INF/services";

/** `includes` and `excludes` are globs over whole paths. By default Groovy's module descriptor is excluded. */
export interface ServicesOptions extends Selector {
  /** The folder that holds the files. Default `META-INF/services`. */
  readonly path?: string;
  readonly mavenExact?: boolean;
}

/** The path of a file that is named after a class, once that class has moved. */
export function relocateServicePath(path: string, relocator: Relocator, folder = SERVICES_FOLDER): string {
  return `${folder}/${relocator.className(path.slice(folder.length + 1))}`;
}

/** Unites the lines of each service file in order, and relocates them and the file's name. */
export function servicesMerger(options: ServicesOptions = {}): Merger {
  const folder = (options.path ?? SERVICES_FOLDER).replace(/^\/+|\/+$/g, "");
  const { includes, excludes = [`${folder}/org.codehaus.groovy.runtime.ExtensionModule`] } = options;
  const selected = compileSelectors([{ includes, excludes }]);
  return {
    name: "services",
    paths: [`${folder}/**`],
    accepts: (path) => path.startsWith(`${folder}/`) && selected(path),
    merge(inputs, { relocator }) {
      const relocate = lineRelocator(relocator, options.mavenExact);
      const files = byPath(inputs, (input) => relocateServicePath(input.path, relocator, folder));
      return Array.from(files, ([path, copies]) => {
        const lines = copies.flatMap((copy) => linesOf(copy.content)).map(relocate);
        return { path, content: joinLines(lines.length > 0 ? new Set(lines) : [""]) };
      });
    },
  };
}
