// Files that describe a dependency's own jar, and break a jar that it is merged into.
import type { Merger } from "../plan/plan.ts";
import { reportCorrection } from "./corrections.ts";

interface Removal {
  readonly code: string;
  readonly noun: string;
  readonly label: string;
  readonly paths: readonly string[];
}

function removalMerger({ code, noun, label, paths }: Removal, ownLayers: number): Merger {
  return {
    name: code,
    paths,
    accepts: () => true,
    merge(inputs, { log }) {
      const dropped = inputs
        .filter(({ layer }) => layer >= ownLayers)
        .map(({ path, source }) => `${path} of ${source}`);
      reportCorrection(log, code, noun, dropped, (count) => `Dropped ${count} of dependencies (${label})`);
      return inputs.filter(({ layer }) => layer < ownLayers);
    },
  };
}

/** C1. Java refuses to start a jar whose signature does not fit its manifest. */
export function signaturesMerger(ownLayers: number): Merger {
  const paths = ["SF", "RSA", "DSA", "EC"].map((extension) => `META-INF/*.${extension}`);
  return removalMerger({ code: "signatures-dropped", noun: "signature file", label: "C1", paths }, ownLayers);
}

/** C2. The fat jar would pass for the dependency's module. */
export function moduleDescriptorsMerger(ownLayers: number): Merger {
  const paths = ["META-INF/versions/*/module-info.class"];
  const noun = "versioned module descriptor";
  return removalMerger({ code: "module-descriptors-dropped", noun, label: "C2", paths }, ownLayers);
}

/** What Shade always leaves out, since it would describe only a part of the jar. */
export function jarDescriptorsMerger(): Merger {
  return { name: "jar-descriptors", paths: ["META-INF/INDEX.LIST", "module-info.class"], merge: () => [] };
}
