import { BuildError } from "../../diagnostics/diagnostic.ts";
import { type Relocation, Relocator } from "../../formats/relocator.ts";
import type { Settings } from "../settings.ts";

function readRelocation(block: Settings): Relocation {
  block.allow(["pattern", "shadedPattern", "includes", "excludes", "rawString"]);
  const regex = block.flag("rawString", false);
  const target = block.text("shadedPattern");
  // An empty pattern puts whatever the includes select under a prefix, so it needs a target.
  const from = target === undefined || regex ? block.required("pattern") : (block.text("pattern") ?? "");
  const to = target ?? (regex ? block.required("shadedPattern") : `hidden.${from}`);
  const relocation = { from, to, regex, includes: block.list("includes"), excludes: block.list("excludes") };
  try {
    // Compiles the expressions now, so that an error can name the POM line.
    new Relocator([relocation]);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    throw new BuildError({ ...error.diagnostic, location: block.location });
  }
  return relocation;
}

export function readRelocations(settings: Settings): Relocation[] {
  return settings.blocks("relocations").map(readRelocation);
}
