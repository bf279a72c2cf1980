import type { Tool } from "../results.ts";

export const TOOL_NAMES: Readonly<Record<Tool, string>> = {
  native: "jarsmith",
  portable: "jarsmith, portable",
  maven: "Maven",
  singlejar: "singlejar",
  jarjar: "jarjar",
  cat: "cat",
};

function threeDigits(value: number): string {
  return value >= 99.95 ? value.toFixed(0) : value.toPrecision(3);
}

export function formatSeconds(seconds: number): string {
  return seconds < 0.9995 ? `${threeDigits(seconds * 1000)} ms` : `${threeDigits(seconds)} s`;
}

export function formatBytes(bytes: number): string {
  if (bytes >= 1e9) return `${threeDigits(bytes / 1e9)} GB`;
  return bytes >= 1e6 ? `${threeDigits(bytes / 1e6)} MB` : `${threeDigits(bytes / 1e3)} kB`;
}

export function formatRatio(ratio: number): string {
  return `${ratio.toFixed(ratio < 9.995 ? 2 : 1)}×`;
}
