import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** The folder of jarsmith's own package.json, whether this code runs from src/ or from a bundle in dist/. */
export function packageRoot(): string {
  for (let folder = __dirname; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, "package.json"))) return folder;
  }
  throw new Error(`No package.json above ${__dirname}: this copy of jarsmith is incomplete`);
}
