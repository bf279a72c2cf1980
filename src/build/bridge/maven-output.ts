import type { ChildProcess } from "node:child_process";
import { createInterface } from "node:readline";

const KEPT_LINES = 5000;
const SHOWN_ERRORS = 25;
/** Maven's advice about its own flags, and lines with nothing on them. */
const BOILERPLATE =
  /^\[ERROR\]\s*($|-> \[Help|\[Help|To see the full|Re-run Maven|For more information|After correct|mvn <)/;

/** What Maven prints, kept for the case that it fails. */
export class MavenOutput {
  #lines: string[] = [];

  constructor(child: ChildProcess, onLine: (line: string) => void) {
    for (const input of [child.stdout, child.stderr]) {
      if (!input) continue;
      createInterface({ input }).on("line", (raw) => {
        // biome-ignore lint/suspicious/noControlCharactersInRegex: Maven resets the colour even in batch mode
        const line = raw.replace(/\x1b\[[\d;]*m/g, "");
        onLine(line);
        if (this.#lines.push(line) > 2 * KEPT_LINES) this.#lines = this.#lines.slice(-KEPT_LINES);
      });
    }
  }

  /** All up to Maven's closing list of errors. */
  get story(): string[] {
    const end = this.#lines.findLastIndex((line) => line.includes("BUILD FAILURE"));
    return end < 0 ? [] : this.#lines.slice(0, end + 1);
  }

  /** Its closing list of errors, or else its last lines. */
  get errors(): string[] {
    const closing = this.#lines.slice(this.story.length).filter((line) => line !== "");
    const errors = closing.filter((line) => line.startsWith("[ERROR]") && !BOILERPLATE.test(line));
    return errors.length > 0 ? errors.slice(0, SHOWN_ERRORS) : closing.slice(-SHOWN_ERRORS);
  }
}
