import { isAbsolute, join, resolve } from "node:path";
import { UsageError } from "../diagnostics/diagnostic.ts";

/** `JARSMITH_CACHE_DIR`, else a folder in the platform's place for a user's caches. */
export function cacheDirectory(env: Readonly<Record<string, string | undefined>>): string {
  if (env.JARSMITH_CACHE_DIR) return resolve(env.JARSMITH_CACHE_DIR);
  const home = (): string => env.HOME || (require("node:os") as typeof import("node:os")).homedir();
  if (process.platform === "win32") return join(env.LOCALAPPDATA || join(home(), "AppData/Local"), "jarsmith/Cache");
  if (process.platform === "darwin") return join(home(), "Library/Caches/jarsmith");
  const { XDG_CACHE_HOME } = env;
  return join(XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(home(), ".cache"), "jarsmith");
}

/** `JARSMITH_CACHE_SIZE` in bytes. */
export function cacheLimit({
  JARSMITH_CACHE_SIZE: text,
}: Readonly<Record<string, string | undefined>>): number | undefined {
  if (!text) return undefined;
  const [, number, unit = ""] = /^\s*(\d+(?:\.\d+)?)\s*([KMG]?)B?\s*$/i.exec(text) ?? [];
  if (number) return Number(number) * 1000 ** ["", "K", "M", "G"].indexOf(unit.toUpperCase());
  throw new UsageError({
    code: "usage",
    message: `JARSMITH_CACHE_SIZE must be a size such as 500M or 4G, not "${text}"`,
  });
}
