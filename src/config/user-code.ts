import { BuildError, type Location } from "../diagnostics/diagnostic.ts";
import type { Place } from "./place.ts";

/** `subject` threw `error`. Its stack is shown with -X, and gives the line if it passes through `file`. */
export function userCodeFailure(subject: string, error: unknown, file?: string, code = "user-code-failed"): BuildError {
  const { message, stack = "" } = Object(error) as Partial<Error>;
  const [first, ...notes] = String(message ?? error).split("\n");
  const line = file && Number.parseInt(`${stack}`.split(`${file}:`)[1] ?? "", 10);
  const location: Location | undefined = file === undefined ? undefined : { file, line: line || undefined };
  const details = `${stack}`.split("\n").filter((text) => /^\s+at /.test(text));
  return new BuildError({ code, message: `${subject} failed: ${first?.trim()}`, location, notes, details });
}

/** Calls a function of the configuration. `what` is such as `The merger "x"`. */
export function callUserCode<T>(what: string, place: Place, call: () => T): T {
  let result: T;
  try {
    result = call();
  } catch (error) {
    throw userCodeFailure(`${what} at ${place}`, error, place.origin.file);
  }
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw wrongResult(what, place, "a promise", "Make the function synchronous.");
}

export function wrongResult(what: string, place: Place, found: string, fix: string): BuildError {
  const message = `${what} at ${place} returned ${found}`;
  return new BuildError({ code: "user-code-failed", message, location: place.location, fix });
}

/** Text as UTF-8, bytes as they are, and undefined for anything else. */
export function bytesOf(content: unknown): Uint8Array | undefined {
  if (typeof content === "string") return Buffer.from(content);
  return ArrayBuffer.isView(content) ? Buffer.from(content.buffer, content.byteOffset, content.byteLength) : undefined;
}
