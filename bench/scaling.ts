import { statfsSync } from "node:fs";
import { join } from "node:path";
import type { View } from "../src/engine/input/folder-walk.ts";
import { compose } from "../src/engine/stages/compose.ts";
import { relocateAll } from "../src/engine/stages/relocate.ts";
import { Workspace } from "../src/engine/workspace.ts";
import type { Plan } from "../src/plan/plan.ts";
import { classesOf, expectClassNames, filesBelow, indexJar } from "./comparisons/agreement.ts";
import { Checkout } from "./comparisons/checkout.ts";
import type { Session } from "./comparisons/comparison.ts";
import { mergeArguments } from "./comparisons/jars.ts";
import { folderSize, packageArguments, totalSize } from "./comparisons/projects.ts";
import { ALL_PACKAGES, relocateFlags, relocations, SHADED, USUAL_PACKAGES } from "./inputs/libraries.ts";
import { GENERATORS, times } from "./inputs/projects.ts";
import { type Repository, SILENT } from "./inputs/repository.ts";
import type { ProjectName } from "./options.ts";
import { formatBytes } from "./report/figures.ts";
import { BenchError, type GrowthResult, type ThreadResult, type Timing } from "./results.ts";
import { type Command, jarsmith, progress, remove, type Sample, timing } from "./runner.ts";

const FACTOR = 10;
/** A large build takes seconds, so few runs settle its median. */
const MOST_LARGE_RUNS = 3;

const DISK_AS_IT_IS: View = {
  isStale: () => false,
  pendingBelow: async () => new Map(),
  locate: async (file) => file,
  walksOf: () => undefined,
  contentTime: () => undefined,
};

async function repeat(runs: number, run: () => Promise<Sample>): Promise<Timing> {
  const samples: Sample[] = [];
  while (samples.length < runs) samples.push(await run());
  return timing(samples);
}

/** Seconds on one thread and on two, in turn, after a round that warms up. */
async function onOneAndTwo(runs: number, run: (threads: number) => Promise<number>): Promise<[number[], number[]]> {
  const [one, two]: [number[], number[]] = [[], []];
  for (let round = 0; round <= runs; round++) {
    one.push(await run(1));
    two.push(await run(2));
  }
  return [one.slice(1), two.slice(1)];
}

function buildCommand(session: Session, repository: Repository, cwd: string, ...flags: string[]): Command {
  return { ...jarsmith([...packageArguments(session, repository.folder), "--no-cache", ...flags]), cwd };
}

export async function timeThreads(session: Session, repository: Repository): Promise<ThreadResult> {
  const { runner, options } = session;
  progress("threads: the whole build");
  const folder = join(runner.scratch, "relocate-all");
  GENERATORS["relocate-all"](folder, options);
  const checkout = new Checkout(folder);
  const fromClean = async (command: Command): Promise<number> => {
    checkout.clean();
    return (await runner.time(command)).seconds;
  };
  const cached = { ...jarsmith([...packageArguments(session, repository.folder), "--threads=1"]), cwd: folder };
  const serial: number[] = [];
  const build = await onOneAndTwo(options.runs.native, async (threads) => {
    if (threads === 1) serial.push(await fromClean(cached));
    return fromClean(buildCommand(session, repository, folder, `--threads=${threads}`));
  });
  expectClassNames(repository.jars, ALL_PACKAGES, SHADED, join(folder, "target/relocate-all-1.jar"));
  remove(folder);

  progress("threads: the relocation phase");
  const plan: Plan = {
    output: join(runner.scratch, "never-written.jar"),
    format: "zip",
    layers: repository.jars.map((path) => ({ kind: "archive", path })),
    relocations: relocations(ALL_PACKAGES),
  };
  const outcomes = new Set<number>();
  const phase = await onOneAndTwo(options.runs.native, async (threads) => {
    // A workspace remembers its work, so each run needs a new one. The workers outlive it.
    const workspace = new Workspace({ log: SILENT, threads });
    workspace.pool.startWorkers();
    const composition = await compose(workspace, DISK_AS_IT_IS, plan, SILENT);
    const start = performance.now();
    await relocateAll(workspace, composition, workspace.levels());
    const seconds = (performance.now() - start) / 1000;
    outcomes.add(workspace.kernel.crc32(workspace.kernel.layOut(composition.table, 0).directory, 0));
    await workspace.close();
    return seconds;
  });
  if (outcomes.size > 1) throw new BenchError("Relocation gave other entries on two threads than on one");
  // The first round filled the cache.
  return { phase, build, serial: serial.slice(1) };
}

