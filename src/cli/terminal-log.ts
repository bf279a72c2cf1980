import type { Diagnostic, Location, Log } from "../diagnostics/diagnostic.ts";
import { displayPath, escapeControls } from "../diagnostics/display.ts";
import type { Stream } from "./terminal.ts";

export interface TerminalOptions {
  readonly stdout: Stream;
  readonly stderr: Stream;
  readonly quiet?: boolean;
  readonly debug?: boolean;
  /** Warnings fail the build, so even `quiet` shows them. */
  readonly strict?: boolean;
  readonly colour?: boolean;
  readonly progress?: "bar" | "lines";
}

/** In printing order, the most important last. */
const SEVERITIES = { note: 36, warning: 33, error: 31 } as const;
type Severity = keyof typeof SEVERITIES;

const BAR_WIDTH = 24;
const PROGRESS_INTERVAL_MS = { bar: 80, lines: 2000 };

function describePlace({ file, line, entry }: Location): string {
  return `${displayPath(file)}${entry === undefined ? "" : `!${entry}`}${line ? `:${line}` : ""}`;
}

/** Equal for equal messages, and ordered by file, entry, line and text whatever the locale. */
function sortKey({ location, code, message, notes = [] }: Diagnostic): string {
  const line = `${location?.line ?? 0}`.padStart(12, "0");
  return [location?.file ?? "", location?.entry ?? "", line, code, message, ...notes].join("\0");
}

/** Lines go to standard output at once. Diagnostics wait for `flush`, so that timing never reorders them. */
export class TerminalLog implements Log {
  readonly #options: TerminalOptions;
  readonly #seen = new Set<string>();
  readonly #waiting: Record<Severity, Map<string, Diagnostic>> = {
    note: new Map(),
    warning: new Map(),
    error: new Map(),
  };
  readonly #tasksShown = new Set<string>();
  #progressShownAt = performance.now();
  #barIsShown = false;

  constructor(options: TerminalOptions) {
    this.#options = options;
  }

  get showsBar(): boolean {
    return this.#options.progress === "bar";
  }

  error(diagnostic: Diagnostic): void {
    this.#add("error", diagnostic);
  }

  warn(diagnostic: Diagnostic): void {
    if (!this.#options.quiet || this.#options.strict) this.#add("warning", diagnostic);
  }

  notice(diagnostic: Diagnostic): void {
    if (!this.#options.quiet) this.#add("note", diagnostic);
  }

  info(line: string): void {
    if (!this.#options.quiet) this.print([line]);
  }

  debug(line: string): void {
    if (this.#options.debug) this.print([line]);
  }

  /** A command's own output, which `quiet` does not hide. */
  print(lines: readonly string[]): void {
    this.#clearBar();
    this.#options.stdout.write(lines.map((line) => `${escapeControls(line)}\n`).join(""));
  }

  progress(task: string, done: number, total: number): void {
    const { progress, quiet, stderr } = this.#options;
    if (!progress || quiet) return;
    if (done >= total) {
      this.#clearBar();
      if (this.#tasksShown.delete(task)) this.info(`${task}: ${done}/${total}`);
      return;
    }
    const now = performance.now();
    if (now - this.#progressShownAt < PROGRESS_INTERVAL_MS[progress]) return;
    this.#progressShownAt = now;
    if (progress === "lines") {
      this.#tasksShown.add(task);
      this.info(`${task}: ${done}/${total}`);
      return;
    }
    const bar = "=".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH);
    stderr.write(`\r${`[${bar}] ${done}/${total} ${escapeControls(task)}`.slice(0, stderr.columns - 1)}\x1b[K`);
    this.#barIsShown = true;
  }

  /** Prints the waiting diagnostics to standard error. */
  flush(): void {
    this.#clearBar();
    for (const severity of Object.keys(SEVERITIES) as Severity[]) {
      const waiting = [...this.#waiting[severity]];
      this.#waiting[severity].clear();
      // Errors come in the reactor's order already.
      if (severity !== "error") waiting.sort(([a], [b]) => (a < b ? -1 : 1));
      const text = waiting.map(([, diagnostic]) => this.#format(severity, diagnostic)).join("");
      if (text !== "") this.#options.stderr.write(text);
    }
  }

  #add(severity: Severity, diagnostic: Diagnostic): void {
    const key = sortKey(diagnostic);
    if (this.#seen.has(severity + key)) return;
    this.#seen.add(severity + key);
    this.#waiting[severity].set(key, diagnostic);
  }

  #format(severity: Severity, { code, message, location, notes = [], details = [], fix }: Diagnostic): string {
    const paint = (text: string, style: string): string =>
      this.#options.colour ? `\x1b[${style}m${text}\x1b[0m` : text;
    const source =
      severity === "error" && location
        ? (require("./source-line.ts") as typeof import("./source-line.ts")).sourceLine(location)
        : undefined;
    const place = location ? `${describePlace(location)}: ` : "";
    const below = [
      ...(source === undefined ? [] : [`${location?.line} | ${source}`]),
      ...notes,
      ...(this.#options.debug ? details : []),
      ...(fix === undefined ? [] : [fix]),
    ];
    const label = paint(`${severity}:`, `1;${SEVERITIES[severity]}`);
    const head = `${label} ${escapeControls(place + message)} ${paint(`[${code}]`, "2")}\n`;
    return head + below.map((line) => `  ${escapeControls(line)}\n`).join("");
  }

  #clearBar(): void {
    if (this.#barIsShown) this.#options.stderr.write("\r\x1b[K");
    this.#barIsShown = false;
  }
}
