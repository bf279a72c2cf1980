import { diagnosticsOf } from "../../build/failure.ts";
import { counted } from "../../diagnostics/counted.ts";
import { usageError } from "../../flags/arguments.ts";
import { compare, type Difference } from "../../inspect/diff/compare.ts";
import type { Command, Invocation } from "../command.ts";

const SIGNS = { removed: "-", added: "+", changed: "~" } as const;

function describe({ kind, path, summary, lines = [] }: Difference): string[] {
  const head = `${SIGNS[kind]} ${[path, summary].filter(Boolean).join(": ")}`;
  return [head, ...lines.map((line) => `    ${line}`)];
}

async function run({ args, log, signal }: Invocation): Promise<number> {
  const [left, right, ...more] = args.words;
  if (!left || !right || more.length > 0)
    throw usageError("diff takes two archives or folders", "Write jarsmith diff A B.");
  const counts = { removed: 0, added: 0, changed: 0 };
  try {
    const total = await compare(left, right, {
      exact: args.has("--exact"),
      signal,
      onDifference(difference) {
        counts[difference.kind]++;
        if (!args.has("-q")) log.print(describe(difference));
      },
      // Plain lines of progress would end up among the differences.
      onProgress: (done, all) => log.showsBar && log.progress("Comparing", done, all),
    });
    const kinds = [
      counts.removed && `${counts.removed} only in ${left}`,
      counts.added && `${counts.added} only in ${right}`,
      counts.changed && `${counts.changed} changed`,
    ];
    log.info(total === 0 ? "No differences" : `${counted(total, "difference")}: ${kinds.filter(Boolean).join(", ")}`);
    return total === 0 ? 0 : 1;
  } catch (error) {
    if (signal.aborted) throw error;
    // 1 means "they differ", so a comparison that could not be made must end otherwise.
    for (const diagnostic of diagnosticsOf(error)) log.error(diagnostic);
    return 2;
  }
}

export const command: Command = {
  usage: [
    "Compares two archives or folders by content, nested archives too. Order, times, compression, the lines",
    "that name the build tool and the layout of a class's constant pool do not count.",
    "Exits with 0 if they are equal, 1 if they differ, and 2 if they cannot be compared.",
    "",
    "Usage:",
    "  jarsmith diff A B [flags]",
  ],
  flags: [{ names: ["--exact"], help: "Count every difference" }],
  examples: [
    "jarsmith diff from-maven/app.jar target/app.jar",
    "jarsmith diff target/shop-qa.war target/shop-prod.war",
    "jarsmith diff --exact first/dist.tar.gz second/dist.tar.gz",
  ],
  run,
};
