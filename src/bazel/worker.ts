// Bazel's persistent worker protocol, in its JSON form: requests on standard input, responses on standard output.
import { addAbortSignal } from "node:stream";
import { UsageError } from "../diagnostics/diagnostic.ts";

/** Runs one command line, and gives its exit code. It never rejects. */
export type Answer = (argv: readonly string[], print: (text: string) => void) => Promise<number>;

export interface Connection {
  /** Writes to standard output. */
  send(text: string): void;
  readonly signal: AbortSignal;
}

interface WorkRequest {
  readonly arguments?: unknown;
  readonly requestId?: number;
}

function notJson(): UsageError {
  return new UsageError({
    code: "worker-protocol",
    message: "The worker's input is not a sequence of JSON requests",
    fix: 'Add "requires-worker-protocol": "json" to the execution requirements of the action.',
  });
}

function parseRequest(text: string): WorkRequest {
  try {
    return JSON.parse(text);
  } catch {
    throw notJson();
  }
}

/** Bazel 4 puts no line break behind a request, so one ends where its braces balance. */
async function* readRequests(input: AsyncIterable<string>): AsyncGenerator<WorkRequest> {
  let pending = "";
  let depth = 0;
  let inString = false;
  let escaped = false;
  for await (const chunk of input) {
    let start = 0;
    for (let at = 0; at < chunk.length; at++) {
      const character = chunk[at] as string;
      if (escaped) escaped = false;
      else if (inString) {
        escaped = character === "\\";
        inString = character !== '"';
      } else if (character === "{") depth++;
      else if (depth === 0) {
        if (/\S/.test(character)) throw notJson();
      } else if (character === '"') inString = true;
      else if (character === "}" && --depth === 0) {
        yield parseRequest(pending + chunk.slice(start, at + 1));
        pending = "";
        start = at + 1;
      }
    }
    pending += chunk.slice(start);
  }
  if (depth > 0) throw notJson();
}

/** Answers requests one at a time until standard input ends. Each one's arguments follow `fixedArguments`. */
export async function serve(fixedArguments: readonly string[], answer: Answer, connection: Connection): Promise<void> {
  // A configuration's own console.log would break the protocol. Bazel keeps standard error in the worker's log.
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // Late rejections belong to a failed request that was already answered.
  process.on("unhandledRejection", (reason) => console.error(reason));

  const input = addAbortSignal(connection.signal, process.stdin.setEncoding("utf8"));
  for await (const { arguments: given = [], requestId = 0 } of readRequests(input)) {
    let output = "";
    let exitCode = 2;
    if (Array.isArray(given) && given.every((argument) => typeof argument === "string")) {
      exitCode = await answer([...fixedArguments, ...given], (text) => {
        output += text;
      });
    } else output = "error: The arguments of a request must be a list of strings\n";
    connection.send(`${JSON.stringify({ exitCode, output, requestId })}\n`);
  }
}
