import type { Merger } from "../plan/plan.ts";
import { linesOf } from "./inputs.ts";

const LICENSE_PATH = "META-INF/LICENSE";
const RULE = "-".repeat(78);

/** Leaves out `META-INF/LICENSE`, and what starts with `LICENSE.txt` or `LICENSE.md` there, in any letter case. */
export function dropLicensesMerger(): Merger {
  return {
    name: "drop-licenses",
    paths: [`${LICENSE_PATH}*`, `${LICENSE_PATH}.*/**`],
    accepts: (path) => /^META-INF\/LICENSE($|\.txt|\.md)/i.test(path),
    merge: () => [],
  };
}

export interface LicensesOptions {
  /** Globs of the texts to collect. Default: `LICENSE`, `.txt` and `.md`, at the root and in `META-INF`. */
  readonly paths?: readonly string[];
  /** Default `META-INF/LICENSE`. */
  readonly output?: string;
  /** The text of the archive's own licence, which comes first. */
  readonly ownLicense?: string;
  /** Written as an `SPDX-License-Identifier` line at the top. */
  readonly spdxId?: string;
  /** Stands between the own licence and the collected ones. */
  readonly firstSeparator?: string;
  /** Stands between two collected texts. */
  readonly separator?: string;
}

function trimmed(lines: readonly string[]): string {
  return lines
    .join("\n")
    .replace(/^\s*\n/, "")
    .trimEnd();
}

/** Collects the distinct licence texts in one file. */
export function licensesMerger(options: LicensesOptions = {}): Merger {
  const { output = LICENSE_PATH, spdxId, separator = `\n${RULE}\n` } = options;
  const { firstSeparator = `\n${RULE}\nThe software bundled in this archive comes under these licences.\n${RULE}\n` } =
    options;
  const own = trimmed((options.ownLicense ?? "").split(/\r\n?|\n/));
  const usual = ["LICENSE", LICENSE_PATH].flatMap((path) => [path, `${path}.txt`, `${path}.md`]);
  return {
    name: "licenses",
    paths: options.paths ?? usual,
    merge(inputs) {
      const texts = new Set(inputs.map((input) => trimmed(linesOf(input.content))));
      const collected = [...texts].filter((text) => text !== "" && text !== own).join(`\n${separator}\n`);
      const head = [spdxId && `SPDX-License-Identifier: ${spdxId}`, own].filter(Boolean).join("\n");
      const text = [head, collected].filter(Boolean).join(`\n${firstSeparator}\n`);
      return text === "" ? [] : [{ path: output, content: Buffer.from(`${text}\n`) }];
    },
  };
}
