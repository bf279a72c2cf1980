import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BenchError, FORMAT, mergeResults, type Results } from "../results.ts";
import { renderChart } from "./chart.ts";
import { renderTables } from "./tables.ts";

const FIGURES = /(?<=<!-- figures -->\r?\n).*(?=<!-- end of figures -->)/s;

export function readResults(file: string): Results {
  let results: Results | null;
  try {
    results = JSON.parse(readFileSync(file, "utf8").trim());
  } catch (error) {
    throw new BenchError(`Cannot read ${file}: ${(error as Error).message}`);
  }
  if (results?.format === FORMAT && Array.isArray(results.workloads)) return results;
  throw new BenchError(`${file} holds no benchmark results of format ${FORMAT}`);
}

function toJson(results: Results): string {
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(5)) : value;
  return `${JSON.stringify(results, rounded)}\n`;
}

export function saveResults(folder: string, results: Results): void {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "results.json"), toJson(results));
  writeFileSync(join(folder, "chart.svg"), renderChart(results));
}

/** Merges results into those behind the page in `docs`, and writes its figures and chart anew. */
export function updatePage(docs: string, results: Results): void {
  const [page = "", data = "", chart = ""] = ["md", "json", "svg"].map((type) => join(docs, `benchmarks.${type}`));
  const text = readFileSync(page, "utf8");
  if (!FIGURES.test(text)) throw new BenchError(`${page} lacks <!-- figures --> and <!-- end of figures -->`);
  if (results.quick) throw new BenchError("Results of --quick do not go into the page");
  const merged = existsSync(data) ? mergeResults(readResults(data), results) : results;
  const figures = `\n![Median times of each tool](benchmarks.svg)\n\n${renderTables(merged)}\n`;
  writeFileSync(data, toJson(merged));
  writeFileSync(chart, renderChart(merged));
  writeFileSync(
    page,
    text.replace(FIGURES, () => figures),
  );
}
