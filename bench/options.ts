import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { BenchError, TOOLS, type Tool } from "./results.ts";

export const PROJECTS = [
  "merge",
  "relocate",
  "relocate-all",
  "environments",
  "filtering",
  "monorepo",
  "jar-with-dependencies",
  "tar-gz",
] as const;
export type ProjectName = (typeof PROJECTS)[number];

const DEFAULT = [...PROJECTS, "relocate-rebuild", "monorepo-rebuild", "jars-merge", "jars-relocate", "kernels"];
const SCALING = ["threads", "growth-fat-jar", "growth-filtering", "growth-monorepo", "growth-environments"];
const RUNS: Record<Tool, number> = { native: 5, portable: 1, maven: 1, singlejar: 5, jarjar: 1, cat: 5 };

export const HELP = `Usage: npm run bench -- [WORKLOAD...] [options] [-- MAVEN ARGUMENTS]

By default, or as "all":
  ${DEFAULT.join("\n  ")}
On request, or as "scaling":
  ${SCALING.join("\n  ")}

  --project DIR           Time a copy of this Maven project instead
  --tools A,B             Of ${TOOLS.join(", ")}. native always runs
  --runs TOOL=N,...       Runs of each tool; a bare N sets all. Default: ${Object.entries(RUNS).map(([tool, n]) => `${tool}=${n}`)}
  --scale N               N times the environments, modules and resource files
  --quick                 Tiny inputs and one run each, to try the harness
  --maven PROGRAM         Default: mvn
  --plugin NAME=VERSION   As in shade=3.6.2. May be repeated
  --out DIR               Where results.json and chart.svg go. Default: .deps/bench
  --page                  Merge the results into docs/benchmarks.{md,json,svg}
  --from FILE             Run nothing, and take earlier results. May be repeated
`;

export interface Options {
  readonly help: boolean;
  readonly workloads: ReadonlySet<string>;
  /** Zero for a tool that is left out. */
  readonly runs: Readonly<Record<Tool, number>>;
  readonly scale: number;
  readonly quick: boolean;
  readonly project: string | undefined;
  readonly maven: string;
  readonly mavenArguments: readonly string[];
  readonly plugins: ReadonlyMap<string, string>;
  readonly out: string | undefined;
  readonly page: boolean;
  readonly from: readonly string[];
}

export function oneOf<T extends string>(word: string, known: readonly T[], kind: string): T {
  if (known.includes(word as T)) return word as T;
  throw new BenchError(`There is no ${kind} "${word}". Choose from ${known.join(", ")}.`);
}

function count(text: string, flag: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new BenchError(`${flag} takes a whole number from 1, not "${text}"`);
}

function readRuns(settings: readonly string[], tools: string | undefined): Record<Tool, number> {
  const runs = { ...RUNS };
  for (const setting of settings.flatMap((list) => list.split(","))) {
    const [, name, number = ""] = /^(?:(.*)=)?(.*)$/s.exec(setting) ?? [];
    for (const tool of name === undefined ? TOOLS : [oneOf(name, TOOLS, "tool")]) runs[tool] = count(number, "--runs");
  }
  const chosen = tools?.split(",").map((name) => oneOf(name, TOOLS, "tool")) ?? TOOLS;
  for (const tool of TOOLS) if (tool !== "native" && !chosen.includes(tool)) runs[tool] = 0;
  return runs;
}

function readPlugin(setting: string): [string, string] {
  const [, name, version] = /^([\w-]+)=([\w.-]+)$/.exec(setting) ?? [];
  if (name && version) return [name, version];
  throw new BenchError(`--plugin takes NAME=VERSION, not "${setting}"`);
}

function readWorkloads(words: readonly string[]): Set<string> {
  const known = [...DEFAULT, ...SCALING, "all", "scaling"];
  return new Set(
    words.flatMap((word) => (word === "all" ? DEFAULT : word === "scaling" ? SCALING : oneOf(word, known, "workload"))),
  );
}

const TEXT = { type: "string" } as const;
const TEXTS = { type: "string", multiple: true } as const;
const SWITCH = { type: "boolean", default: false } as const;
const FLAGS = {
  project: TEXT,
  tools: TEXT,
  runs: TEXTS,
  scale: TEXT,
  quick: SWITCH,
  maven: TEXT,
  plugin: TEXTS,
  out: TEXT,
  page: SWITCH,
  from: TEXTS,
  help: SWITCH,
} as const;

/** Paths start at `cwd`. */
export function readOptions(args: readonly string[], cwd: string): Options {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const { values, positionals } = parseArgs({ args: args.slice(0, end), options: FLAGS, allowPositionals: true });
  const { project, maven = "mvn", out, quick, page, help, from = [] } = values;
  if (project !== undefined && (positionals.length > 0 || values.scale || values.plugin || page || from.length > 0)) {
    throw new BenchError("--project goes with no workload, --scale, --plugin, --page or --from");
  }
  if (from.length > 0 && positionals.length > 0) throw new BenchError("--from runs nothing, so it takes no workload");
  if (quick && page) throw new BenchError("--quick measures nothing worth publishing, so it does not go with --page");
  return {
    help,
    workloads: readWorkloads(positionals.length > 0 ? positionals : project === undefined ? ["all"] : []),
    runs: readRuns([...(quick ? ["1"] : []), ...(values.runs ?? [])], values.tools),
    scale: count(values.scale ?? "1", "--scale"),
    quick,
    project: project === undefined ? undefined : resolve(cwd, project),
    maven: maven.includes("/") ? resolve(cwd, maven) : maven,
    mavenArguments: args.slice(end + 1),
    plugins: new Map(values.plugin?.map(readPlugin)),
    out: out === undefined ? undefined : resolve(cwd, out),
    page,
    from: from.map((file) => resolve(cwd, file)),
  };
}
