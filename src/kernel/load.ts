import { existsSync } from "node:fs";
import { join } from "node:path";
import { BuildError, type Diagnostic, UsageError } from "../diagnostics/diagnostic.ts";
import { packageRoot } from "../fs/package-root.ts";
import type { Kernel } from "./kernel.ts";
import { nativeKernel } from "./native.ts";
import { portableKernel } from "./portable/index.ts";

let loaded: { readonly kernel: Kernel; readonly warning?: Diagnostic } | undefined;

function loadAddon(): Kernel | Diagnostic {
  const root = packageRoot();
  const files = ["build/Release", `prebuilds/${process.platform}-${process.arch}`].map((folder) =>
    join(root, folder, "jarsmith.node"),
  );
  const notes: string[] = [];
  for (const file of files.filter((candidate) => existsSync(candidate))) {
    try {
      return nativeKernel(file);
    } catch (error) {
      notes.push((error as Error).message);
    }
  }
  return {
    code: "addon-unavailable",
    message: "The native addon cannot be loaded",
    notes: notes.length > 0 ? notes : [`None is built for ${process.platform}-${process.arch}.`],
    fix: `Build it with: npm run build:addon --prefix "${root}"`,
  };
}

function choose(): NonNullable<typeof loaded> {
  const wanted = process.env.JARSMITH_KERNEL || undefined;
  if (wanted === "portable") return { kernel: portableKernel() };
  if (wanted !== undefined && wanted !== "native") {
    throw new UsageError({ code: "usage", message: `JARSMITH_KERNEL must be native or portable, not "${wanted}"` });
  }
  const addon = loadAddon();
  if ("compressor" in addon) return { kernel: addon };
  if (wanted === "native") throw new BuildError(addon);
  const message = `${addon.message}, so the slower portable kernel is used`;
  return { kernel: portableKernel(), warning: { ...addon, message } };
}

/** The addon if it loads, else the portable kernel. `JARSMITH_KERNEL` insists on one. */
export function loadKernel(): Kernel {
  loaded ??= choose();
  return loaded.kernel;
}

export function describeKernel(): string {
  const { name, compressor } = loadKernel();
  return `${name} kernel, ${compressor}`;
}

/** Why the portable kernel stands in, unless it was asked for. */
export function kernelWarning(): Diagnostic | undefined {
  loadKernel();
  return loaded?.warning;
}
