import { DEFLATED, STORED } from "../entry-table.ts";
import { isZip, reserve, writeAll } from "../io.ts";
import { type Levels, Packed, type Spool } from "../kernel.ts";
import { crc32, deflateIfSmaller } from "./compression.ts";
import { isClassFile } from "./constant-pool.ts";

/** Compresses a shard's items into memory, and adds them to the spool in one piece. */
export class Packer {
  readonly #levels: Levels;
  readonly #parts: Uint8Array[] = [];
  readonly #records: number[] = [];
  #size = 0;

  constructor(levels: Levels) {
    this.#levels = levels;
  }

  /** Stores what is a zip already, or would not shrink. */
  add(item: number, content: Buffer, mayDeflate = true): void {
    const level = isClassFile(content) ? this.#levels.classes : this.#levels.others;
    const deflated = mayDeflate && level > 0 && !isZip(content) ? deflateIfSmaller(content, level) : undefined;
    const data = deflated ?? content;
    this.#records.push(item, this.#size, data.length, content.length, crc32(content), deflated ? DEFLATED : STORED);
    this.#parts.push(data);
    this.#size += data.length;
  }

  finish(spool: Spool): Float64Array {
    const offset = reserve(spool, this.#size);
    writeAll(spool.fd, Buffer.concat(this.#parts), offset);
    return Float64Array.from(this.#records, (value, at) =>
      at % Packed.length === Packed.offset ? value + offset : value,
    );
  }
}
