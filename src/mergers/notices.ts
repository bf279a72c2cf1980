import { encode, UTF8 } from "../formats/encodings.ts";
import type { Merger } from "../plan/plan.ts";
import { linesOf } from "./inputs.ts";

const NOTICE_PATH = "META-INF/NOTICE";
const RULE = `// ${"-".repeat(66)}\n`;
const ORGANIZATION_HEADING = "This product includes/uses software(s) developed by";

/** The defaults are those of Shade's transformer. */
export interface NoticesOptions {
  readonly projectName?: string;
  readonly addHeader?: boolean;
  /** The header is `preamble1`, the project's name and `preamble2`. `preamble3` leads up to the organization. */
  readonly preamble1?: string;
  readonly preamble2?: string;
  readonly preamble3?: string;
  readonly organizationName?: string;
  readonly organizationURL?: string;
  readonly inceptionYear?: string;
  /** Stands in for the generated copyright paragraph, unless an input has one for this project. */
  readonly copyright?: string;
  /** From `charsetNamed`. */
  readonly charset?: string;
  /** Globs of the files to merge. Default: `META-INF/NOTICE`, `.txt` and `.md`, in any letter case. */
  readonly paths?: readonly string[];
  readonly output?: string;
}

interface Paragraph {
  readonly lines: readonly string[];
  /** Whether a blank line follows. */
  readonly closed: boolean;
}

function paragraphsOf(lines: readonly string[]): Paragraph[] {
  const paragraphs: Paragraph[] = [];
  let open: string[] = [];
  for (const line of lines.filter((text) => !text.trim().startsWith("//"))) {
    if (line.trim() !== "") open.push(`${line}\n`);
    else {
      paragraphs.push({ lines: open, closed: true });
      open = [];
    }
  }
  return open.length > 0 ? [...paragraphs, { lines: open, closed: false }] : paragraphs;
}

function startsItem(line: string | undefined): boolean {
  return line?.trim().startsWith("- ") ?? false;
}

function itemsOf(lines: readonly string[]): string[] {
  const items: string[] = [];
  for (const line of lines) items.push(startsItem(line) ? line : `${items.pop()}${line}`);
  return items;
}

function opening(options: NoticesOptions): [header: string, copyright: string, credit: string] {
  const {
    projectName = "",
    preamble1 = `${RULE}// NOTICE file corresponding to the section 4d of The Apache License,\n// Version 2.0, in this case for `,
    preamble2 = `\n${RULE}`,
    preamble3 = "This product includes software developed at\n",
    organizationName = "The Apache Software Foundation",
    organizationURL = "http://www.apache.org/",
    inceptionYear = "2006",
  } = options;
  const years = [...new Set([inceptionYear, String(new Date().getUTCFullYear())])].join("-");
  return [
    options.addHeader === false ? "" : preamble1 + projectName + preamble2,
    `${projectName}\nCopyright ${years} ${organizationName}\n`,
    `${preamble3}${organizationName} (${organizationURL}).\n`,
  ];
}

function mergeParagraphs(paragraphs: readonly Paragraph[], options: NoticesOptions): string {
  const start = opening(options);
  const distinct = new Set<string>(start);
  const organizations = new Map<string, string[]>();
  let copyright = options.copyright;
  for (const { lines, closed } of paragraphs) {
    const [heading = "", ...rest] = lines;
    const items = heading.includes(ORGANIZATION_HEADING) && startsItem(rest[0]) ? itemsOf(rest) : undefined;
    const text = items?.at(-1) ?? lines.join("");
    if (closed && text.startsWith(options.projectName ?? "") && text.includes("Copyright ")) copyright = text;
    if (items) organizations.set(heading.trim(), (organizations.get(heading.trim()) ?? []).concat(items));
    else distinct.add(text);
  }
  const lists = Array.from(organizations, ([heading, items]) => `${heading}\n${[...new Set(items)].sort().join("")}`);
  const credit = start[2] === copyright ? [] : [start[2], ...lists];
  const others = [...distinct].slice(start.length).filter((text) => text !== copyright);
  return [start[0], copyright ?? start[1], ...credit, ...others].map((text) => `${text}\n`).join("");
}

/** Writes one Apache-style NOTICE with the distinct paragraphs of all. With no input it is empty, as in Shade. */
export function noticesMerger(options: NoticesOptions = {}): Merger {
  const { paths, charset, output = NOTICE_PATH } = options;
  return {
    name: "notices",
    paths: paths ?? [NOTICE_PATH, `${NOTICE_PATH}.txt`, `${NOTICE_PATH}.md`],
    accepts: paths ? undefined : () => true,
    merge(inputs) {
      const paragraphs = inputs.flatMap((input) => paragraphsOf(linesOf(input.content, charset)));
      const text = inputs.length === 0 ? "" : mergeParagraphs(paragraphs, options);
      return [{ path: output, content: encode(text, charset ?? UTF8) }];
    },
  };
}
