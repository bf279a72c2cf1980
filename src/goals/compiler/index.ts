import { existsSync } from "node:fs";
import { join } from "node:path";
import { describeCoordinates } from "../../maven/repositories/layout.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { listSources, sourceSet } from "./source-set.ts";
import { checkCompilation } from "./support.ts";

const SUPPORTED = `annotationProcessorPaths annotationProcessorPathsUseDepMgmt annotationProcessors compileSourceRoots
  compilerArgs compilerArgument compilerArguments compilerId createMissingPackageInfoClass debug debuglevel
  enablePreview encoding executable failOnError failOnWarning fork implicit jdkToolchain maxmem meminitial
  outputDirectory outputTimestamp parameters proc release showDeprecation showWarnings source target`.split(/\s+/);

const MAIN_ONLY = `excludes generatedSourcesDirectory includes moduleVersion multiReleaseOutput skipMain
  useModuleVersion`.split(/\s+/);

const TEST_ONLY = `generatedTestSourcesDirectory skip testCompilerArgument testCompilerArguments testExcludes
  testIncludes testRelease testSource testTarget useModulePath`.split(/\s+/);

const HARMLESS = `compilerReuseStrategy compilerVersion debugFileName fileExtensions forceJavacCompilerUse
  forceLegacyJavacApi incrementalExcludes optimize outputFileName showCompilationChanges skipMultiThreadWarning
  staleMillis testIncrementalExcludes useIncrementalCompilation verbose`.split(/\s+/);

function isSkipped({ settings, options }: GoalContext, isTest: boolean): boolean {
  const [name, property] = isTest ? ["skip", "maven.test.skip"] : ["skipMain", "maven.main.skip"];
  return options.noCompile || settings.flag(name, false, property);
}

function hasOutsideDependency({ session, project }: GoalContext): boolean {
  const siblings = new Set(session.upstream(project).map(describeCoordinates));
  return project.dependencies.some((dependency) => !siblings.has(describeCoordinates(dependency)));
}

async function compile(context: GoalContext, isTest: boolean): Promise<void> {
  const { options, project, stateDirectory, executionId } = context;
  const set = sourceSet(context, isTest);
  const skips = isSkipped(context, isTest);
  // Another compiler may take sources that are not Java, so this comes before looking for any.
  if (!skips) await checkCompilation(context, set);
  const sources = skips ? [] : await listSources(context, set);
  const hasSources = sources.some(({ selected }) => selected);
  // Maven fails on a missing dependency with nothing to compile too. A sibling's are checked in the sibling.
  if (!isTest && !hasSources && hasOutsideDependency(context)) await context.session.dependencies(project, "compile");
  const record = join(stateDirectory, `${isTest ? "test-compile" : "compile"}-${encodeURIComponent(executionId)}.json`);
  if (hasSources || existsSync(record)) {
    const { Execution } = await import("./execution.ts");
    const execution = new Execution(context, set, record);
    if (skips) execution.skip();
    else if (hasSources) await execution.compile(sources);
    else execution.clear();
  }
  // Source jars and javadoc take in what annotation processors generated.
  const roots = isTest ? project.build.testSourceRoots : project.build.sourceRoots;
  if ((hasSources || options.noCompile) && !roots.includes(set.generated)) roots.push(set.generated);
}

function goal(defaultPhase: string, own: readonly string[], isTest: boolean): Goal {
  return {
    defaultPhase,
    supported: [...SUPPORTED, ...own],
    harmless: HARMLESS,
    check: (context) =>
      isSkipped(context, isTest) ? undefined : checkCompilation(context, sourceSet(context, isTest)),
    run: (context) => compile(context, isTest),
  };
}

export const goals: Goals = {
  compile: goal("compile", MAIN_ONLY, false),
  testCompile: goal("test-compile", TEST_ONLY, true),
};
