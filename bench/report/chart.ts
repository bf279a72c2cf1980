import { median, type Results, type Tool, type WorkloadResult } from "../results.ts";
import { formatRatio, formatSeconds, TOOL_NAMES } from "./figures.ts";

const [WIDTH, MARGIN, BARS_LEFT, LONGEST_BAR] = [860, 20, 150, 540];
const [HEADER, TITLE, ROW, GAP] = [66, 20, 17, 12];
const COLOURS: Partial<Record<Tool, string>> = { native: "#0b62d6", portable: "#8ab8f2" };
const [INK, FAINT, PEER] = ["#1f2328", "#59636e", "#a5adb7"];

function escaped(text: string): string {
  return text.replaceAll("`", "").replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function text(x: number, y: number, content: string, attributes = ""): string {
  return `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${content}</text>`;
}

function faint(content: string): string {
  return `<tspan dx="8" fill="${FAINT}" font-weight="normal">${escaped(content)}</tspan>`;
}

function group({ name, description, tools }: WorkloadResult, top: number): string[] {
  const medians = tools.map(({ seconds }) => median(seconds));
  const bars = tools.flatMap(({ tool }, row) => {
    const seconds = medians[row] as number;
    const length = Math.max(1, (LONGEST_BAR * seconds) / Math.max(...medians));
    const y = top + TITLE + row * ROW;
    const ratio = row === 0 ? "" : faint(`${formatRatio(seconds / (medians[0] as number))} the time`);
    return [
      text(BARS_LEFT - 8, y + 11, TOOL_NAMES[tool], 'text-anchor="end"'),
      `<rect x="${BARS_LEFT}" y="${y}" width="${length.toFixed(1)}" height="13" fill="${COLOURS[tool] ?? PEER}"/>`,
      text(BARS_LEFT + length + 6, y + 11, formatSeconds(seconds) + ratio),
    ];
  });
  return [text(MARGIN, top + 13, escaped(name) + faint(description), 'font-weight="bold"'), ...bars];
}

/** Bars from zero on a linear scale, which each workload has to itself. */
export function renderChart({ workloads, machine }: Results): string {
  const parts: string[] = [];
  let height = HEADER;
  for (const workload of workloads.filter(({ tools }) => tools.length > 0)) {
    parts.push(...group(workload, height));
    height += TITLE + workload.tools.length * ROW + GAP;
  }
  const title = "Time to package, from process start to exit";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12" fill="${INK}">`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(MARGIN, 30, title, 'font-size="17" font-weight="bold"'),
    text(MARGIN, 50, escaped(`Medians; each workload has its own scale. ${machine}.`), `fill="${FAINT}"`),
    ...parts,
    "</svg>\n",
  ].join("\n");
}
