import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { child, childText } from "../../formats/xml-element.ts";
import type { MavenSession } from "../../maven/session.ts";
import type { GoalContext } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";

/** Caches git's output, since every module of a build runs the same commands. */
const answers = new WeakMap<MavenSession, Map<string, string | undefined>>();

function rootHolding(folder: string, marker: string): string | undefined {
  if (existsSync(join(folder, marker))) return folder;
  return dirname(folder) === folder ? undefined : rootHolding(dirname(folder), marker);
}

/** The git checkout that a module lies in. Each answer is undefined if git gives none. */
export class Checkout {
  /** Why nothing can be known, if that is so. */
  readonly obstacle: string | undefined;
  readonly #context: GoalContext;
  readonly #folder: string;

  constructor(context: GoalContext) {
    const { settings, project } = context;
    this.#context = context;
    this.#folder = settings.path("scmDirectory", "maven.buildNumber.scmDirectory") ?? project.basedir;
    const scm = child(project.model, "scm");
    const url = childText(scm, "connection") || childText(scm, "developerConnection");
    const assumed = settings.flag("ignoreEmptyScmUrl", false, "maven.buildNumber.ignoreEmptyScmUrl")
      ? (settings.text("scmProvider", "maven.buildNumber.scmProvider") ?? "git")
      : undefined;
    const provider = url ? /^scm[:|](\w+)[:|]/.exec(url)?.[1] : assumed;
    if (provider === "git") return;
    if (provider !== undefined && rootHolding(this.#folder, `.${provider}`)) {
      const fix = "Pass the revision as -DbuildNumber=..., with --skip-plugin buildnumber-maven-plugin.";
      throw settings.unsupported("scmProvider", `jarsmith reads revisions from git only, not from ${provider}`, fix);
    }
    this.obstacle = provider ? `this is no ${provider} checkout` : "the POM has no <scm><connection> like scm:git:URL";
  }

  /** `length` 0 is the whole hash. */
  revision(length: number): string | undefined {
    if (isBefore(this.#context.plugin, "3.3.0")) {
      return this.#ask(["rev-parse", "--verify", ...(length > 0 ? [`--short=${length}`] : []), "HEAD"]);
    }
    const hash = this.#ask(["log", "-1", "--no-merges", "--no-show-signature", "--format=%H"]);
    return length > 0 ? hash?.slice(0, Math.max(4, length)) : hash;
  }

  branch(): string | undefined {
    return this.#ask(["symbolic-ref", "HEAD"])?.replace(/^refs\/heads\//, "");
  }

  /** Tracked files below the module that differ from the last commit. */
  changes(): string[] {
    const status = this.#run(["status", "--porcelain", "--untracked-files=no", "."]);
    return status ? status.split("\n") : [];
  }

  #ask(args: readonly string[]): string | undefined {
    const { session } = this.#context;
    const known = answers.get(session) ?? new Map<string, string | undefined>();
    answers.set(session, known);
    const question = [this.obstacle, rootHolding(this.#folder, ".git"), ...args].join("\0");
    if (!known.has(question)) known.set(question, this.#run(args));
    return known.get(question);
  }

  #run(args: readonly string[]): string | undefined {
    if (this.obstacle) return undefined;
    const { session, log } = this.#context;
    const options = { cwd: this.#folder, env: session.request.env, encoding: "utf8", maxBuffer: 1 << 28 } as const;
    const { status, stdout, stderr, error } = spawnSync("git", args, options);
    if (status === 0) return stdout.trimEnd();
    log.debug(`git ${args.join(" ")}: ${error?.message ?? stderr.trim()}`);
    return undefined;
  }
}
