import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { diagnosticsOf } from "../build/failure.ts";
import { type Location, UsageError } from "../diagnostics/diagnostic.ts";
import { decodeText } from "../formats/encodings.ts";

interface Word {
  readonly text: string;
  readonly location?: Location;
}

function refusal(message: string, location: Location | undefined, fix?: string): UsageError {
  return new UsageError({ code: "argument-file-invalid", message, location, fix });
}

function readText(file: string, location: Location | undefined): string {
  try {
    return decodeText(readFileSync(file));
  } catch (error) {
    throw refusal(`Cannot read the argument file ${file}: ${diagnosticsOf(error)[0]?.message}`, location);
  }
}

function readWords(file: string, from: Location | undefined): Word[] {
  const content = readText(file, from);
  if (content.includes("\0")) {
    throw refusal(`The argument file ${file} is not text`, from, "Name a jar without the @ in front.");
  }
  return content.split(/\r\n?|\n/).flatMap((raw, index) => {
    const line = raw.trim();
    if (line === "" || line.startsWith("#")) return [];
    const location = { file, line: index + 1 };
    const flag = /^(--[a-z-]+)\s/.exec(line)?.[1];
    if (flag) {
      const fix = `Put the value on the next line, or write ${flag}=VALUE.`;
      throw refusal("An argument file holds one argument a line", location, fix);
    }
    return [{ text: /^(["'])(.*)\1$/.exec(line)?.[2] ?? line, location }];
  });
}

/** Puts the lines of FILE in place of each `@FILE` before `--`. `@@name` stands for `@name`. */
export function expandArgumentFiles(argv: readonly string[]): string[] {
  const expanded: string[] = [];
  let ended = false;
  const add = ({ text, location }: Word, open: readonly string[]): void => {
    ended ||= text === "--";
    if (ended || !/^@./.test(text)) expanded.push(text);
    else if (text.startsWith("@@")) expanded.push(text.slice(1));
    else {
      const file = resolve(text.slice(1));
      if (open.includes(file)) throw refusal(`The argument file ${file} includes itself`, location);
      for (const word of readWords(file, location)) add(word, [...open, file]);
    }
  };
  for (const text of argv) add({ text }, []);
  return expanded;
}
