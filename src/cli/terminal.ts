import { fstatSync, writeSync } from "node:fs";

/** Standard output or standard error. */
export interface Stream {
  readonly isTerminal: boolean;
  readonly columns: number;
  write(text: string): void;
}

function writeWhole(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // A closed pipe, as after `| head`, does not fail the build.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** Writes at once, so nothing is lost when the process exits. Node's streams are loaded only for a terminal. */
export function standardStream(descriptor: 1 | 2): Stream {
  if (fstatSync(descriptor).isCharacterDevice()) {
    const stream = descriptor === 1 ? process.stdout : process.stderr;
    if (stream.isTTY) return { isTerminal: true, columns: stream.columns || 80, write: (text) => stream.write(text) };
  }
  return { isTerminal: false, columns: 80, write: (text) => writeWhole(descriptor, text) };
}

/** Lines of aligned columns. Those in `rightAligned` are given by position. */
export function formatTable(rows: readonly (readonly string[])[], rightAligned: readonly number[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  }
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column) ? cell.padStart(widths[column] ?? 0) : cell.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}
