import { U32Field } from "../../kernel/entry-table.ts";
import { writeAll } from "../../kernel/io.ts";
import { writingTo } from "../failures.ts";
import { digest } from "../incremental/digest.ts";
import { toDosTime } from "../input/dos-time.ts";
import { type Composition, locateRow } from "../stages/composition.ts";
import type { Workspace } from "../workspace.ts";
import type { PreparedArchive } from "./prepared-archive.ts";

const SHARD_BYTES = 64 << 20;
/** From this many entries on, gathering them takes about as long as writing them. */
const MANY_ENTRIES = 2000;

/** Lays out a composition whose rows are all packed. */
export async function prepareZip(workspace: Workspace, composition: Composition): Promise<PreparedArchive> {
  const { kernel } = workspace;
  const { plan, table } = composition;
  const { output, preamble = new Uint8Array() } = plan;
  if (plan.time !== undefined) table.fill(U32Field.dosTime, toDosTime(plan.time));
  const { offsets, directory } = await workspace.run("layOut", [table, preamble.length], table.count / 12, {
    input: () => ({ file: output }),
  });
  const offsetOf = (row: number): number => offsets[row] as number;

  return {
    // The central directory holds every name, time, mode, size and CRC.
    digest: (stamps) => digest(kernel, [stamps, JSON.stringify(workspace.levels(plan.compress)), preamble, directory]),
    readsInputs: false,
    executable: preamble.length > 0,
    async fill(fd: number): Promise<void> {
      writingTo(output, () => {
        if (offsetOf(table.count) > 1 << 20) kernel.preallocate(fd, offsetOf(table.count) + directory.length);
        writeAll(fd, preamble, 0);
      });
      // One shard at a time: the system lets only one thread write to a file, so other threads serve other archives.
      for (let end = 0; end < table.count; ) {
        const start = end++;
        // Binary search for the last entry that fits.
        for (let stride = 1 << 24; stride > 0; stride >>= 1) {
          if (end + stride <= table.count && offsetOf(end + stride) - offsetOf(start) < SHARD_BYTES) end += stride;
        }
        const cost = (end - start) / 4 + (offsetOf(end) - offsetOf(start)) / 2000;
        const alone = workspace.isIdle;
        const helped = alone && workspace.threads > 1 && end - start > MANY_ENTRIES;
        const trailer = end === table.count ? directory : new Uint8Array();
        // Only a worker needs its own copy, and a single task runs on this thread.
        const rows = table.slice(start, end, !alone && !kernel.background);
        await workspace.run("writeEntries", [rows, fd, offsetOf(start), { helped, trailer }], cost, {
          input: (item) => locateRow(composition, start + (item ?? 0)),
          output,
        });
      }
      if (table.count === 0) writingTo(output, () => writeAll(fd, directory, offsetOf(0)));
    },
  };
}
