import { median, type Results, type ThreadResult, type ToolResult, type WorkloadResult } from "../results.ts";
import { formatBytes, formatRatio, formatSeconds, TOOL_NAMES } from "./figures.ts";

const MANY_CORES = 32;

/** Markdown with padded columns, which also reads well in a terminal. */
function table(head: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column]?.length ?? 0)));
  const line = (cells: readonly string[]): string =>
    `| ${widths.map((width, column) => (cells[column] ?? "").padEnd(width)).join(" | ")} |`;
  return [[head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n")];
}

function section(title: string, blocks: readonly string[]): string[] {
  return blocks.length > 0 ? [`### ${title}`, ...blocks] : [];
}

function middle(seconds: readonly number[]): string {
  return formatSeconds(median(seconds));
}

function spread(seconds: readonly number[]): string {
  if (seconds.length === 1) return "1 run";
  return `${formatSeconds(Math.min(...seconds))} to ${formatSeconds(Math.max(...seconds))}, ${seconds.length} runs`;
}

function ratio(a: readonly number[], b: readonly number[]): string {
  return formatRatio(median(a) / median(b));
}

function workloadRows({ name, tools }: WorkloadResult): string[][] {
  const native = tools[0] as ToolResult;
  return tools.map((one) => [
    one === native ? name : "",
    TOOL_NAMES[one.tool],
    middle(one.seconds),
    spread(one.seconds),
    one === native ? "" : ratio(one.seconds, native.seconds),
    formatBytes(median(one.peakBytes)),
    formatBytes(one.outputBytes) + (one === native ? "" : ` (${formatRatio(one.outputBytes / native.outputBytes)})`),
  ]);
}

function remarks({ name, tools, refused, absent }: WorkloadResult): string[] {
  const [native, ...others] = tools;
  const ahead = others.filter((one) => native && median(one.seconds) < median(native.seconds));
  return [
    ...ahead.map(
      ({ tool, seconds }) =>
        `- ${name}: ${TOOL_NAMES[tool]} is ahead, ${ratio(native?.seconds ?? [], seconds)} as fast.`,
    ),
    ...absent.map(({ tool, reason }) => `- ${name}: ${TOOL_NAMES[tool]} is absent: ${reason}`),
    ...refused.map(({ tool, reason }) => `- ${name}: no time is reported for ${TOOL_NAMES[tool]}, as ${reason}`),
  ];
}

function checkRows(workloads: readonly WorkloadResult[]): string[][] {
  const groups = new Map<string, string[]>();
  for (const { name, tools } of workloads) {
    for (const { tool, check } of tools.filter((one) => one.tool !== "maven")) {
      const key = `${TOOL_NAMES[tool]}\n${check}`;
      groups.set(key, [...(groups.get(key) ?? []), name]);
    }
  }
  return [...groups].map(([key, names]) => [...key.split("\n"), names.join(", ")]);
}

/** Amdahl's law, with everything but relocating counted as serial. */
export function amdahl(threads: Omit<ThreadResult, "phase">, cores: number): { serial: number; seconds: number } {
  const whole = median(threads.build[0]);
  const serial = Math.min(median(threads.serial), whole);
  return { serial, seconds: serial + (whole - serial) / cores };
}

function threadBlocks(threads: ThreadResult): string[] {
  const row = (name: string, [one, two]: ThreadResult["phase"]): string[] => [
    name,
    `${middle(one)} (${spread(one)})`,
    `${middle(two)} (${spread(two)})`,
    ratio(one, two),
  ];
  const whole = median(threads.build[0]);
  const { serial, seconds } = amdahl(threads, MANY_CORES);
  return [
    ...table(
      ["relocate-all", "1 thread", "2 threads", "Gain"],
      [row("Relocation phase, workers warm", threads.phase), row("Whole build", threads.build)],
    ),
    `The serial part is ${formatSeconds(serial)}, ${Math.round((100 * serial) / whole)}% of the build on one thread. ` +
      `**An estimate, not a measurement:** by Amdahl's law ${MANY_CORES} cores take ${formatSeconds(seconds)}, ` +
      `${formatRatio(whole / seconds)} as fast as one. For 2 cores the same law gives ` +
      `${formatSeconds(amdahl(threads, 2).seconds)}, against the ${middle(threads.build[1])} measured.`,
  ];
}

export function renderTables({ workloads, kernels, growth, threads, ...run }: Results): string {
  const versions = Object.entries(run.versions).map(([name, version]) => `- ${name}: ${version}`);
  const notes = workloads.flatMap(remarks);
  const timeHead = ["Workload", "Tool", "Median", "Spread", "Time to jarsmith's", "Peak memory", "Output"];
  const kernelRows = kernels.map(({ name, input, native, portable }) => [
    name,
    input,
    `${middle(native)} (${spread(native)})`,
    `${middle(portable)} (${spread(portable)})`,
    ratio(portable, native),
  ]);
  const growthRows = growth.map(({ name, output, small, large }) => [
    name,
    output,
    `${middle(small.seconds)} to ${middle(large.seconds)}`,
    ratio(large.seconds, small.seconds),
    `${formatBytes(median(small.peakBytes))} to ${formatBytes(median(large.peakBytes))}`,
  ]);
  const blocks = [
    `Measured on ${run.machine}, last on ${run.date}.${run.quick ? " The inputs were tiny: these times mean nothing." : ""}`,
    versions.join("\n"),
    ...section("Whole processes", [
      ...table(timeHead, workloads.flatMap(workloadRows)),
      ...(notes.length > 0 ? [notes.join("\n")] : []),
      ...table(["Tool", "Check that its output passed", "Workloads"], checkRows(workloads)),
    ]),
    ...section("Kernels", table(["Kernel", "Input", "Native", "Portable", "Ratio"], kernelRows)),
    ...section("Threads", threads ? threadBlocks(threads) : []),
    ...section(
      "Ten times the size",
      table(["Workload", "Tenfold output", "Time", "Growth", "Peak memory"], growthRows),
    ),
  ];
  return `${blocks.join("\n\n")}\n`;
}
