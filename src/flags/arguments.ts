import { UsageError } from "../diagnostics/diagnostic.ts";
import { nearest } from "../diagnostics/nearest.ts";

export interface Flag {
  /** Every spelling. `Arguments` knows the flag by any of them. */
  readonly names: readonly string[];
  /** What `--help` calls its value. Without it the flag is a switch. */
  readonly value?: string;
  /** Without it the flag is accepted and `--help` leaves it out. */
  readonly help?: string;
  /** Why it cannot be used, and what to do instead. */
  readonly refused?: string;
  /** Set if only Maven reads it: it is passed on when Maven runs. */
  readonly forMaven?: boolean;
  /** Set if Maven must run for its sake. It says how to do without. */
  readonly lacking?: string;
}

export function usageError(message: string, fix = "jarsmith --help lists the commands and flags."): UsageError {
  return new UsageError({ code: "usage", message, fix });
}

/** A parsed command line. */
export class Arguments {
  /** What is not a flag, in order. */
  readonly words: string[] = [];
  readonly #given: { readonly flag: Flag; readonly value: string }[] = [];

  add(flag: Flag, value: string): void {
    this.#given.push({ flag, value });
  }

  has(name: string): boolean {
    return this.values(name).length > 0;
  }

  /** One item each time that the flag was given. */
  values(name: string): string[] {
    return this.#given.filter(({ flag }) => flag.names.includes(name)).map(({ value }) => value);
  }

  /** The last one wins. */
  value(name: string): string | undefined {
    return this.values(name).at(-1);
  }

  /** All the comma-separated items of all its values. */
  list(name: string): string[] {
    const items = this.values(name).flatMap((value) => value.split(","));
    return items.map((item) => item.trim()).filter((item) => item !== "");
  }

  integer(name: string, least: number, most: number): number | undefined {
    const text = this.value(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw usageError(`${name} takes a whole number from ${least} to ${most}, not "${text}"`);
  }
}

/** Reads `-x`, `--name`, `--name=value`, `-x=value` and `-xvalue`. */
export function matchFlag(word: string, flags: readonly Flag[]): { flag: Flag; value?: string } | undefined {
  const named = (name: string): Flag | undefined => flags.find((flag) => flag.names.includes(name));
  const whole = named(word);
  if (whole) return { flag: whole };
  const equals = word.indexOf("=");
  const assigned = equals > 0 ? named(word.slice(0, equals)) : undefined;
  if (assigned) return { flag: assigned, value: word.slice(equals + 1) };
  // Only capital flags take an attached value, so that `-strict` is a typing error and not the settings file `trict`.
  const joined = /^-[A-Z]|^-[a-z].*[./]/.test(word) ? named(word.slice(0, 2)) : undefined;
  return joined?.value === undefined ? undefined : { flag: joined, value: word.slice(2) };
}

function unknownFlag(word: string, flags: readonly Flag[]): UsageError {
  // What follows the equals sign may be a password.
  const [name = word] = word.split("=");
  const known = flags.filter((flag) => !flag.refused).flatMap((flag) => flag.names);
  const completed = name.length > 3 ? known.find((candidate) => candidate.startsWith(name)) : undefined;
  const recased = known.find((candidate) => candidate.length === 2 && candidate === name.slice(0, 2).toUpperCase());
  const long = known.filter((candidate) => candidate.length > 2);
  const suggestion = completed ?? (name.length > 2 ? nearest(name, long) : undefined) ?? recased;
  return usageError(`Unknown flag ${name}`, suggestion && `Did you mean ${suggestion}?`);
}

/** Flags may stand anywhere. After `--` everything is a word. */
export function parseArguments(argv: readonly string[], flags: readonly Flag[]): Arguments {
  const parsed = new Arguments();
  for (let at = 0; at < argv.length; at++) {
    const word = argv[at] as string;
    if (word === "--") {
      for (const rest of argv.slice(at + 1)) parsed.words.push(rest);
      break;
    }
    if (!word.startsWith("-") || word === "-") {
      parsed.words.push(word);
      continue;
    }
    const match = matchFlag(word, flags);
    if (!match) throw unknownFlag(word, flags);
    const { flag } = match;
    const name = flag.names.find((spelling) => word.split("=")[0] === spelling) ?? flag.names[0];
    if (flag.refused) throw usageError(`jarsmith does not support ${name}`, flag.refused);
    if (flag.value === undefined) {
      if (match.value !== undefined) throw usageError(`${name} takes no value`);
      parsed.add(flag, "");
      continue;
    }
    // `-P -name` switches a profile off, so a value may start with a hyphen unless it is a flag.
    const next = match.value === undefined ? argv[++at] : undefined;
    const value = match.value ?? (next === undefined || matchFlag(next, flags) ? "" : next);
    if (value === "") throw usageError(`${name} needs a value`, `Write ${name} ${flag.value}.`);
    parsed.add(flag, value);
  }
  return parsed;
}
