export const FORMAT = 1;

export const TOOLS = ["native", "portable", "maven", "singlejar", "jarjar", "cat"] as const;
export type Tool = (typeof TOOLS)[number];

export interface Timing {
  /** One for each run. */
  readonly seconds: readonly number[];
  readonly peakBytes: readonly number[];
}

export interface ToolResult extends Timing {
  readonly tool: Tool;
  readonly outputBytes: number;
  /** How its output was checked. */
  readonly check: string;
}

export interface WorkloadResult {
  readonly name: string;
  readonly description: string;
  readonly tools: readonly ToolResult[];
  /** The tools that have no time because a check failed, with the reason. */
  readonly refused: readonly { readonly tool: Tool; readonly reason: string }[];
  /** The tools that do this job but are not installed. */
  readonly absent: readonly { readonly tool: Tool; readonly reason: string }[];
}

export interface KernelResult {
  readonly name: string;
  readonly input: string;
  readonly native: readonly number[];
  readonly portable: readonly number[];
}

export interface ThreadResult {
  /** Seconds of each run, on one thread and on two. */
  readonly phase: readonly [readonly number[], readonly number[]];
  readonly build: readonly [readonly number[], readonly number[]];
  /** The build on one thread, with every relocated class taken from the cache. */
  readonly serial: readonly number[];
}

export interface GrowthResult {
  readonly name: string;
  /** What the tenfold build wrote. */
  readonly output: string;
  readonly small: Timing;
  readonly large: Timing;
}

export interface Results {
  readonly format: typeof FORMAT;
  readonly machine: string;
  readonly date: string;
  readonly quick: boolean;
  readonly versions: Record<string, string>;
  readonly workloads: WorkloadResult[];
  readonly kernels: KernelResult[];
  readonly growth: GrowthResult[];
  threads?: ThreadResult;
}

/** A failure that is the user's to mend, shown without a stack trace. */
export class BenchError extends Error {}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}

function replaceByName<T extends { readonly name: string }>(older: readonly T[], newer: readonly T[]): T[] {
  return [...new Map([...older, ...newer].map((item) => [item.name, item])).values()];
}

/** A newer workload replaces the older one whole, so a ratio never mixes two invocations. */
export function mergeResults(older: Results, newer: Results): Results {
  if (older.machine !== newer.machine) {
    throw new BenchError(`Results of two machines cannot be merged: "${older.machine}" and "${newer.machine}"`);
  }
  return {
    ...newer,
    quick: older.quick || newer.quick,
    versions: { ...older.versions, ...newer.versions },
    workloads: replaceByName(older.workloads, newer.workloads),
    kernels: replaceByName(older.kernels, newer.kernels),
    growth: replaceByName(older.growth, newer.growth),
    threads: newer.threads ?? older.threads,
  };
}
