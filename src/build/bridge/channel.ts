import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import type { JarsmithCalls, MavenCalls } from "./protocol.ts";

/**
 * One line of JSON. A call without an id gets no reply.
 *
 *     {"id":7,"call":"offer","with":{"project":2,"step":3}}
 *     {"id":7,"result":{"doer":"jarsmith"}}    or    {"id":7,"error":"Compilation failed"}
 */
interface Message {
  readonly id?: number;
  readonly call?: keyof JarsmithCalls;
  readonly with?: never;
  readonly result?: unknown;
  readonly error?: string;
}

/** Maven could not answer a call. */
export class CallFailure extends Error {}

/** Calls in both directions between jarsmith and Maven, any number at a time. Channel.java is the other end. */
export class Channel {
  /** Resolves when Maven's end is gone. */
  readonly closed: Promise<void>;
  readonly #output: Writable;
  readonly #waiting = new Map<number, { resolve(result: unknown): void; reject(error: Error): void }>();
  readonly #serving = new Set<Promise<void>>();
  #isClosed = false;
  #lastId = 0;

  constructor(input: Readable, output: Writable, served: () => Partial<JarsmithCalls>) {
    this.#output = output;
    // A broken connection also shows as the end of the input.
    output.on("error", () => {});
    const lines = createInterface({ input }).on("error", () => lines.close());
    input.on("close", () => lines.close());
    lines.on("line", (line) => this.#receive(line, served()));
    this.closed = new Promise((resolve) => {
      lines.on("close", () => {
        this.#isClosed = true;
        for (const { reject } of this.#waiting.values()) reject(new CallFailure("Maven has ended"));
        resolve();
      });
    });
  }

  call<Name extends keyof MavenCalls>(
    name: Name,
    argument: Parameters<MavenCalls[Name]>[0],
  ): ReturnType<MavenCalls[Name]> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      if (this.#isClosed) throw new CallFailure("Maven has ended");
      this.#waiting.set(id, { resolve, reject });
      this.#send({ id, call: name, with: argument });
    }) as ReturnType<MavenCalls[Name]>;
  }

  log(line: Parameters<MavenCalls["log"]>[0]): void {
    this.#send({ call: "log", with: line });
  }

  /** Resolves when none of Maven's calls is being served. */
  async idle(): Promise<void> {
    while (this.#serving.size > 0) await Promise.all(this.#serving);
  }

  #send(message: object): void {
    if (!this.#isClosed) this.#output.write(`${JSON.stringify(message)}\n`);
  }

  #receive(line: string, served: Partial<JarsmithCalls>): void {
    // A Maven that is killed may leave half a line.
    const message = parse(line);
    if (message?.call !== undefined) {
      const serving: Promise<void> = this.#serve(message, served[message.call]?.bind(served)).then(
        () => void this.#serving.delete(serving),
      );
      this.#serving.add(serving);
    } else if (message?.id !== undefined) {
      const waiting = this.#waiting.get(message.id);
      this.#waiting.delete(message.id);
      if (message.error === undefined) waiting?.resolve(message.result);
      else waiting?.reject(new CallFailure(message.error));
    }
  }

  async #serve(message: Message, handler: ((argument: never) => unknown) | undefined): Promise<void> {
    const { id } = message;
    try {
      if (!handler) throw new Error(`jarsmith did not expect the call ${message.call}`);
      const result = await handler(message.with as never);
      if (id !== undefined) this.#send({ id, result });
    } catch (error) {
      if (id === undefined) throw error;
      this.#send({ id, error: error instanceof Error ? error.message : String(error) });
    }
  }
}

function parse(line: string): Message | undefined {
  try {
    return JSON.parse(line) as Message;
  } catch {
    return undefined;
  }
}
