import type { Settings } from "../settings.ts";

/** What `<archiverConfig>` sets on Maven's archiver. */
export interface ArchiverConfig {
  /** For sets that name no mode. */
  readonly fileMode?: number;
  readonly directoryMode?: number;
  /** For folders that exist only as parents. */
  readonly parentMode?: number;
  readonly compress: boolean;
}

const SUPPORTED = ["fileMode", "directoryMode", "defaultDirectoryMode", "compress", "duplicateBehavior", "encoding"];
// Every source has a mode of its own, so `defaultFileMode` never applies.
const HARMLESS = ["defaultFileMode", "forced", "recompressAddedZips", "useJvmChmod", "longfile"];

/** These are Java integers: octal only with a leading zero. */
function mode(config: Settings, name: string): number | undefined {
  const text = config.text(name);
  if (text === undefined) return undefined;
  if (/^0[0-7]*$/.test(text)) return Number.parseInt(text, 8) & 0o7777;
  if (/^([1-9]\d*|0x[\da-f]+)$/i.test(text)) return Number(text) & 0o7777;
  throw config.error(name, `<${name}> must be a number, not "${text}"`, "Write it like 0755, or in decimal like 493.");
}

export function readArchiverConfig(settings: Settings): ArchiverConfig {
  const config = settings.block("archiverConfig").allow([...SUPPORTED, ...HARMLESS]);
  const duplicates = config.text("duplicateBehavior") ?? "skip";
  if (duplicates !== "skip" && duplicates !== "preserve") {
    const fix = "Remove it: the first copy of a path is kept, and --strict fails a fat jar whose copies differ.";
    throw config.unsupported(
      "duplicateBehavior",
      `jarsmith does not support the <duplicateBehavior> ${duplicates}`,
      fix,
    );
  }
  if (!/^utf-?8$/i.test(config.text("encoding") ?? "utf8")) {
    throw config.unsupported("encoding", "jarsmith writes entry names in UTF-8 only", "Remove <encoding>.");
  }
  const directoryMode = mode(config, "directoryMode");
  return {
    fileMode: mode(config, "fileMode"),
    directoryMode,
    parentMode: directoryMode ?? mode(config, "defaultDirectoryMode"),
    compress: config.flag("compress", true),
  };
}
