// Usage: npm run fuzz -- [SECONDS] [--runs N] [--only TARGET]
// Runs each libFuzzer target of native/fuzz for SECONDS (default 600), and keeps its corpus for the next time.
// With --runs it makes that many executions from a fixed seed and a fresh corpus instead.
import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { SEEDS } from "./fuzz-seeds.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const options = { runs: { type: "string" }, only: { type: "string" } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const [seconds = "600"] = positionals;
const targets = Object.keys(SEEDS).filter((target) => target === (values.only ?? target));
if (targets.length === 0 || !/^[1-9]\d*$/.test(values.runs ?? seconds)) {
  console.error(`Usage: npm run fuzz -- [SECONDS] [--runs N] [--only ${Object.keys(SEEDS).join("|")}]`);
  process.exit(2);
}
if (spawnSync(process.execPath, ["scripts/build-sanitized.js"], { stdio: "inherit" }).status !== 0) process.exit(1);

for (const target of targets) {
  const corpus = `native/build/corpus/${target}${values.runs ? "-seeded" : ""}`;
  if (values.runs) rmSync(corpus, { recursive: true, force: true });
  mkdirSync(corpus, { recursive: true });
  for (const [at, seed] of SEEDS[target]().entries()) writeFileSync(`${corpus}/seed-${at}`, seed);
  const length = values.runs ? [`-runs=${values.runs}`, "-seed=1"] : [`-max_total_time=${seconds}`];
  const flags = [...length, "-timeout=20", "-malloc_limit_mb=256", `-artifact_prefix=native/build/${target}-`];
  const { status, stderr, error } = spawnSync(`native/build/fuzz-${target}`, [...flags, corpus], {
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const lines = (stderr ?? String(error)).trimEnd().split("\n");
  console.log(
    `${target}: ${(status === 0 ? lines.filter((line) => /\tDONE|^Done/.test(line)) : lines.slice(-80)).join("\n")}`,
  );
  if (status !== 0) process.exit(1);
}
