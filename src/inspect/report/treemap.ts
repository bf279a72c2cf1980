import { type HierarchyRectangularNode, hierarchy, treemap, treemapSquarify } from "d3-hierarchy";
import { counted } from "../../diagnostics/counted.ts";
import { formatSize } from "../../diagnostics/display.ts";
import { type Html, html } from "./html.ts";
import { type InputReport, type Share, weightOf } from "./report.ts";

/** The size that it is laid out for. The page scales it. */
const [WIDTH, HEIGHT] = [1120, 480];
const HEADING = 20;
/** In square pixels. Smaller tiles are gathered into one, which also bounds the page's size. */
const SMALLEST = 260;
const HUES = [214, 152, 32, 338, 262, 186, 8, 84, 298, 48];

interface Tile {
  readonly label: string;
  readonly title: string;
  readonly weight: number;
  readonly children?: readonly Tile[];
}

export function hueOf(position: number): number {
  return HUES[position % HUES.length] as number;
}

export function packageName(name: string): string {
  return name === "" ? "(top level)" : name;
}

/** The artifactId of coordinates, or a jar's file name. */
function shortName(name: string): string {
  if (/\.[jw]ar$/.test(name)) return name.replace(/.*[/\\]/s, "").replace(/\.jar$/, "");
  return /^[\w.-]+:([\w.-]+)(:|$)/.exec(name)?.[1] ?? name;
}

/** The folders that all these packages start with say nothing about any one of them. */
function commonDepth(packages: readonly Share[]): number {
  const paths = packages.map(({ name }) => name.split("/")).filter(([first]) => first !== "META-INF" && first !== "");
  const [first = []] = paths;
  let depth = 0;
  while (depth < first.length && paths.every((path) => path[depth] === first[depth])) depth++;
  return Math.max(0, depth - 1);
}

function tilesOf<T extends Share>(shares: readonly T[], least: number, noun: string, tile: (share: T) => Tile): Tile[] {
  const small = shares.filter((share) => weightOf(share) < least);
  if (small.length < 2) return shares.map(tile);
  const weight = small.reduce((sum, share) => sum + weightOf(share), 0);
  const rest = { label: `${small.length} more`, title: counted(small.length, `smaller ${noun}`), weight };
  return [...shares.slice(0, -small.length).map(tile), rest];
}

function inputTile(input: InputReport, least: number): Tile {
  const depth = commonDepth(input.packages.filter((share) => weightOf(share) >= least));
  const children = tilesOf(input.packages, least, "package", (share) => ({
    label: packageName(
      share.name.startsWith("META-INF") ? share.name : share.name.split("/").slice(depth).join("/") || share.name,
    ),
    title: `${packageName(share.name)} in ${input.name}`,
    weight: weightOf(share),
  }));
  return { label: shortName(input.name), title: input.name, weight: weightOf(input), children };
}

function box({ x0, y0, x1, y1 }: HierarchyRectangularNode<Tile>): string {
  const percent = (length: number, whole: number): string => `${((100 * length) / whole).toFixed(4)}%`;
  return `left:${percent(x0, WIDTH)};top:${percent(y0, HEIGHT)};width:${percent(x1 - x0, WIDTH)};height:${percent(y1 - y0, HEIGHT)}`;
}

function hasRoomForHeading({ depth, x0, y0, x1, y1 }: HierarchyRectangularNode<Tile>): boolean {
  return depth === 1 && x1 - x0 > 44 && y1 - y0 > HEADING + 12;
}

function renderTile(node: HierarchyRectangularNode<Tile>, hue: number): Html {
  const { label, title, weight } = node.data;
  const isInput = node.children !== undefined;
  const [width, height] = [node.x1 - node.x0, node.y1 - node.y0];
  const named = isInput
    ? hasRoomForHeading(node)
    : width > 44 && height > 18 && (node.depth === 1 || hasRoomForHeading(node.parent ?? node));
  const sized = isInput ? width > label.length * 7.5 + 64 : width > 62 && height > 36;
  // A package's last folders tell most.
  const room = Math.floor((width - 8) / 6);
  const shown = isInput || label.length <= room ? label : label.slice(label.lastIndexOf("/") + 1);
  const text = named && html`<b>${shown}</b>${sized && html` <i>${formatSize(weight)}</i>`}`;
  return html`<div class="${node.children ? "input" : "package"}" style="--hue:${hue};${box(node)}" title="${title}: ${formatSize(weight)}">${text}</div>`;
}

/** Inputs and their packages as nested boxes whose areas are their sizes. */
export function renderTreemap(inputs: readonly InputReport[]): Html | undefined {
  const total = inputs.reduce((sum, input) => sum + weightOf(input), 0);
  if (total === 0) return undefined;
  const least = (total * SMALLEST) / (WIDTH * HEIGHT);
  const children = tilesOf(inputs, least, "input", (input) => inputTile(input, least));
  const root = hierarchy<Tile>({ label: "", title: "", weight: total, children }).sum((tile) =>
    tile.children ? 0 : tile.weight,
  );
  const layOut = treemap<Tile>()
    .tile(treemapSquarify.ratio(1.3))
    .size([WIDTH, HEIGHT])
    .paddingInner((node) => (node.depth === 0 ? 3 : 0))
    .paddingTop((node) => (hasRoomForHeading(node) ? HEADING : 0));
  const tiles = (layOut(root).children ?? []).map((input, position) =>
    input.descendants().map((node) => renderTile(node, hueOf(position))),
  );
  return html`<div class="treemap" role="img" aria-label="Size by input and package">${tiles}</div>`;
}
