import { join } from "node:path";
import { expect, test } from "vitest";
import { parseArguments } from "../../src/flags/arguments.ts";
import { GENERAL_FLAGS, threadCount } from "../../src/flags/common-flags.ts";
import { configuredArguments } from "../../src/flags/maven-config.ts";
import { MAVEN_FLAGS } from "../../src/flags/maven-flags.ts";
import { folder } from "../support/files.ts";

const FLAGS = [...MAVEN_FLAGS, ...GENERAL_FLAGS];
const parse = (line: string) => parseArguments(line.split(" "), FLAGS);

function complaint(line: string) {
  try {
    threadCount(parse(line), "-T");
  } catch (error) {
    return `${error.diagnostic.message} / ${error.diagnostic.fix}`;
  }
}

test("takes Maven's spellings in any position", () => {
  const args = parse(
    "-Da=1 clean -D b=x=y --define c -Pp,q package -P -r --activate-profiles=!s -T2 -pl m,n -fae -fsub/",
  );
  expect(args.words).toEqual(["clean", "package"]);
  expect(args.values("-D")).toEqual(["a=1", "b=x=y", "c"]);
  expect(args.list("-P")).toEqual(["p", "q", "-r", "!s"]);
  expect(args.list("-pl")).toEqual(["m", "n"]);
  expect([threadCount(args, "-T"), args.has("--fail-at-end"), args.value("-f")]).toEqual([2, true, "sub/"]);
});

test.each([
  ["--stirct", "Unknown flag --stirct / Did you mean --strict?"],
  ["-strict", "Unknown flag -strict / Did you mean --strict?"],
  ["--each", "Unknown flag --each / Did you mean --each-profile?"],
  ["-x", "Unknown flag -x / Did you mean -X?"],
  ["-ddb.password=hunter2", "Unknown flag -ddb.password / Did you mean -D?"],
  ["--env --strict", "--env needs a value / Write --env A,B."],
  ["package -P", "-P needs a value / Write -P A,B."],
  ["--strict=no", "--strict takes no value"],
  ["-ep x", "jarsmith does not support -ep / It builds nothing"],
  ["-T 0", "-T takes a number from 1 to 1024"],
])("explains %s", (line, expected) => {
  expect(complaint(line)).toContain(expected);
});

test.each([
  ["one per line", "# ours\n-Pci\n-T\n2\n-Dtitle=Two words\n"],
  ["several on a line", "-Pci -T 2 -Dtitle=Two words"],
  ["a BOM and CRLF", "\uFEFF-Pci \r\n\r\n -T 2\r\n-Dtitle=Two words\r\n"],
  ["UTF-16", Buffer.from("\uFEFF-Pci\n-T 2\n-Dtitle=Two words\n", "utf16le")],
])("reads maven.config with %s from a module's folder", (_, content) => {
  const root = folder({ ".mvn/maven.config": content, "app/": "" });
  expect(configuredArguments(join(root, "app"), FLAGS)).toEqual(["-Pci", "-T", "2", "-Dtitle=Two words"]);
});

test("refuses a goal in maven.config", () => {
  expect(() => configuredArguments(folder({ ".mvn/maven.config": "-o\ninstall" }), FLAGS)).toThrow("only flags");
});
