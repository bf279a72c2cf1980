// Netty loads `PREFIX_netty_NAME`, where PREFIX is what stands in front of `io.netty` in its own class names, with
// each underscore as `_1` and each dot as `_`.
import type { Relocator } from "../formats/relocator.ts";
import type { Merger } from "../plan/plan.ts";
import { reportCorrection } from "./corrections.ts";
import { firstCopies } from "./first-copies.ts";
import { revised } from "./inputs.ts";

const LOADER = "io.netty.util.internal.NativeLibraryLoader";
const LIBRARY = /^(META-INF\/native\/(?:lib(?!.*\.dll$))?)(\w*)(netty_[^/]*\.(?:so|dll|jnilib|dylib))$/;

/** Undefined if Netty has moved by more than a prefix, and so cannot load native code under any name. */
function relocateLibrary(path: string, relocator: Relocator): string | undefined {
  const [, folder, mangled, name] = LIBRARY.exec(path) ?? [];
  if (mangled === undefined) return path;
  const loader = relocator.className(mangled.replace(/_1?/g, (mark) => (mark === "_" ? "." : "_")) + LOADER);
  if (!loader.endsWith(LOADER)) return undefined;
  return folder + loader.slice(0, -LOADER.length).replaceAll("_", "_1").replaceAll(".", "_") + name;
}

/** Renames Netty's native libraries as relocated Netty looks for them (C3). */
export function nettyNativesMerger(): Merger {
  return {
    name: "netty-natives",
    paths: ["META-INF/native/*netty_*"],
    merge(inputs, { relocator, log }) {
      const renamed: string[] = [];
      const files = firstCopies(inputs, log).map((input) => {
        const target = relocateLibrary(input.path, relocator);
        if (target === undefined) {
          const message = "Netty cannot load its native libraries, since its new package does not end in io.netty";
          log.notice({ code: "netty-natives-unusable", message, fix: "Relocate io.netty to PREFIX.io.netty." });
        } else if (target !== input.path) renamed.push(target);
        return revised(input, target ?? input.path);
      });
      const describe = (count: string): string => `Renamed ${count} to match Netty's new package (C3)`;
      reportCorrection(log, "netty-natives-renamed", "native library", renamed, describe);
      return files;
    },
  };
}
