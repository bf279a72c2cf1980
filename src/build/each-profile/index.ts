import { basename } from "node:path";
import { UsageError } from "../../diagnostics/diagnostic.ts";
import { unknownEnvironment } from "../../goals/environments/selection.ts";
import { loadSession } from "../../maven/load.ts";
import { PomFiles } from "../../maven/pom-files.ts";
import type { MavenSession } from "../../maven/session.ts";
import type { ModuleResult } from "../module-build.ts";
import { isCleanPhase } from "../phases.ts";
import type { ModulePlan, PlannedStep } from "../planner.ts";
import type { Run } from "../run.ts";
import { SessionBuild } from "../session-build.ts";
import { prefixOf, settingsOf } from "../steps.ts";
import { StrictLog } from "../strict-log.ts";
import { isCleaning, type Task } from "../tasks.ts";
import { warnOfUnevenProfiles } from "./profile-keys.ts";
import { Staging } from "./staging.ts";

function checkRequest(profiles: readonly string[], segments: readonly (readonly Task[])[]): void {
  const refuse = (message: string, fix: string): UsageError => new UsageError({ code: "usage", message, fix });
  const unfit = profiles.find((name) => /^[!?+-]|[/\\]/.test(name));
  if (unfit) {
    throw refuse(`--each-profile cannot put "${unfit}" into a file name`, "Give plain names, and use -P for the rest.");
  }
  if (segments.flat().some((task) => (typeof task === "string" ? task : task.goal) === "install")) {
    const message = "--each-profile cannot install: the profiles' archives have the same coordinates";
    throw refuse(message, "Use `package`, or install one profile with -P.");
  }
  if (segments.length === 0 || segments.slice(1).some((tasks) => tasks.some(isCleaning))) {
    throw refuse("--each-profile needs a phase or goal, with any `clean` first", "Try `clean package`.");
  }
}

/** Cleaning the build directory again would delete the earlier profiles' archives, and the classes that they share. */
function withoutCleaning(session: MavenSession, plan: ModulePlan): ModulePlan {
  if ([...plan.phases].some(isCleanPhase)) return { ...plan, steps: [], foreign: [] };
  const cleans = ({ plugin, configuration }: PlannedStep): boolean =>
    prefixOf(plugin) === "clean" &&
    !settingsOf(session, plan.project, configuration).flag("excludeDefaultDirectories", false);
  return { ...plan, steps: plan.steps.filter((step) => !cleans(step)) };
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

async function loadProfiles(run: Run, log: StrictLog): Promise<Map<string, MavenSession>> {
  const { maven, eachProfile = [], options } = run.request;
  const { environments } = options;
  const stranger = environments?.find((name) => !eachProfile.includes(name));
  if (stranger !== undefined) throw unknownEnvironment("--env", stranger, eachProfile);
  const sessions = new Map<string, MavenSession>();
  const poms = new PomFiles();
  for (const profile of eachProfile.filter((name) => environments?.includes(name) ?? true)) {
    const request = {
      ...maven,
      profiles: [...maven.profiles, `?${profile}`],
      signal: run.signal,
      cache: run.engine.cache,
    };
    const session = await run.timed("load", () => loadSession(request, log, poms));
    const known = session.declaredProfiles;
    if (!known.includes(profile)) throw unknownEnvironment("--each-profile", profile, known);
    sessions.set(profile, session);
  }
  return sessions;
}

/** Builds the reactor once per profile, in one build directory, so that what a profile leaves alone is not redone. */
export async function buildEachProfile(run: Run, segments: readonly (readonly Task[])[]): Promise<ModuleResult[]> {
  checkRequest(run.request.eachProfile ?? [], segments);
  const log = new StrictLog(run.request.log, run.request.options.strict);
  const sessions = await loadProfiles(run, log);
  const builds = new Map([...sessions].map(([profile, session]) => [profile, new SessionBuild(run, session)]));
  for (const build of builds.values()) await build.plan(segments);
  warnOfUnevenProfiles(sessions, log);
  log.enforce("the build");

  const staging = new Staging();
  const visited = new Set<string>();
  const results: ModuleResult[] = [];
  try {
    for (const [profile, build] of builds) {
      log.debug(`Profile ${profile}`);
      let built: ModuleResult[];
      let names: ReadonlyMap<string, string>;
      try {
        built = await build.build({
          adapt: (plan) => (visited.has(plan.project.build.directory) ? withoutCleaning(build.session, plan) : plan),
          divert: (project, isReadLater) => staging.divert(project, profile, isReadLater),
        });
      } catch (error) {
        if (!run.signal.aborted) log.info(`The profile ${profile} failed, so no profile's archives are published.`);
        throw error;
      } finally {
        names = staging.endProfile();
      }
      for (const project of build.session.projects) visited.add(project.build.directory);
      results.push(...built.map((result) => underFinalNames(result, profile, names)));
      log.progress("Profiles", [...builds.keys()].indexOf(profile) + 1, builds.size);
    }
    await staging.publish(run.engine);
  } finally {
    staging.remove();
  }
  return results;
}
