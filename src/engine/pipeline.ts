// The engine turns plans into files. Each plan passes through the stages here, and then goes to a writer in output/.
import { dirname } from "node:path";
import type { Log } from "../diagnostics/diagnostic.ts";
import { Flag } from "../kernel/entry-table.ts";
import type { Plan } from "../plan/plan.ts";
import type { View } from "./input/folder-walk.ts";
import { compose } from "./stages/compose.ts";
import { type Composition, rowsContext } from "./stages/composition.ts";
import { filterAll } from "./stages/filter.ts";
import { checkLinks } from "./stages/links.ts";
import { reportOverlaps } from "./stages/overlaps.ts";
import { packLooseFiles } from "./stages/pack.ts";
import { relocateAll } from "./stages/relocate.ts";
import type { Workspace } from "./workspace.ts";

/** Takes a plan through every stage before writing: select, merge, filter, compress, relocate, warn. */
export async function runPipeline(workspace: Workspace, view: View, plan: Plan, log: Log): Promise<Composition> {
  const { observer } = workspace.options;
  const lap = observer?.stopwatch?.();
  const composition = await compose(workspace, view, plan, log);
  const { table, loose } = composition;
  const isZip = plan.format === "zip";
  if (!isZip || !plan.keepsInputNames) checkLinks(workspace.kernel, composition);
  lap?.("select");
  await filterAll(workspace, composition, log);
  lap?.("filter");

  // A zip needs everything packed. The other formats read loose files as they write, except classes that may move.
  const levels = workspace.levels(isZip && plan.compress !== false);
  const relocates = (plan.relocations?.length ?? 0) > 0;
  const packing = isZip ? loose : new Map(relocates ? [...loose].filter(([row]) => table.has(row, Flag.class)) : []);
  const request = { table, loose: packing, levels, folder: dirname(plan.output) };
  const nested = await packLooseFiles(workspace, request, (rows) => rowsContext(composition, rows));
  for (const input of nested) composition.nested.push(input);
  for (const row of packing.keys()) loose.delete(row);
  lap?.("compress");
  const findings = await relocateAll(workspace, composition, levels);
  lap?.(relocates ? "relocate" : "compress");
  reportOverlaps(workspace.kernel, composition, findings, log);
  observer?.composed(composition, workspace);
  return composition;
}
