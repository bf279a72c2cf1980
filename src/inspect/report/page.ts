import { counted } from "../../diagnostics/counted.ts";
import { formatSize } from "../../diagnostics/display.ts";
import { Html, html } from "./html.ts";
import {
  type ArchiveReport,
  type DiagnosticReport,
  type InputReport,
  type Report,
  type Share,
  type Span,
  weightOf,
} from "./report.ts";
import { STYLE } from "./style.ts";
import { hueOf, packageName, renderTreemap } from "./treemap.ts";

const MOST_ROWS = 1000;
const MOST_PACKAGES = 50;

function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${Math.round(milliseconds)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

function number(text: string | number, cell = "td"): Html {
  return html`<${cell} class="number">${typeof text === "number" ? text.toLocaleString("en-US") : text}</${cell}>`;
}

function meter(part: number, whole: number, hue: number): Html {
  return html`<td class="meter"><div style="--hue:${hue};width:${((100 * part) / (whole || 1)).toFixed(1)}%"></div></td>`;
}

function table<T>(
  head: Html | undefined,
  items: readonly T[],
  row: (item: T, at: number) => Html,
  most = MOST_ROWS,
): Html {
  const rows = items.slice(0, most).map((item, at) => html`<tr>${row(item, at)}</tr>`);
  const rest =
    items.length > most && html`<p class="faint">And ${items.length - most} more, which a JSON report lists.</p>`;
  return html`<table>${head && html`<tr>${head}</tr>`}${rows}</table>${rest}`;
}

function part(title: string, count: number, isOpen: boolean, body: Html): Html | false {
  return (
    count > 0 &&
    html`<details class="part"${isOpen && html` open`}><summary>${title}<small>${count}</small></summary><div class="scroll">${body}</div></details>`
  );
}

function sizeCells({ files, size, compressedSize }: Share): Html {
  return html`${number(files)}${number(formatSize(size))}${compressedSize !== undefined && number(formatSize(compressedSize))}`;
}

function inputTable(inputs: readonly InputReport[], isZip: boolean): Html {
  const head = html`<th>Input</th>${["Files", "Size", ...(isZip ? ["Compressed"] : [])].map((name) => number(name, "th"))}<th></th>`;
  const largest = inputs[0] ? weightOf(inputs[0]) : 0;
  return table(head, inputs, (input, position) => {
    const packages = table(
      undefined,
      input.packages,
      (share) => html`<td>${packageName(share.name)}</td>${sizeCells(share)}`,
      MOST_PACKAGES,
    );
    return html`<td><details><summary>${input.name}</summary>${packages}</details></td>${sizeCells(input)}${meter(weightOf(input), largest, hueOf(position))}`;
  });
}

function renderArchive({ file, format, size, inputs, conflicts, relocations }: ArchiveReport, position: number): Html {
  const files = inputs.reduce((sum, input) => sum + input.files, 0);
  const conflictTable = table(
    html`<th>Path</th><th>Supplied by</th><th>Shadowed, with other content</th>`,
    conflicts,
    ({ path, winner, losers }) => html`<td>${path}</td><td>${winner}</td><td>${losers.join(", ")}</td>`,
  );
  const relocationTable = table(
    html`<th>From</th><th>To</th>${number("Files moved", "th")}`,
    relocations,
    (rule) => html`<td>${rule.from}</td><td>${rule.to}</td>${number(rule.files)}`,
  );
  return html`<details class="archive"${position === 0 && html` open`}>
<summary>${file}<small>${formatSize(size)} &middot; ${counted(files, "file")} from ${counted(inputs.length, "input")}</small></summary>
${renderTreemap(inputs)}
${part("Inputs", inputs.length, inputs.length <= 12, inputTable(inputs, format === "zip"))}
${part("Conflicts", conflicts.length, conflicts.length <= 12, conflictTable)}
${part("Relocations", relocations.length, relocations.length <= 12, relocationTable)}
</details>`;
}

function renderDiagnostic({ severity, code, message, location, details, fix }: DiagnosticReport): Html {
  const place =
    location &&
    `${location.file}${location.entry ? `!${location.entry}` : ""}${location.line ? `:${location.line}` : ""}: `;
  const list = table(undefined, details, (line) => html`<td>${line}</td>`);
  return html`<div class="message ${severity}"><p><b>${severity}:</b> ${place}${message} <small>${code}</small></p>
${fix && html`<p class="faint">${fix}</p>`}${part("Details", details.length, severity === "error", list)}</div>`;
}

function renderTimes(title: string, spans: readonly Span[], hue: number): Html | false {
  const longest = Math.max(...spans.map(({ milliseconds }) => milliseconds));
  const rows = table(
    undefined,
    spans,
    ({ name, milliseconds }) =>
      html`<td>${name}</td>${number(duration(milliseconds))}${meter(milliseconds, longest, hue)}`,
  );
  return spans.length > 0 && html`<div><h3>${title}</h3>${rows}</div>`;
}

/** One page with no script, which refers to nothing outside itself. */
export function renderPage({ succeeded, archives, diagnostics, time }: Report): string {
  const size = archives.reduce((sum, archive) => sum + archive.size, 0);
  const warnings = diagnostics.filter(({ severity }) => severity === "warning").length;
  const outcome = succeeded ? `Built ${counted(archives.length, "archive")}, ${formatSize(size)},` : "The build failed";
  return html`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>jarsmith report</title>
<style>${new Html(STYLE)}</style>
<h1>jarsmith report</h1>
<p class="faint">${outcome} in ${duration(time.milliseconds)}, with ${counted(warnings, "warning")}.</p>
${archives.toSorted((a, b) => b.size - a.size).map(renderArchive)}
${diagnostics.length > 0 && html`<h2>Diagnostics</h2>${diagnostics.map(renderDiagnostic)}`}
<h2>Time</h2>
<p class="faint">Summed over modules and archives, which overlap.</p>
<div class="times">${renderTimes("By lifecycle phase", time.phases, hueOf(0))}${renderTimes("By stage of packing", time.stages, hueOf(1))}</div>
</html>
`.markup;
}
