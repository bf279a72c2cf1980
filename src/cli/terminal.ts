import { fstatSync, writeSync } from "node:fs";
import { isAbsolute, relative } from "node:path";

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
      // A reader that has gone, as after `| head`, is no reason to fail a build.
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

// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const CONTROLS = /[\x00-\x08\x0a-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

/** A name from an archive or a POM must not move the cursor, start a line or turn the text around. */
export function escapeControls(text: string): string {
  return text.replace(CONTROLS, (character) => {
    if (character === "\n") return "\\n";
    if (character === "\r") return "\\r";
    return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** Relative to the working folder if it lies inside it. */
export function displayPath(path: string): string {
  const route = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return route === "" || route.startsWith("..") ? path : route;
}

export function formatSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return power === 0 ? `${bytes} B` : `${(bytes / 1000 ** power).toFixed(1)} ${["kB", "MB", "GB"][power - 1]}`;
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
