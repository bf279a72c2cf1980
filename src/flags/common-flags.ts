import { cacheDirectory, cacheLimit } from "../build/cache-directory.ts";
import type { EngineOptions } from "../engine/options.ts";
import { type Arguments, type Flag, usageError } from "./arguments.ts";

/** Every command takes these. */
export const GENERAL_FLAGS: readonly Flag[] = [
  { names: ["-q", "--quiet"], help: "Print errors only" },
  { names: ["-X", "--debug", "--verbose"], help: "Print every step and detail" },
  { names: ["-B", "--batch-mode", "--non-interactive"], help: "No colour and no progress bar" },
  { names: ["--color"], value: "auto|always|never", help: "Whether to use colour" },
  { names: ["-ntp", "--no-transfer-progress"], help: "No progress at all" },
  { names: ["-v", "--version"], help: "Print the version, kernel and compressor" },
  { names: ["-h", "--help"], help: "Print this help" },
];

/** Every command that writes archives takes these. */
export const ENGINE_FLAGS: readonly Flag[] = [
  { names: ["--strict"], help: "Fail on any warning, before archives are published" },
  { names: ["--verify"], help: "Check the CRC of copied entries too" },
  { names: ["--compression"], value: "LEVEL", help: "Deflate level, 0 to 9" },
  { names: ["--threads"], value: "N", help: "Threads that pack entries (default: one per core)" },
  { names: ["--no-cache"], help: "Neither read nor write the cache" },
  { names: ["--report"], value: "FILE", help: "Write a report: JSON, or a page if FILE ends in .html" },
];

const MOST_THREADS = 1024;

/** A count as Maven writes it: `4`, or `1.5C` for so many per core. */
export function threadCount(args: Arguments, name: string): number | undefined {
  const text = args.value(name);
  if (text === undefined) return undefined;
  const perCore = Number(/^(\d*\.?\d+)C$/i.exec(text)?.[1] ?? 0);
  if (perCore > 0) {
    const { availableParallelism } = require("node:os") as typeof import("node:os");
    return Math.min(MOST_THREADS, Math.max(1, Math.floor(perCore * availableParallelism())));
  }
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MOST_THREADS) return Number(text);
  throw usageError(`${name} takes a number from 1 to ${MOST_THREADS}, or one per core such as 1C, not "${text}"`);
}

/** What `ENGINE_FLAGS` ask of the engine. */
export function engineSettings(args: Arguments): Omit<EngineOptions, "log" | "signal"> {
  return {
    threads: threadCount(args, "--threads"),
    compression: args.integer("--compression", 0, 9),
    verify: args.has("--verify"),
    cacheDirectory: args.has("--no-cache") ? undefined : cacheDirectory(process.env),
    cacheLimit: cacheLimit(process.env),
  };
}
