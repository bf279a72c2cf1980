import { F64Field, Flag, U32Field } from "../../kernel/entry-table.ts";
import { toFailure, writeError } from "../failures.ts";
import { digest } from "../incremental/digest.ts";
import { streamLooseFile, streamRow } from "../input/content.ts";
import { type Composition, entryTime, rowsContext } from "../stages/composition.ts";
import type { Workspace } from "../workspace.ts";
import type { PreparedArchive } from "./prepared-archive.ts";
import { type BlockCodec, type TarEntry, writeTar } from "./tar/write-tar.ts";

/** Bytes a microsecond. */
const SPEEDS: Readonly<Record<BlockCodec, number>> = { gz: 100, snappy: 200, bz2: 5, xz: 2 };

/** Small enough to stay in the processor's cache. */
const SCRATCH_BYTES = 256 << 10;

function* entriesOf(workspace: Workspace, composition: Composition): Generator<TarEntry> {
  const { table, loose } = composition;
  const scratch = Buffer.allocUnsafe(SCRATCH_BYTES);
  for (let row = 0; row < table.count; row++) {
    workspace.options.signal?.throwIfAborted();
    const file = loose.get(row);
    const size = table.wide(row, F64Field.size);
    const packed = !file && size > 0 && !table.has(row, Flag.directory);
    const content = packed
      ? streamRow(workspace.kernel, table, row, rowsContext(composition, [row]))
      : file
        ? streamLooseFile(file, scratch)
        : [];
    yield {
      name: table.name(row),
      mode: table.word(row, U32Field.mode),
      time: entryTime(composition, row),
      size,
      content,
    };
  }
}

function describe(workspace: Workspace, composition: Composition): string {
  const { plan, table, loose } = composition;
  const scratch = Buffer.allocUnsafe(SCRATCH_BYTES);
  const facts = new Float64Array(table.count * 4);
  for (let row = 0; row < table.count; row++) {
    const file = loose.get(row);
    let crc = file ? 0 : table.word(row, U32Field.crc);
    for (const piece of file ? streamLooseFile(file, scratch) : []) crc = workspace.kernel.crc32(piece, crc);
    facts.set(
      [crc, table.wide(row, F64Field.size), table.word(row, U32Field.mode), entryTime(composition, row)],
      row * 4,
    );
  }
  const names = Array.from({ length: table.count }, (_, row) => table.name(row));
  const settings = JSON.stringify([plan.format, plan.owner, workspace.options.compression, names]);
  return digest(workspace.kernel, [settings, new Uint8Array(facts.buffer)]);
}

export function prepareTar(workspace: Workspace, composition: Composition): PreparedArchive {
  const { format, output, owner } = composition.plan;
  async function* entries(): AsyncGenerator<TarEntry> {
    yield* entriesOf(workspace, composition);
  }
  return {
    digest: () => describe(workspace, composition),
    readsInputs: true,
    executable: false,
    fill: (fd) =>
      writeTar(entries(), {
        fd,
        owner,
        codec: format === "tar" ? undefined : (format.slice("tar.".length) as BlockCodec),
        parallelism: workspace.threads,
        compress: (codec, block) =>
          workspace.run("compress", [codec, block, workspace.options.compression], block.length / SPEEDS[codec], {
            input: () => ({ file: output }),
          }),
      }).catch((error: NodeJS.ErrnoException) => {
        throw error.syscall ? writeError(output, toFailure(error)) : error;
      }),
  };
}
