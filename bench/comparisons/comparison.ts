import type { Peer } from "../inputs/peers.ts";
import type { Options } from "../options.ts";
import { BenchError, type Results, type Tool, type ToolResult, type WorkloadResult } from "../results.ts";
import { progress, type Runner, type Sample, timing } from "../runner.ts";

/** What every workload of one invocation works with. */
export interface Session {
  readonly options: Options;
  readonly runner: Runner;
  readonly results: Results;
}

export interface Entrant {
  readonly tool: Tool;
  run(): Promise<Sample>;
  /** Called after all runs. Throws a `BenchError` unless the last output is right. */
  check(): Promise<Pick<ToolResult, "check" | "outputBytes">>;
}

export interface Absentee {
  readonly tool: Tool;
  readonly reason: string;
}

/** Nothing if the tool is left out, in which case it is not looked for either. */
export async function enter(
  { options, results }: Session,
  tool: Tool,
  find: () => Peer | Promise<Peer>,
  entrant: (words: readonly string[]) => Omit<Entrant, "tool">,
): Promise<(Entrant | Absentee)[]> {
  if (options.runs[tool] === 0) return [];
  const peer = await find();
  if ("absent" in peer) return [{ tool, reason: peer.absent }];
  results.versions[tool] = peer.version;
  return [{ tool, ...entrant(peer.words) }];
}

/** Runs the tools in turn, round after round, and keeps the times of those whose output passes its check. */
export async function hold(
  { options }: Session,
  name: string,
  description: string,
  field: readonly (Entrant | Absentee)[],
): Promise<WorkloadResult> {
  const entrants = field.filter((one): one is Entrant => "run" in one && options.runs[one.tool] > 0);
  const samples = new Map(entrants.map(({ tool }): [Tool, Sample[]] => [tool, []]));
  const refused: Absentee[] = [];
  const tools: ToolResult[] = [];
  // Every ratio is to jarsmith, and Maven's output is jarsmith's yardstick.
  const isVoid = (): boolean => refused.some(({ tool }) => tool === "native" || tool === "maven");
  const attempt = async (tool: Tool, step: () => Promise<unknown>): Promise<void> => {
    if (isVoid() || refused.some((one) => one.tool === tool)) return;
    try {
      await step();
    } catch (error) {
      if (!(error instanceof BenchError)) throw error;
      refused.push({ tool, reason: error.message });
    }
  };

  progress(`${name}: running ${entrants.map(({ tool }) => tool).join(", ")}`);
  for (let round = 0; entrants.some(({ tool }) => round < options.runs[tool]); round++) {
    for (const { tool, run } of entrants) {
      if (round < options.runs[tool]) await attempt(tool, async () => samples.get(tool)?.push(await run()));
    }
  }
  progress(`${name}: checking the outputs`);
  for (const { tool, check } of entrants) {
    await attempt(tool, async () => tools.push({ tool, ...timing(samples.get(tool) ?? []), ...(await check()) }));
  }
  return { name, description, tools: isVoid() ? [] : tools, refused, absent: field.filter((one) => "reason" in one) };
}
