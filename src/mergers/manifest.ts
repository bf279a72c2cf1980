import type { Log } from "../diagnostics/diagnostic.ts";
import { MANIFEST_PATH, Manifest, parseManifest, peekHeader, writeManifest } from "../formats/manifest.ts";
import type { Relocator } from "../formats/relocator.ts";
import type { MergeInput, Merger } from "../plan/plan.ts";
import { locationOf } from "./inputs.ts";

const MULTI_RELEASE = "Multi-Release";
const OSGI_HEADERS = ["Export-Package", "Import-Package", "Provide-Capability", "Require-Capability"];

export interface ManifestEdits {
  readonly mainClass?: string;
  /** Set after `mainClass`. An entry without a value removes that header. */
  readonly entries?: ReadonlyMap<string, string | undefined>;
  /** Headers whose names are relocated, beside the four of OSGi. */
  readonly relocatedHeaders?: readonly string[];
}

export interface ManifestOptions {
  /** Without them the first manifest stays as it is, and none is made up. */
  readonly edits?: ManifestEdits;
  /** C2: takes `Multi-Release: true` from any input, unless the result or the edits name that header. */
  readonly carryMultiRelease?: boolean;
  /** Manifests that their layers' selectors leave out. The edits start from them too, and C2 reads them. */
  readonly unselected?: readonly MergeInput[];
}

function isMultiRelease({ content }: MergeInput): boolean {
  return peekHeader(content, MULTI_RELEASE)?.toLowerCase() === "true";
}

/** Shade replaces each pattern wherever it stands until none is left, which never ends if the target contains it. */
function relocateHeader(name: string, value: string, relocator: Relocator, log: Log): string {
  const rules = relocator.rules
    .filter((rule) => !rule.regex && rule.from !== "")
    .map((rule) => ({ from: rule.from.replaceAll("/", "."), to: rule.to.replaceAll("/", ".") }));
  if (!rules.some(({ from, to }) => to.includes(from) && value.includes(from))) {
    return rules.reduce((text, { from, to }) => text.replaceAll(from, () => to), value);
  }
  const moved = value.replace(/[\p{L}_$][\p{L}\d_$.]*/gu, (word) => {
    const asClass = relocator.className(word);
    return asClass === word ? relocator.className(`${word}.`).replace(/\.$/, "") : asClass;
  });
  const message = `Relocated each name in the manifest's ${name} once, where Maven would never finish (C9)`;
  if (moved !== value) log.notice({ code: "manifest-relocated-once", message });
  return moved;
}

function applyEdits(manifest: Manifest, edits: ManifestEdits, relocator: Relocator, log: Log): void {
  for (const name of new Set([...OSGI_HEADERS, ...(edits.relocatedHeaders ?? [])])) {
    const value = manifest.main.get(name);
    if (value !== undefined) manifest.main.set(name, relocateHeader(name, value, relocator, log));
  }
  if (edits.mainClass !== undefined) manifest.main.set("Main-Class", edits.mainClass);
  for (const [name, value] of edits.entries ?? []) {
    if (value === undefined) manifest.main.delete(name);
    else manifest.main.set(name, value);
  }
}

/** Starts from the first manifest among the layers. */
export function manifestMerger({ edits, carryMultiRelease, unselected = [] }: ManifestOptions): Merger {
  const named = [...(edits?.entries?.keys() ?? [])].some((name) => name.toLowerCase() === "multi-release");
  return {
    name: "manifest",
    paths: [MANIFEST_PATH],
    accepts: edits && (() => true),
    merge(inputs, { relocator, log }) {
      const all = [...inputs, ...unselected].sort((a, b) => a.layer - b.layer);
      const [first] = edits ? all : inputs;
      const donors = carryMultiRelease && !named ? all.filter((input) => input !== first && isMultiRelease(input)) : [];
      if (!edits && !(first && donors.length > 0)) return first ? [first] : [];
      const manifest = first ? parseManifest(first.content, locationOf(first)) : new Manifest();
      if (edits) applyEdits(manifest, edits, relocator, log);
      if (donors.length > 0 && manifest.main.get(MULTI_RELEASE) === undefined) {
        manifest.main.set(MULTI_RELEASE, "true");
        const message = `Set ${MULTI_RELEASE}: true, as ${donors[0]?.source} does (C2)`;
        log.notice({ code: "multi-release-carried", message, details: donors.map((donor) => donor.source) });
      }
      return [{ path: MANIFEST_PATH, content: writeManifest(manifest) }];
    },
  };
}
