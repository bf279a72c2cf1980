// Plain JavaScript, because the scripts use it too.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** Runs a Java source file of this folder on a list of archives, and returns its lines. */
export function inspect(program, files, flags = []) {
  const source = fileURLToPath(new URL(`${program}.java`, import.meta.url));
  const options = { input: files.join("\n"), encoding: "utf8", maxBuffer: 1 << 28 };
  return execFileSync("java", ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", ...flags, source], options)
    .trimEnd()
    .split("\n");
}

/** For each zip, "ENTRIES BYTES SUM-OF-CRCS" if ZipFile and ZipInputStream both read all of it, else the reason. */
export function readWithJdk(files) {
  return inspect("ReadArchives", files);
}
