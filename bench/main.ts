import { availableParallelism, cpus, loadavg, totalmem, type } from "node:os";
import { join } from "node:path";
import { version } from "../package.json";
import { BuildError } from "../src/diagnostics/diagnostic.ts";
import { packageRoot } from "../src/fs/package-root.ts";
import { describeKernel } from "../src/kernel/load.ts";
import { HELP, type Options, readOptions } from "./options.ts";
import { readResults, saveResults, updatePage } from "./report/files.ts";
import { renderTables } from "./report/tables.ts";
import { BenchError, FORMAT, mergeResults, type Results } from "./results.ts";
import { HOME, outputOf, progress, Runner } from "./runner.ts";
import { planSteps } from "./workloads.ts";

function emptyResults(quick: boolean): Results {
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const commit = outputOf("git", "rev-parse", "--short", "HEAD");
  return {
    format: FORMAT,
    machine: `${availableParallelism()} cores of ${cpus()[0]?.model.trim()}, ${memory}, ${type()} ${process.arch}`,
    date: new Date().toISOString().slice(0, 10),
    quick,
    versions: {
      jarsmith: `${version}${commit ? ` (${commit})` : ""}, ${describeKernel()}, on Node ${process.versions.node}`,
    },
    workloads: [],
    kernels: [],
    growth: [],
  };
}

function fail(error: unknown): void {
  const badFlag = String((error as NodeJS.ErrnoException).code).startsWith("ERR_PARSE_ARGS");
  if (!(error instanceof BenchError || error instanceof BuildError || badFlag)) throw error;
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 1;
}

async function measure(options: Options, out: string): Promise<Results> {
  process.env.JARSMITH_KERNEL = "native";
  const results = emptyResults(options.quick);
  const [load = 0] = loadavg();
  if (load > availableParallelism() / 2) progress(`The load is ${load.toFixed(1)}: a busy machine gives wrong times`);
  for (const step of await planSteps({ options, results, runner: new Runner() })) {
    await step().catch(fail);
    // An interrupted run keeps what it has measured.
    saveResults(out, results);
  }
  return results;
}

async function main(): Promise<void> {
  // npm runs a script in the package's folder, and tells it where the user was.
  const options = readOptions(process.argv.slice(2), process.env.INIT_CWD ?? process.cwd());
  if (options.help) return console.log(HELP);
  const out = options.out ?? HOME;
  const results =
    options.from.length > 0 ? options.from.map(readResults).reduce(mergeResults) : await measure(options, out);
  saveResults(out, results);
  console.log(`\n${renderTables(results)}\nWrote results.json and chart.svg to ${out}`);
  if (results.workloads.some(({ refused }) => refused.length > 0)) process.exitCode = 1;
  if (!options.page) return;
  updatePage(join(packageRoot(), "docs"), results);
  console.log("Updated docs/benchmarks.md, benchmarks.json and benchmarks.svg");
}

main().catch(fail);
