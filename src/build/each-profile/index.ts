import { basename } from "node:path";
import { UsageError } from "../../diagnostics/diagnostic.ts";
import { unknownEnvironment } from "../../diagnostics/environments.ts";
import { PomFiles } from "../../maven/model/pom-files.ts";
import type { Project } from "../../maven/project.ts";
import type { MavenSession } from "../../maven/session.ts";
import { type BuildPlan, planBuild } from "../build-plan.ts";
import type { ModuleResult } from "../module-build.ts";
import { isCleanPhase } from "../phases.ts";
import type { Run } from "../run.ts";
import type { Built } from "../run-maven.ts";
import { runPlan } from "../run-plan.ts";
import { type PlacedStep, prefixOf, settingsOf } from "../steps.ts";
import { StrictLog } from "../strict-log.ts";
import { isCleaning, parseTasks, type Tasks } from "../tasks.ts";
import { warnOfUnevenProfiles } from "./profile-keys.ts";
import { Staging } from "./staging.ts";

function checkRequest(profiles: readonly string[], { words, segments }: Tasks): void {
  const refuse = (message: string, fix: string): UsageError => new UsageError({ code: "usage", message, fix });
  const unfit = profiles.find((name) => /^[!?+-]|[/\\]/.test(name));
  if (unfit) {
    throw refuse(`--each-profile cannot put "${unfit}" into a file name`, "Give plain names, and use -P for the rest.");
  }
  const publishes = words.map((word) => /(?:^|:)(install|deploy)(?:@|$)/.exec(word)?.[1]).find(Boolean);
  if (publishes) {
    const message = `--each-profile cannot ${publishes}: the profiles' archives have the same coordinates`;
    throw refuse(message, `Use \`package\`, or ${publishes} one profile with -P.`);
  }
  if (words.length === 0 || segments.slice(1).some((tasks) => tasks.some(isCleaning))) {
    throw refuse("--each-profile needs a phase or goal, with any `clean` first", "Try `clean package`.");
  }
}

/** Cleaning the build directory again would delete the earlier profiles' archives, and the classes that they share. */
function cleansBuildDirectory(session: MavenSession, project: Project, step: PlacedStep): boolean {
  if (isCleanPhase(step.phase ?? "")) return true;
  const settings = settingsOf(session, project, step.configuration);
  return prefixOf(step.plugin) === "clean" && !settings.flag("excludeDefaultDirectories", false);
}

function underFinalNames(result: ModuleResult, profile: string, names: ReadonlyMap<string, string>): ModuleResult {
  const final = (file: string): string => names.get(file) ?? file;
  const own = result.environments.map(({ name, file }) => ({ name: `${profile}/${name}`, file: final(file) }));
  const archives = result.archives
    .filter(({ file }) => names.has(file))
    .map((archive) => ({ ...archive, file: final(archive.file), unchanged: false }));
  const rows = archives
    .filter(({ file }) => !basename(file).startsWith("original-") && !own.some((row) => row.file === file))
    .map(({ file }) => ({ name: profile, file }));
  return { archives, environments: [...rows, ...own] };
}

async function planProfiles(run: Run, log: StrictLog): Promise<Map<string, BuildPlan>> {
  const { maven, eachProfile = [], options } = run.request;
  const { environments } = options;
  const stranger = environments?.find((name) => !eachProfile.includes(name));
  if (stranger !== undefined) throw unknownEnvironment("--env", stranger, eachProfile);
  const plans = new Map<string, BuildPlan>();
  const sessions = new Map<string, MavenSession>();
  const poms = new PomFiles();
  for (const profile of eachProfile.filter((name) => environments?.includes(name) ?? true)) {
    const plan = await planBuild(run, { ...maven, profiles: [...maven.profiles, `?${profile}`] }, log, poms);
    plans.set(profile, plan);
    const session = plan.reactor?.session;
    if (!session) continue;
    const known = session.declaredProfiles;
    if (!known.includes(profile)) throw unknownEnvironment("--each-profile", profile, known);
    sessions.set(profile, session);
  }
  warnOfUnevenProfiles(sessions, log);
  return plans;
}

/** Builds the reactor once per profile, in one build directory, so that what a profile leaves alone is not redone. */
export async function buildEachProfile(run: Run): Promise<Built> {
  const { eachProfile = [], tests, options } = run.request;
  const tasks = await parseTasks(run.request.tasks, tests);
  checkRequest(eachProfile, tasks);
  const log = new StrictLog(run.request.log, options.strict);
  const plans = await planProfiles(run, log);
  log.enforce("the build");

  const staging = new Staging(eachProfile);
  const visited = new Set<string>();
  const modules: ModuleResult[] = [];
  try {
    for (const [profile, plan] of plans) {
      log.debug(`Profile ${profile}`);
      const earlier = new Set(visited);
      let built: ModuleResult[];
      let names: ReadonlyMap<string, string>;
      try {
        built = await runPlan(run, plan, {
          omits: (session, project, step) =>
            earlier.has(project.build.directory) && cleansBuildDirectory(session, project, step),
          divert: (project, isReadLater) => {
            visited.add(project.build.directory);
            return staging.divert(project, profile, isReadLater);
          },
          restart: () => staging.dropProfile(),
        });
      } catch (error) {
        if (!run.request.signal?.aborted)
          log.info(`The profile ${profile} failed, so no profile's archives are published.`);
        throw error;
      } finally {
        names = staging.endProfile();
      }
      modules.push(...built.map((result) => underFinalNames(result, profile, names)));
      log.progress("Profiles", [...plans.keys()].indexOf(profile) + 1, plans.size);
    }
    await staging.publish(run.engine);
  } finally {
    staging.remove();
  }
  return { tasks, modules };
}
