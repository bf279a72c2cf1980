import type { Flag } from "../flags/arguments.ts";
import type { Command } from "./command.ts";
import { formatTable } from "./terminal.ts";

export function helpText(command: Command, flags: readonly Flag[]): string[] {
  const rows = flags.flatMap(({ names, value, help }) =>
    help === undefined ? [] : [[`  ${names.slice(0, 2).join(", ")}${value ? ` ${value}` : ""}`, help]],
  );
  const examples = command.examples.map((example) => `  ${example}`);
  return [...command.usage, "", "Flags:", ...formatTable(rows), "", "Examples:", ...examples];
}
