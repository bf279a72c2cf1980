import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { UsageError } from "../diagnostics/diagnostic.ts";
import { decodeText } from "../formats/encodings.ts";
import { isFolder, readIfPresent } from "../fs/files.ts";
import { topFolder } from "../maven/settings/top-folder.ts";
import { type Arguments, type Flag, parseArguments } from "./arguments.ts";
import { readProperty } from "./build-request.ts";
import { flagsOfProperties } from "./flag-properties.ts";

/** Maven 3.9 takes each line as one argument and 3.8 splits at spaces. This reads files written for either. */
function splitLine(line: string): string[] {
  return line.split(/\s+(?=-)/).flatMap((part) => /^(-D|-[^\sD=][^\s=]*)\s+(.*)$/.exec(part)?.slice(1) ?? [part]);
}

function checked(words: string[], flags: readonly Flag[], file: string): string[] {
  try {
    if (parseArguments(words, flags).words.length === 0) return words;
  } catch (error) {
    throw error instanceof UsageError ? new UsageError({ ...error.diagnostic, location: { file } }) : error;
  }
  const fix = "Name phases and goals on the command line, and quote nothing here.";
  throw new UsageError({ code: "usage", message: "This file may hold only flags", location: { file }, fix });
}

/** The flags of `.mvn/maven.config` for the project at `pom`, which is a POM or its folder. */
export function configuredArguments(pom: string, flags: readonly Flag[]): string[] {
  const top = isFolder(pom) ? resolve(pom) : dirname(resolve(pom));
  const root = topFolder(top);
  const file = join(root, ".mvn", "maven.config");
  if (!existsSync(file)) return [];
  const lines = decodeText(readIfPresent(file) ?? new Uint8Array()).split(/[\r\n]+/);
  const words = lines
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith("#"))
    .flatMap(splitLine)
    .map((word) =>
      word
        .replace(/\$\{(session\.rootDirectory|maven\.multiModuleProjectDirectory)\}/g, () => root)
        .replaceAll("${session.topDirectory}", () => top),
    );
  return checked(words, flags, file);
}

/** These arguments, with the flags in front that their `-Djarsmith.*` properties and those of `later` stand for. */
export function withPropertyFlags(words: readonly string[], flags: readonly Flag[], later?: Arguments): string[] {
  const definitions = [...parseArguments(words, flags).values("-D"), ...(later?.values("-D") ?? [])];
  return [...flagsOfProperties(definitions.map(readProperty)), ...words];
}

/** The words of `MAVEN_ARGS`, which the `mvn` script splits at spaces. */
export function environmentArguments(): string[] {
  return process.env.MAVEN_ARGS?.match(/\S+/g) ?? [];
}
