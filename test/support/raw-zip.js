// Plain JavaScript, because the scripts use it too.
import { deflateRawSync } from "node:zlib";
import { crc32 } from "@node-rs/crc32";

const MARKER = 0xffffffff;

/** Little-endian numbers, each of `width` bytes. */
function fields(width, ...values) {
  const bytes = Buffer.alloc(width * values.length);
  for (const [at, value] of values.entries()) bytes.writeUIntLE(value, at * width, Math.min(width, 6));
  return bytes;
}

const extraField = (...values) => Buffer.concat([fields(2, 1, values.length * 8), fields(8, ...values)]);

/**
 * A zip in the shapes that a library will not write. An entry's `data`, `size`, `crc`, `method`, `flags` and `offset`
 * replace the true values. Offsets leave the prefix out, as after `cat script jar`.
 *
 * @param {{ name: string | Uint8Array, content?: string | Uint8Array, deflate?: boolean, mode?: number, data?: Uint8Array,
 *   size?: number, crc?: number, method?: number, flags?: number, offset?: number }[]} entries
 */
export function rawZip(entries, { prefix = "", comment = "", suffix = "", zip64 = false, descriptors = false } = {}) {
  const [body, directory] = [[], []];
  let position = 0;
  for (const entry of entries) {
    const [name, content] = [Buffer.from(entry.name), Buffer.from(entry.content ?? "")];
    const { deflate, mode = 0, size = content.length, crc = crc32(content), offset = position } = entry;
    const { data = deflate ? deflateRawSync(content) : content, method = deflate ? 8 : 0, flags = 0 } = entry;
    const start = fields(2, 45, flags | (descriptors ? 8 : 0), method, 0, 0x5021);
    const sizes = zip64 ? fields(4, crc, MARKER, MARKER) : fields(4, crc, data.length, size);
    const [localExtra, extra] = zip64
      ? [extraField(size, data.length), extraField(size, data.length, offset)]
      : [Buffer.of(), Buffer.of()];
    const local = Buffer.concat([
      ...[fields(4, 0x04034b50), start, descriptors ? fields(4, 0, 0, 0) : sizes],
      ...[fields(2, name.length, localExtra.length), name, localExtra, data],
      ...(descriptors ? [fields(4, 0x08074b50, crc), fields(zip64 ? 8 : 4, data.length, size)] : []),
    ]);
    body.push(local);
    directory.push(
      ...[fields(4, 0x02014b50), fields(2, 0x31e), start, sizes, fields(2, name.length, extra.length, 0, 0, 0)],
      ...[fields(4, mode * 0x10000, zip64 ? MARKER : offset), name, extra],
    );
    position += local.length;
  }
  const central = Buffer.concat(directory);
  const wideEnd = [
    ...[fields(4, 0x06064b50), fields(8, 44), fields(2, 45, 45), fields(8, 0, entries.length, entries.length)],
    ...[
      fields(8, central.length, position),
      fields(4, 0x07064b50, 0),
      fields(8, position + central.length),
      fields(4, 1),
    ],
  ];
  const count = zip64 ? 0xffff : entries.length & 0xffff;
  return Buffer.concat([
    ...[Buffer.from(prefix), Buffer.concat(body), central, ...(zip64 ? wideEnd : [])],
    ...[
      fields(4, 0x06054b50, 0),
      fields(2, count, count),
      zip64 ? fields(4, MARKER, MARKER) : fields(4, central.length, position),
    ],
    ...[fields(2, Buffer.byteLength(comment)), Buffer.from(comment), Buffer.from(suffix)],
  ]);
}
