import type { Diagnostic, Log } from "../diagnostics/diagnostic.ts";
import type { BuildEvent, Message } from "./types.ts";

/** Plain data, without the keys that hold nothing. */
export function toMessage({ lacks, ...diagnostic }: Diagnostic): Message {
  return JSON.parse(JSON.stringify(diagnostic));
}

/** Turns what a build says into events, and keeps each distinct message. */
export class EventLog implements Log {
  readonly #emit: (event: BuildEvent) => void;
  readonly #messages = { warning: new Map<string, Message>(), notice: new Map<string, Message>() };

  constructor(emit: (event: BuildEvent) => void) {
    this.#emit = emit;
  }

  /** Sorted, so that timing never reorders them. */
  messages(type: "warning" | "notice"): Message[] {
    return [...this.#messages[type]].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, message]) => message);
  }

  warn(diagnostic: Diagnostic): void {
    this.#add("warning", diagnostic);
  }

  notice(diagnostic: Diagnostic): void {
    this.#add("notice", diagnostic);
  }

  info(text: string): void {
    this.#emit({ type: "info", text });
  }

  debug(): void {}

  progress(task: string, done: number, total: number): void {
    this.#emit({ type: "progress", task, done, total });
  }

  #add(type: "warning" | "notice", diagnostic: Diagnostic): void {
    const key = JSON.stringify(diagnostic);
    if (this.#messages[type].has(key)) return;
    const message = toMessage(diagnostic);
    this.#messages[type].set(key, message);
    this.#emit({ type, message });
  }
}
