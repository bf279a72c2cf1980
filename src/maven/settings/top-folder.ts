import { dirname, join } from "node:path";
import { isFolder } from "../../fs/files.ts";

/** The nearest folder upwards that has `.mvn`, as the `mvn` script looks for it, else `folder` itself. */
export function topFolder(folder: string): string {
  for (let candidate = folder; dirname(candidate) !== candidate; candidate = dirname(candidate)) {
    if (isFolder(join(candidate, ".mvn"))) return candidate;
  }
  return folder;
}
