import type { Kernel } from "../kernel.ts";
import { classReferences } from "./class-references.ts";
import { combineTables } from "./combine.ts";
import { crc32 } from "./compression.ts";
import { copyFiles, listFolders, packFiles, scanFiles } from "./files.ts";
import { checksum, dataOffset, readEntries } from "./reader.ts";
import { relocateEntries } from "./relocate.ts";
import { findResources, selectEntries } from "./select.ts";
import { layOut, writeEntries } from "./writer.ts";
import { indexZip } from "./zip-index.ts";

/** The kernel for platforms with no addon. Tests compare the native kernel with it. */
export function portableKernel(): Kernel {
  return {
    name: "portable",
    compressor: "fflate",
    tuneHeap: () => {},
    crc32,
    checksum,
    indexZip,
    listFolders,
    selectEntries,
    findResources,
    combineTables,
    readEntries,
    dataOffset,
    relocateEntries,
    classReferences,
    scanFiles,
    packFiles,
    copyFiles,
    layOut,
    preallocate: () => {},
    writeEntries,
  };
}
