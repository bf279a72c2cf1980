import { F64Field, Flag, U32Field } from "../../kernel/entry-table.ts";
import { readExactly } from "../../kernel/io.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { withContext } from "../failures.ts";
import { type Composition, rowsContext } from "../stages/composition.ts";

const LARGE_ENTRY = 1 << 17;
const MOST_HELD_BYTES = 128 << 20;

/**
 * Keeps in memory the large entries that archive after archive holds, such as the libraries of each environment's war.
 * The system writes from memory in half the time that it takes to copy from file to file.
 */
export class HeldData {
  /** By file and position. Undefined marks an entry that was seen once. */
  readonly #known = new Map<string, Uint8Array | undefined>();
  #archives = 0;
  #heldBytes = 0;

  /** The packed data of some of an archive's rows. Most runs write one or two archives, and hold nothing. */
  take(kernel: Kernel, composition: Composition): Map<number, Uint8Array> {
    const { table } = composition;
    const held = new Map<number, Uint8Array>();
    if (this.#archives++ === 0) return held;
    for (const row of table.rowsOfAtLeast(LARGE_ENTRY)) {
      const [fd, size] = [table.word(row, U32Field.fd), table.wide(row, F64Field.packedSize)];
      const key = `${fd}:${table.wide(row, F64Field.offset)}:${size}:${table.has(row, Flag.behindHeader)}`;
      let data = this.#known.get(key);
      if (!data && this.#known.has(key) && this.#heldBytes + size <= MOST_HELD_BYTES) {
        // Without I/O threads, workers write it.
        const shared = kernel.background ? Buffer.allocUnsafeSlow(size) : Buffer.from(new SharedArrayBuffer(size));
        data = withContext(rowsContext(composition, [row]), () =>
          readExactly(fd, size, kernel.dataOffset(table.pick([row])), shared),
        );
        this.#heldBytes += size;
      }
      this.#known.set(key, data);
      if (data) held.set(row, data);
    }
    return held;
  }
}
