import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readOptions } from "../../bench/options.ts";
import { updatePage } from "../../bench/report/files.ts";
import { amdahl } from "../../bench/report/tables.ts";
import { folder } from "../support/files.ts";

const PAGE = { "benchmarks.md": "Before\n<!-- figures -->\n<!-- end of figures -->\nAfter\n" };

function results(name: string, seconds: Record<string, number[]>, machine = "a machine") {
  const tools = Object.entries(seconds).map(([tool, seconds]) => ({
    tool,
    seconds,
    peakBytes: [5e7],
    outputBytes: 2e6,
    check: "Checked",
  }));
  const workloads = [{ name, description: "R&D", tools, refused: [], absent: [] }];
  return { format: 1, machine, date: "2025-01-01", quick: false, versions: {}, workloads, kernels: [], growth: [] };
}

test("merges separate invocations into the page and the chart", () => {
  const docs = folder(PAGE);
  updatePage(docs, results("merge", { native: [9], maven: [9] }));
  updatePage(docs, results("jars-merge", { native: [0.2], cat: [0.05] }));
  updatePage(docs, results("merge", { native: [0.5, 0.2, 0.25], maven: [10] }));
  const page = readFileSync(join(docs, "benchmarks.md"), "utf8").replace(/ +/g, " ");
  expect(page).toMatch(/^Before\n<!-- figures -->\n.*\n<!-- end of figures -->\nAfter\n$/s);
  expect(page).toContain("| merge | jarsmith | 250 ms | 200 ms to 500 ms, 3 runs | | 50.0 MB | 2.00 MB |");
  expect(page).toContain("| | Maven | 10.0 s | 1 run | 40.0× | 50.0 MB | 2.00 MB (1.00×) |");
  expect(page).toContain("- jars-merge: cat is ahead, 4.00× as fast.");
  expect(page).not.toContain("9.00 s");
  const chart = readFileSync(join(docs, "benchmarks.svg"), "utf8");
  expect([...chart.matchAll(/width="([\d.]+)" height="13"/g)].map(([, width]) => Number(width))).toEqual([
    13.5, 540, 540, 135,
  ]);
  expect(chart).toContain("R&#38;D");
});

test("keeps another machine's results, and quick ones, out of the page", () => {
  const docs = folder(PAGE);
  const first = results("merge", { native: [1] });
  updatePage(docs, first);
  expect(() => updatePage(docs, results("merge", { native: [1] }, "another"))).toThrow("two machines");
  expect(() => updatePage(docs, { ...first, quick: true })).toThrow("--quick");
});

test("estimates many cores from the serial part", () => {
  expect(amdahl({ serial: [0.5], build: [[4.5], [2.5]] }, 32)).toEqual({ serial: 0.5, seconds: 0.625 });
});

test.each([
  [["marge"], 'no workload "marge"'],
  [["--tools", "gradle"], 'no tool "gradle"'],
  [["--runs", "maven=0"], 'from 1, not "0"'],
  [["--project", ".", "merge"], "--project goes with no workload"],
])("refuses %j", (args, message) => {
  expect(() => readOptions(args, "/")).toThrow(message);
});
