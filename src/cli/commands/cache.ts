import { cacheDirectory, cacheLimit } from "../../build/cache-directory.ts";
import { formatSize } from "../../diagnostics/display.ts";
import { DEFAULT_CACHE_LIMIT, listCache, trimCache } from "../../engine/incremental/cache.ts";
import { usageError } from "../../flags/arguments.ts";
import type { Command } from "../command.ts";
import { formatTable } from "../terminal.ts";

export const command: Command = {
  usage: ["Usage: jarsmith cache info|clean", "", "Shows or empties the cache of resolved and relocated dependencies."],
  flags: [],
  examples: ["jarsmith cache info", "JARSMITH_CACHE_DIR=.cache jarsmith cache clean"],
  async run({ args, log }) {
    const [action, ...rest] = args.words;
    if ((action !== "info" && action !== "clean") || rest.length > 0)
      throw usageError("jarsmith cache takes info or clean");
    const directory = cacheDirectory(process.env);
    const entries = listCache(directory);
    const size = formatSize(entries.reduce((sum, entry) => sum + entry.size, 0));
    if (action === "clean") {
      trimCache(directory, 0);
      log.info(`Removed ${size} from ${directory}`);
      return 0;
    }
    const limit = formatSize(cacheLimit(process.env) ?? DEFAULT_CACHE_LIMIT);
    log.print(
      formatTable([
        ["Folder", directory],
        ["Entries", `${entries.length}`],
        ["Size", size],
        ["Limit", limit],
      ]),
    );
    return 0;
  },
};