function needRoom({ runner }: Session, bytes: number, name: string): void {
  const { bavail, bsize } = statfsSync(runner.scratch);
  if (bavail * bsize < bytes) throw new BenchError(`${name} needs ${formatBytes(bytes)} free in ${runner.scratch}`);
}

export async function growProject(session: Session, repository: Repository, name: ProjectName): Promise<GrowthResult> {
  const { runner, options } = session;
  const [folder, outputs] = [join(runner.scratch, name), join(runner.scratch, "outputs")];
  const measure = async (scale: number, runs: number): Promise<{ timing: Timing; bytes: number; archives: number }> => {
    progress(`growth: ${name} at scale ${scale}`);
    GENERATORS[name](folder, { ...options, scale });
    const checkout = new Checkout(folder);
    const timing = await repeat(runs, () => {
      checkout.clean();
      return runner.time(buildCommand(session, repository, folder));
    });
    checkout.harvest(outputs);
    const measured = { timing, bytes: folderSize(outputs), archives: filesBelow(outputs).length };
    for (const path of [folder, outputs]) remove(path);
    return measured;
  };
  const small = await measure(options.scale, options.runs.native);
  needRoom(session, small.bytes * FACTOR * 1.2, `${name} at ten times the size`);
  const large = await measure(options.scale * FACTOR, Math.min(options.runs.native, MOST_LARGE_RUNS));
  if (large.bytes < small.bytes * FACTOR * 0.8) {
    throw new BenchError(`${name} wrote ${large.bytes} bytes at ten times the size, against ${small.bytes}`);
  }
  const output = `${large.archives} ${large.archives === 1 ? "archive" : "archives"}, ${formatBytes(large.bytes)}`;
  return { name, output, small: small.timing, large: large.timing };
}

/** Merges one copy of the libraries and then ten, each copy moved below a package of its own. */
export async function growFatJar(session: Session, jars: readonly string[]): Promise<GrowthResult[]> {
  const { runner, options } = session;
  needRoom(session, totalSize(jars) * FACTOR * 3, "The tenfold fat jar");
  progress("growth: making ten copies of the libraries");
  const folder = join(runner.scratch, "copies");
  const roots = [...new Set([...classesOf(jars).keys()].flatMap((name) => /^(\w+)\//.exec(name)?.[1] ?? []))];
  const copies = times(FACTOR, (n) => join(folder, `copy${n}.jar`));
  for (const [n, copy] of copies.entries()) {
    await runner.time(jarsmith(mergeArguments(copy, jars, relocateFlags(roots, `copy${n}`))));
  }
  const output = join(folder, "fat.jar");
  const usual = times(FACTOR, (n) => USUAL_PACKAGES.map((name) => `copy${n}.${name}`)).flat();
  const results: GrowthResult[] = [];
  for (const packages of [[], usual]) {
    const name = packages.length > 0 ? "fat jar, relocated" : "fat jar, merged";
    progress(`growth: ${name}`);
    const measure = async (inputs: string[], runs: number): Promise<Timing> => {
      const timing = await repeat(runs, () => {
        remove(output);
        return runner.time(jarsmith(mergeArguments(output, inputs, relocateFlags(packages))));
      });
      expectClassNames(inputs, packages, SHADED, output);
      return timing;
    };
    const small = await measure(copies.slice(0, 1), options.runs.native);
    const large = await measure(copies, Math.min(options.runs.native, MOST_LARGE_RUNS));
    results.push({
      name,
      small,
      large,
      output: `${indexJar(output).count} entries, ${formatBytes(totalSize([output]))}`,
    });
  }
  remove(folder);
  return results;
}
