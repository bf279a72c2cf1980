import { posix } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { Flag, U32Field } from "../../kernel/entry-table.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { readSourceRows } from "../input/content.ts";
import { type Composition, locateRow, sourceOf } from "./composition.ts";

const MOST_HOPS = 40;

/** Follows `target` from `folder` as a disk would, through the other links. Undefined if it leaves the root. */
function follow(
  links: ReadonlyMap<string, string>,
  folder: string[],
  target: string,
  hops = { left: MOST_HOPS },
): string[] | undefined {
  if (posix.isAbsolute(target) || hops.left-- === 0) return undefined;
  let place: string[] | undefined = folder;
  for (const name of target.split("/")) {
    if (!place || (name === ".." && place.length === 0)) return undefined;
    if (name === "" || name === ".") continue;
    const next: string[] = name === ".." ? place.slice(0, -1) : [...place, name];
    const link = links.get(next.join("/"));
    place = link === undefined ? next : follow(links, next.slice(0, -1), link, hops);
  }
  return place;
}

/** Refuses a link out of an unpacked archive that points outside the output, and any entry that lies behind a link. */
export function checkLinks(kernel: Kernel, composition: Composition): void {
  const { table } = composition;
  const rows: number[] = [];
  for (let row = 0; row < table.count; row++) if (table.isLink(row)) rows.push(row);
  if (rows.length === 0) return;
  const links = new Map(
    rows.map((row) => {
      const [target = []] = readSourceRows(kernel, sourceOf(composition, row), [table.word(row, U32Field.origin)]);
      return [posix.normalize(table.name(row)), Buffer.from(target).toString()];
    }),
  );
  const refuse = (row: number, reason: string): BuildError =>
    new BuildError({
      code: "path-outside",
      message: `Cannot unpack ${table.name(row)}: ${reason}`,
      location: locateRow(composition, row),
      fix: "Replace the archive, or exclude the entry.",
    });
  for (const row of rows) {
    const name = table.name(row);
    if (sourceOf(composition, row).archive && !follow(links, [], name))
      throw refuse(row, "it is a link that leads outside the target");
  }
  for (let row = 0; row < table.count; row++) {
    if (table.has(row, Flag.directory) && links.has(posix.normalize(table.path(row))))
      throw refuse(row, "it is both a folder and a link");
  }
}
