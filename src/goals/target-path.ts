import { posix } from "node:path";
import type { Settings } from "./settings.ts";

/** A block's `<targetPath>` as a folder inside an archive, or undefined for its root. */
export function archiveTargetPath(block: Settings): string | undefined {
  const text = block.text("targetPath") ?? "";
  const path = posix.normalize(text.replaceAll("\\", "/").replace(/^\/+/, "")).replace(/\/$/, "");
  if (path !== ".." && !path.startsWith("../")) return path === "." ? undefined : path;
  throw block.error("targetPath", `<targetPath> "${text}" leads out of the archive`, "Name a folder inside it.");
}
