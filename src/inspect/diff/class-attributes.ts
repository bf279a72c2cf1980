import { NOT_A_CLASS } from "../../kernel/portable/constant-pool.ts";
import type { Cursor } from "../../kernel/portable/cursor.ts";
import { type Method, MethodCode } from "./class-code.ts";
import type { ClassConstants } from "./class-constants.ts";

const DEEPEST_NESTING = 256;

/**
 * The layouts of JVMS 4.7. `c` is a constant, `1` and `2` are so many bytes, `p` is a place in the code and `r` a
 * range of it, `v` an annotation's value, `t` a type annotation's target, and `*` a table of attributes. `[...]`
 * repeats as often as two bytes say, and `(...)` as one says.
 */
const ANNOTATION = "c[cv]";
const LAYOUTS = new Map(
  Object.entries({
    c: "ConstantValue Signature SourceFile NestHost ModuleMainClass ModuleTarget",
    cc: "EnclosingMethod",
    "[c]": "Exceptions NestMembers PermittedSubclasses ModulePackages",
    "[ccc2]": "InnerClasses",
    "(c2)": "MethodParameters",
    "[cc*]": "Record",
    "c2c[c2c][c2[c]][c2[c]][c][c[c]]": "Module",
    v: "AnnotationDefault",
    [`[${ANNOTATION}]`]: "RuntimeVisibleAnnotations RuntimeInvisibleAnnotations",
    [`([${ANNOTATION}])`]: "RuntimeVisibleParameterAnnotations RuntimeInvisibleParameterAnnotations",
  }).flatMap(([layout, names]) => names.split(" ").map((name) => [name, layout] as const)),
);

/** Tables whose order says nothing, and the layout of one item. */
const UNORDERED = new Map([
  ["LineNumberTable", "p2"],
  ["LocalVariableTable", "rcc2"],
  ["LocalVariableTypeTable", "rcc2"],
  ["RuntimeVisibleTypeAnnotations", `t(11)${ANNOTATION}`],
  ["RuntimeInvisibleTypeAnnotations", `t(11)${ANNOTATION}`],
]);

/** Empty, these say the same as when they are absent. */
const OPTIONAL = /^(Exceptions|InnerClasses|NestMembers|StackMapTable|Runtime(V|Inv)isibleAnnotations)$/;
/** Known to hold no pool index. */
const PLAIN_BYTES = ["SourceDebugExtension", "ModuleResolution", "ScalaSig", "TASTY"];

function closing(layout: string, start: number): number {
  for (let at = start, depth = 0; ; at++) {
    if (layout[at] === "[" || layout[at] === "(") depth++;
    if ((layout[at] === "]" || layout[at] === ")") && --depth === 0) return at;
  }
}

/** Reads attributes into numbers that depend on neither the pool's layout nor the code's offsets. */
export class AttributeReader {
  readonly #constants: ClassConstants;
  #method: Method | undefined;
  #code: MethodCode | undefined;
  #depth = 0;

  constructor(constants: ClassConstants) {
    this.#constants = constants;
  }

  /** The attributes of a class, field or method by name. Several of one name are kept in their order. */
  read(input: Cursor, method?: Method): Map<string, number[]> {
    this.#method = method;
    return this.#table(input);
  }

