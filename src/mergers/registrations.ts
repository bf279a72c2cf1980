// The files through which libraries register themselves. A class path offers every copy, a fat jar only one.
import { abridged } from "../diagnostics/counted.ts";
import { BuildError, type Log } from "../diagnostics/diagnostic.ts";
import { compileGlobs } from "../formats/glob.ts";
import { Relocator } from "../formats/relocator.ts";
import type { MergeContext, MergedFile, MergeInput, Merger } from "../plan/plan.ts";
import { lineRelocator, namesIn } from "./class-list.ts";
import { reportCorrection } from "./corrections.ts";
import { GROOVY_MODULE_PATHS, mergeGroovyModules } from "./groovy-modules.ts";
import { mergeHocon } from "./hocon.ts";
import { byPath, type Copies, joinLines, linesOf, revised, sameBytes } from "./inputs.ts";
import { LOG4J_PLUGINS_GLOB, mergeLog4jPlugins, relocateLog4jPlugins } from "./log4j-plugins.ts";
import { relocateServicePath, SERVICES_FOLDER } from "./services.ts";
import { mergeSpringFactories, mergeSpringMappings } from "./spring.ts";

interface Registration {
  readonly paths: readonly string[];
  /** One file with what all copies register, relocated. */
  merge(copies: readonly MergeInput[], relocator: Relocator): Uint8Array;
  /** For a file that is named after a class. */
  rename?(path: string, relocator: Relocator): string;
  /** C3: relocates one copy, where that is due even without merging. */
  correct?(copy: MergeInput, relocator: Relocator): Uint8Array;
}

function mergeClassLists(copies: readonly MergeInput[], relocator: Relocator): Buffer {
  return joinLines(namesIn(copies.flatMap((copy) => linesOf(copy.content)).map(lineRelocator(relocator))));
}

function relocateClassList({ content }: MergeInput, relocator: Relocator): Uint8Array {
  const lines = linesOf(content);
  const moved = lines.map(lineRelocator(relocator));
  return moved.some((line, index) => line !== lines[index]) ? joinLines(moved) : content;
}

const SHOWN_PATHS = 10;
const IN_PLACE = new Relocator();

/** The first that matches a path applies. */
const REGISTRATIONS: readonly Registration[] = [
  { paths: GROOVY_MODULE_PATHS, merge: mergeGroovyModules },
  { paths: [`${SERVICES_FOLDER}/*`], merge: mergeClassLists, rename: relocateServicePath, correct: relocateClassList },
  { paths: ["META-INF/spring.factories", "META-INF/spring/aot.factories"], merge: mergeSpringFactories },
  {
    paths: ["META-INF/spring.handlers"],
    merge: (copies, relocator) => mergeSpringMappings(copies, (name) => relocator.className(name)),
  },
  {
    paths: ["META-INF/spring.schemas"],
    merge: (copies, relocator) => mergeSpringMappings(copies, (path) => relocator.path(path)),
  },
  {
    paths: ["META-INF/spring/*.imports"],
    merge: mergeClassLists,
    rename: (path, relocator) => path.replace(/[^/]+(?=\.imports$)/, (name) => relocator.className(name)),
  },
  {
    paths: [LOG4J_PLUGINS_GLOB],
    merge: mergeLog4jPlugins,
    correct: relocateLog4jPlugins,
  },
  { paths: ["reference.conf"], merge: mergeHocon },
];

function registrationOf(path: string): Registration {
  return REGISTRATIONS.find(({ paths }) => compileGlobs(paths)(path)) as Registration;
}

/** What `read` gives, unless the file cannot be read. Maven copies such a file, so it must not stop the build. */
function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BuildError) return undefined;
    throw error;
  }
}

/** The copies that register something that the first does not. */
function shadowedCopies({ merge }: Registration, [winner, ...others]: Copies): MergeInput[] {
  const addsNothing = (other: MergeInput): boolean =>
    sameBytes(merge([winner, other], IN_PLACE), merge([winner], IN_PLACE));
  return others.filter((other) => !sameBytes(other.content, winner.content) && !ifReadable(() => addsNothing(other)));
}

function warnOfShadowing(shadowed: ReadonlyMap<string, string>, log: Log): void {
  if (shadowed.size === 0) return;
  const paths = abridged([...shadowed.keys()], SHOWN_PATHS);
  log.warn({
    code: "registration-shadowed",
    message: `Only the first copy was kept of ${paths}; --smart-merge merges all copies`,
    details: Array.from(shadowed, ([path, outcome]) => `${path}: ${outcome}`),
  });
}

function mergeAll(inputs: readonly MergeInput[], { relocator, log }: MergeContext): MergedFile[] {
  const groups = byPath(inputs, ({ path }) => registrationOf(path).rename?.(path, relocator) ?? path);
  const merged: string[] = [];
  const files = Array.from(groups, ([path, copies]) => {
    const [first] = copies;
    const { merge } = registrationOf(first.path);
    if (copies.some((copy) => !sameBytes(copy.content, first.content))) {
      merged.push(`${path}: ${copies.map((copy) => copy.source).join(", ")}`);
      return { path, content: merge(copies, relocator) };
    }
    const moved = relocator.rules.length > 0 ? ifReadable(() => merge([first], relocator)) : undefined;
    return revised(first, path, moved && !sameBytes(moved, merge([first], IN_PLACE)) ? moved : undefined);
  });
  reportCorrection(
    log,
    "registrations-merged",
    "registration file",
    merged,
    (count) => `Merged the copies of ${count}`,
  );
  return files;
}

function keepFirst(inputs: readonly MergeInput[], relocator: Relocator, log: Log): MergedFile[] {
  const groups = byPath(inputs, ({ path }) => {
    const { correct, rename } = registrationOf(path);
    return correct && rename ? rename(path, relocator) : path;
  });
  const shadowed = new Map<string, string>();
  const corrected: string[] = [];
  const files = Array.from(groups, ([path, copies]) => {
    const [first] = copies;
    const registration = registrationOf(first.path);
    const lost = shadowedCopies(registration, copies).map((copy) => copy.source);
    if (lost.length > 0) shadowed.set(first.path, `${first.source} wins over ${lost.join(", ")}`);
    const moved = relocator.rules.length > 0 ? ifReadable(() => registration.correct?.(first, relocator)) : undefined;
    const file = revised(first, path, moved);
    if (file !== first) corrected.push(path);
    return file;
  });
  warnOfShadowing(shadowed, log);
  const describe = (count: string): string => `Relocated the class names in ${count} (C3)`;
  reportCorrection(log, "registrations-relocated", "service or plugin list", corrected, describe);
  return files;
}

/** Merges each such file in its own format under `smartMerge`. Otherwise the first copy wins, with W3 and C3. */
export function registrationsMerger({ smartMerge = false, mavenExact = false }): Merger {
  return {
    name: smartMerge ? "smart-merge" : "first-registration",
    paths: REGISTRATIONS.flatMap(({ paths }) => paths),
    merge: (inputs, context) =>
      smartMerge
        ? mergeAll(inputs, context)
        : keepFirst(inputs, mavenExact ? IN_PLACE : context.relocator, context.log),
  };
}
