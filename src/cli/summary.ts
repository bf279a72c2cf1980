import type { BuiltEnvironment } from "../build/request.ts";
import { counted } from "../diagnostics/counted.ts";
import { displayPath, formatSize } from "../diagnostics/display.ts";
import type { PublishedArchive } from "../engine/options.ts";
import { formatTable } from "./terminal.ts";
import type { TerminalLog } from "./terminal-log.ts";

const MOST_ARCHIVES = 20;

/** A build's diagnostics, its archives and the table of environments. */
export function printArchives(
  log: TerminalLog,
  archives: readonly PublishedArchive[],
  environments: readonly BuiltEnvironment[],
): void {
  log.flush();
  const inTable = new Set(environments.map(({ file }) => file));
  const others = archives.filter(({ file }) => !inTable.has(file));
  const rows = others.map(({ file, size, unchanged }) => [
    displayPath(file),
    formatSize(size),
    unchanged ? "unchanged" : "",
  ]);
  for (const line of formatTable(rows, [1])) {
    if (rows.length > MOST_ARCHIVES) log.debug(line);
    else log.info(line);
  }
  if (environments.length > 0) {
    const table = environments.map(({ name, file, size }) => [name, displayPath(file), formatSize(size)]);
    for (const line of formatTable([["Environment", "File", "Size"], ...table], [2])) log.info(line);
  }
}

/** The end of a build's output. */
export function printSummary(
  log: TerminalLog,
  archives: readonly PublishedArchive[],
  environments: readonly BuiltEnvironment[] = [],
  startedAt = 0,
): void {
  printArchives(log, archives, environments);
  const count = counted(archives.length, "archive");
  log.info(
    `${archives.length > 0 ? `Built ${count}` : "Done"} in ${((performance.now() - startedAt) / 1000).toFixed(2)} s`,
  );
}