  #table(input: Cursor): Map<string, number[]> {
    const attributes = new Map<string, number[]>();
    for (let left = input.big(2); left > 0; left--) {
      const name = this.#constants.pool.text(input.big(2));
      const body = input.section(input.big(4));
      // Its content counts wherever a constant uses it.
      if (name === "BootstrapMethods") continue;
      const isEmpty = body.remaining === 2 && this.#constants.pool.indexAt(body.position) === 0;
      if (isEmpty && (OPTIONAL.test(name) || UNORDERED.has(name))) continue;
      const out = attributes.get(name) ?? [];
      attributes.set(name, out);
      const lengthAt = out.push(0) - 1;
      this.#attribute(name, body, out);
      out[lengthAt] = out.length;
      if (body.remaining > 0) throw new Error(`${NOT_A_CLASS}: an attribute is longer than its content`);
    }
    return attributes;
  }

  #attribute(name: string, input: Cursor, out: number[]): void {
    const { numbering, pool } = this.#constants;
    const [layout, item] = [LAYOUTS.get(name), UNORDERED.get(name)];
    if (layout) this.#follow(layout, input, out);
    else if (item) this.#unordered(item, input, out);
    else if (name === "Code" && this.#method && !this.#code) this.#body(this.#method, input, out);
    else if (name === "StackMapTable" && this.#code) this.#code.addFrames(input, out);
    else {
      const bytes = input.take(input.remaining);
      out.push(numbering.of(`bytes ${bytes.toString("latin1")}`));
      // An unknown attribute may hold pool indexes, so it means the same only beside the same pool.
      if (bytes.length > 0 && !PLAIN_BYTES.includes(name))
        out.push(numbering.of(`pool ${pool.bytes.toString("latin1", 0, pool.end)}`));
    }
  }

  #body(method: Method, input: Cursor, out: number[]): void {
    this.#follow("22", input, out);
    this.#code = new MethodCode(input.take(input.big(4)), this.#constants, method);
    out.push(this.#code.instructions.length);
    for (const number of this.#code.instructions) out.push(number);
    this.#follow("[pppc]*", input, out);
    this.#code = undefined;
  }

  #unordered(layout: string, input: Cursor, out: number[]): void {
    const items: number[][] = [];
    for (let left = input.big(2); left > 0; left--) {
      const item: number[] = [];
      this.#follow(layout, input, item);
      items.push(item);
    }
    // Of two lines for one instruction the order does count, so those are sorted by place alone.
    const width = layout === "p2" ? 1 : Number.POSITIVE_INFINITY;
    items.sort((a, b) => {
      for (let at = 0; at < a.length && at < width; at++) if (a[at] !== b[at]) return (a[at] ?? 0) - (b[at] ?? 0);
      return 0;
    });
    for (const item of items) for (const number of item) out.push(number);
  }

  #follow(layout: string, input: Cursor, out: number[], start = 0, end = layout.length): void {
    if (++this.#depth > DEEPEST_NESTING) throw new Error(`${NOT_A_CLASS}: it is nested too deeply`);
    for (let at = start; at < end; at++) {
      const letter = layout[at];
      if (letter === "c") out.push(this.#constants.of(input.big(2)));
      else if (letter === "1" || letter === "2") out.push(input.big(letter === "1" ? 1 : 2));
      else if (letter === "p") out.push(this.#place(input.big(2)));
      else if (letter === "r") {
        const offset = input.big(2);
        out.push(this.#place(offset), this.#place(offset + input.big(2)));
      } else if (letter === "v") this.#value(input, out);
      else if (letter === "t") this.#target(input, out);
      else if (letter === "*") this.#nested(input, out);
      else {
        const [count, last] = [input.big(letter === "[" ? 2 : 1), closing(layout, at)];
        out.push(count);
        for (let left = count; left > 0; left--) this.#follow(layout, input, out, at + 1, last);
        at = last;
      }
    }
    this.#depth--;
  }

  #place(offset: number): number {
    if (!this.#code) throw new Error(`${NOT_A_CLASS}: it points into code where there is none`);
    return this.#code.place(offset);
  }

  #nested(input: Cursor, out: number[]): void {
    const attributes = [...this.#table(input)].sort(([a], [b]) => (a < b ? -1 : 1));
    out.push(attributes.length);
    for (const [name, numbers] of attributes) {
      out.push(this.#constants.numbering.of(`'${name}`), numbers.length);
      for (const number of numbers) out.push(number);
    }
  }

  /** JVMS 4.7.16.1. */
  #value(input: Cursor, out: number[]): void {
    const tag = input.big(1);
    out.push(tag);
    const kind = String.fromCharCode(tag);
    this.#follow(kind === "e" ? "cc" : kind === "@" ? ANNOTATION : kind === "[" ? "[v]" : "c", input, out);
  }

  /** JVMS 4.7.20.1. */
  #target(input: Cursor, out: number[]): void {
    const target = input.big(1);
    out.push(target);
    if (target <= 0x01 || target === 0x16) this.#follow("1", input, out);
    else if (target === 0x40 || target === 0x41) this.#follow("[r2]", input, out);
    else if (target >= 0x43) this.#follow(target >= 0x47 ? "p1" : "p", input, out);
    else if (target < 0x13 || target > 0x15) this.#follow("2", input, out);
  }
}
