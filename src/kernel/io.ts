import { readSync, writeSync } from "node:fs";
import type { Spool } from "./kernel.ts";

/** Runs `work` for each item, and tells a failure which one it was. */
export function forEachItem(count: number, work: (item: number) => void): void {
  for (let item = 0; item < count; item++) {
    try {
      work(item);
    } catch (error) {
      throw Object.assign(error as Error, { item });
    }
  }
}

/** Marks a failure of `work` as the output's. */
export function writing<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw Object.assign(error as Error, { writing: true });
  }
}

/** Returns fewer than `size` bytes only at the end of the file. */
export function readUpTo(fd: number, size: number, offset: number, bytes: Buffer = Buffer.allocUnsafe(size)): Buffer {
  let done = 0;
  while (done < size) {
    const count = readSync(fd, bytes, done, size - done, offset + done);
    if (count === 0) break;
    done += count;
  }
  return bytes.subarray(0, done);
}

export function readExactly(fd: number, size: number, offset: number, into?: Buffer): Buffer {
  const bytes = readUpTo(fd, size, offset, into);
  if (bytes.length < size) throw new Error("the file is cut short");
  return bytes;
}

export function writeAll(fd: number, bytes: Uint8Array, offset: number): void {
  writing(() => {
    for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done, bytes.length - done, offset + done);
  });
}

/** Takes room at the end of the spool, and returns where it starts. */
export function reserve(spool: Spool, size: number): number {
  return Number(Atomics.add(spool.end, 0, BigInt(size)));
}

export function isZip(content: Uint8Array): boolean {
  return content[0] === 0x50 && content[1] === 0x4b && content[2] === 3 && content[3] === 4;
}
