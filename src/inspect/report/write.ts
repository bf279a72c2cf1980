import { mkdirSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { BuildError, UsageError } from "../../diagnostics/diagnostic.ts";
import { writingTo } from "../../engine/failures.ts";
import type { Report } from "./report.ts";

/** Checks before the build that the report can be written. */
export function checkReportFile(file: string): void {
  // `--report lib/*.jar` would overwrite the first jar.
  if (/\.([jwer]ar|zip|tar|t?gz|bz2|xz|pom)$|(^|[/\\])pom\.xml$/i.test(file)) {
    const fix = "Give --report a name that ends in .json or .html.";
    throw new UsageError({ code: "usage", message: `--report would write a report to ${file}`, fix });
  }
  if (writingTo(`the report ${file}`, () => statSync(file, { throwIfNoEntry: false }))?.isDirectory()) {
    const message = `Cannot write the report ${file}: it is a folder`;
    throw new BuildError({ code: "output-failed", message, fix: "Name a file that ends in .json or .html." });
  }
}

export async function writeReport(file: string, report: Report): Promise<void> {
  const text = /\.html?$/i.test(file)
    ? (await import("./page.ts")).renderPage(report)
    : `${JSON.stringify(report, undefined, 2)}\n`;
  writingTo(`the report ${file}`, () => {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  });
}
