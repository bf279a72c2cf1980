import { statSync } from "node:fs";
import type { Diagnostic, Log } from "../../diagnostics/diagnostic.ts";
import { displayPath } from "../../diagnostics/display.ts";
import type { Observer, Stage } from "../../engine/observer.ts";
import type { PublishedArchive } from "../../engine/options.ts";
import type { Composition } from "../../engine/stages/composition.ts";
import type { Workspace } from "../../engine/workspace.ts";
import { contentsOf } from "./contents.ts";
import type { Contents, DiagnosticReport, Report, Span } from "./report.ts";

/** What a build returns. */
export interface Outcome {
  readonly archives: readonly PublishedArchive[];
  readonly phases?: ReadonlyMap<string, number>;
}

const STAGES: readonly Stage[] = ["select", "filter", "compress", "relocate", "write"];
const UNKNOWN: Contents = { inputs: [], conflicts: [], relocations: [] };

function rounded(milliseconds: number): number {
  return Math.round(milliseconds * 10) / 10;
}

function spans(times: ReadonlyMap<string, number> = new Map()): Span[] {
  return [...times].map(([name, milliseconds]) => ({ name, milliseconds: rounded(milliseconds) }));
}

function describe(severity: DiagnosticReport["severity"], diagnostic: Diagnostic): DiagnosticReport {
  const { code, message, location: place, notes = [], details = [], fix } = diagnostic;
  const location = place && { file: displayPath(place.file), line: place.line, entry: place.entry };
  return { severity, code, message, location, details: [...notes, ...details], fix };
}

/** Stays the same when a file is renamed, as `--each-profile` does outside the engine. */
function identity(file: string): string | undefined {
  const status = statSync(file, { bigint: true, throwIfNoEntry: false });
  return status && `${status.dev}:${status.ino}:${status.size}`;
}

/** Records a build's messages and plans, and passes the messages on to its log. */
export class Recorder implements Log, Observer {
  readonly #log: Log;
  readonly #startedAt: number;
  readonly #waiting = new Map<string, Contents>();
  readonly #published = new Map<string | undefined, Contents>();
  readonly #stages = new Map(STAGES.map((stage) => [stage, 0]));
  readonly #messages = { warning: new Map<string, DiagnosticReport>(), note: new Map<string, DiagnosticReport>() };

  constructor(log: Log, startedAt: number) {
    this.#log = log;
    this.#startedAt = startedAt;
  }

  report({ archives, phases }: Outcome, errors: readonly Diagnostic[] = []): Report {
    const messages = Object.values(this.#messages).flatMap((known) =>
      [...known].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, message]) => message),
    );
    // An archive that was published and then replaced is listed twice.
    const latest = new Map(archives.map((archive) => [archive.file, archive]));
    return {
      version: 1,
      succeeded: errors.length === 0,
      archives: [...latest.values()].map(({ file, format, size }) => ({
        file: displayPath(file),
        format,
        size,
        ...(this.#published.get(identity(file)) ?? UNKNOWN),
      })),
      diagnostics: [...errors.map((error) => describe("error", error)), ...messages],
      time: {
        milliseconds: rounded(performance.now() - this.#startedAt),
        phases: spans(phases),
        stages: spans(this.#stages),
      },
    };
  }

  composed(composition: Composition, { kernel }: Workspace): void {
    const { format, output } = composition.plan;
    if (format !== "directory") this.#waiting.set(output, contentsOf(kernel, composition));
  }

  moved(from: string, to: string): void {
    const contents = this.#waiting.get(from) ?? this.#published.get(identity(from));
    this.#waiting.delete(from);
    if (contents) this.#waiting.set(to, contents);
  }

  published(file: string): void {
    const contents = this.#waiting.get(file);
    this.#waiting.delete(file);
    if (contents) this.#published.set(identity(file), contents);
  }

  stopwatch(): (ended: Stage) => void {
    let start = performance.now();
    return (ended) => {
      const now = performance.now();
      this.#stages.set(ended, (this.#stages.get(ended) ?? 0) + now - start);
      start = now;
    };
  }

  warn(diagnostic: Diagnostic): void {
    this.#keep("warning", diagnostic);
    this.#log.warn(diagnostic);
  }

  notice(diagnostic: Diagnostic): void {
    this.#keep("note", diagnostic);
    this.#log.notice(diagnostic);
  }

  info(line: string): void {
    this.#log.info(line);
  }

  debug(line: string): void {
    this.#log.debug(line);
  }

  progress(task: string, done: number, total: number): void {
    this.#log.progress(task, done, total);
  }

  #keep(severity: "warning" | "note", diagnostic: Diagnostic): void {
    const message = describe(severity, diagnostic);
    this.#messages[severity].set(JSON.stringify(message), message);
  }
}
