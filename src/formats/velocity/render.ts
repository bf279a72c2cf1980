// velocityjs parses. Its own renderer follows JavaScript's rules for truth, scope and methods, so this one has Java's.
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { type Dialect, type Node, type Part, parseTemplate, sourceText } from "./parse.ts";
import { areEqual, beanOf, method, property, toText, type Value } from "./values.ts";

export interface Template {
  readonly text: string;
  readonly location: Location;
}

export interface RendererOptions {
  readonly dialect: Dialect;
  /** `#set` changes them, and later templates see that. */
  readonly variables: Map<string, Value>;
  /** The template that `#parse` or `#include` names. */
  find(name: string): Template | undefined;
}

/** Velocity allows 20 nested macro calls and 10 nested `#parse`. */
const MAX_DEPTH = 30;
const MAX_STEPS = 5_000_000;
const MAX_LENGTH = 64 * 2 ** 20;

const ARITHMETIC: Readonly<Record<string, (left: number, right: number) => Value>> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => (right === 0 ? undefined : left % 1 || right % 1 ? left / right : Math.trunc(left / right)),
  "%": (left, right) => (right === 0 ? undefined : left % right),
  "<": (left, right) => left < right,
  ">": (left, right) => left > right,
  "<=": (left, right) => left <= right,
  ">=": (left, right) => left >= right,
};

/** Renders Velocity templates that share their variables and macros. */
export class Renderer {
  readonly #options: RendererOptions;
  readonly #macros = new Map<string, Part[]>();
  readonly #definitions = new Map<string, Part[]>();
  #location: Location | undefined;
  #line: number | undefined;
  #leaving: "break" | "stop" | undefined;
  #depth = 0;
  #steps = 0;

  constructor(options: RendererOptions) {
    this.#options = options;
  }

  render(template: Template): string {
    const text = this.#template(template);
    this.#leaving = undefined;
    return text;
  }

  #error(message: string, lacks?: string): BuildError {
    const location = this.#location && { ...this.#location, line: this.#line };
    return new BuildError({ code: "template-invalid", message, location, lacks });
  }

  #template({ text, location }: Template): string {
    const outer = this.#location;
    this.#location = location;
    const result = this.#evaluateText(text);
    this.#location = outer;
    return result;
  }

  #evaluateText(text: string): string {
    let parts: Part[];
    try {
      parts = parseTemplate(text, this.#options.dialect, this.#macros.keys());
    } catch (error) {
      this.#line = Number(/on line (\d+)/.exec((error as Error).message)?.[1]) || undefined;
      throw this.#error("jarsmith cannot parse this Velocity template", "Velocity syntax");
    }
    // A macro may be called above its definition.
    for (const part of parts) if (Array.isArray(part) && (part[0] as Node).type === "macro") this.#block(part);
    return this.#call(parts, []);
  }

  /** Renders with some variables set for the time being. */
  #with(bindings: readonly (readonly [string, Value])[], parts: readonly Part[]): string {
    const { variables } = this.#options;
    const outer = bindings.map(([name]) => [name, variables.get(name)] as const);
    for (const [name, value] of bindings) variables.set(name, value);
    const text = this.#parts(parts);
    for (const [name, value] of outer) variables.set(name, value);
    return text;
  }

  #call(parts: readonly Part[], bindings: readonly (readonly [string, Value])[]): string {
    if (++this.#depth > MAX_DEPTH) throw this.#error(`Macros and templates are nested past the limit of ${MAX_DEPTH}`);
    const text = this.#with(bindings, parts);
    this.#depth--;
    if (this.#leaving === "break") this.#leaving = undefined;
    return text;
  }

  #spend(steps: number, length = 0): void {
    this.#steps += steps;
    if (this.#steps > MAX_STEPS) throw this.#error("The template runs past the limit of 5 million steps");
    if (length > MAX_LENGTH) throw this.#error("The template grows past the limit of 64 MiB");
  }

  #parts(parts: readonly Part[]): string {
    let text = "";
    for (const part of parts) {
      if (this.#leaving) break;
      if (typeof part === "string") text += part;
      else text += Array.isArray(part) ? this.#block(part) : this.#statement(part);
      this.#spend(1, text.length);
    }
    return text;
  }

  #statement(node: Node): string {
    this.#line = node.pos?.first_line;
    switch (node.type) {
      case "references": {
        const value = this.#value(node);
        const tail = node.path?.find((step) => step.type === "content")?.value ?? "";
        return value === undefined && node.leader !== "$!" ? sourceText(node) : toText(value ?? "") + tail;
      }
      case "macro_call":
        return this.#callMacro(node);
      case "raw":
        return String(node.value);
      case "set":
        this.#assign(...(node.equal as [Node, Node]));
        return "";
      case "break":
        this.#leaving = "break";
        return "";
      default:
        return "";
    }
  }

  #block(block: Part[]): string {
    const [head, ...body] = block as [Node, ...Part[]];
    this.#line = head.pos?.first_line;
    switch (head.type) {
      case "if":
        return this.#parts(branches(block).find(([{ condition }]) => !condition || this.#isTrue(condition))?.[1] ?? []);
      case "foreach":
        return this.#loop(head, block);
      case "macro":
        this.#macros.set(head.id as string, block);
        return "";
      case "define":
        this.#definitions.set(head.id as string, body);
        return "";
      default:
        return this.#callMacro(head, this.#parts(body));
    }
  }

  #loop(head: Node, block: Part[]): string {
    const source = this.#value(head.from as Node);
    const items = source instanceof Map || Array.isArray(source) ? [...source.values()] : [];
    const [body = [], otherwise = []] = branches(block).map(([, parts]) => parts);
    const parent = this.#options.variables.get("foreach");
    let text = items.length === 0 ? this.#parts(otherwise) : "";
    for (const [index, item] of items.entries()) {
      const [count, hasNext] = [index + 1, index + 1 < items.length];
      const state = beanOf("{}", { index, count, hasNext, first: index === 0, last: !hasNext, parent });
      const old = this.#options.dialect === 1 ? { velocityCount: count, velocityHasNext: hasNext } : {};
      text += this.#with([[head.to as string, item], ["foreach", state], ...Object.entries(old)], body);
      this.#spend(1, text.length);
      if (this.#leaving) break;
    }
    if (this.#leaving === "break") this.#leaving = undefined;
    return text;
  }

  #callMacro(node: Node, bodyContent?: string): string {
    const values = (node.args || []).map((argument) => this.#value(argument));
    const [head, ...body] = (this.#macros.get(node.id as string) ?? []) as [Node?, ...Part[]];
    if (head) {
      const bindings = (head.args || []).map(({ id }, index) => [id as string, values[index]] as const);
      return this.#call(body, [...bindings, ["bodyContent", bodyContent]]);
    }
    if (node.id === "evaluate") return this.#evaluateText(toText(values[0]));
    if (node.id === "stop") {
      this.#leaving = "stop";
      return "";
    }
    if (node.id !== "parse" && node.id !== "include") return sourceText(node);
    const texts = values.map(toText).map((name) => {
      const template = this.#options.find(name);
      if (!template) throw this.#error(`#${node.id} names ${name}, which no bundle holds`);
      return node.id === "parse" ? this.#template(template) : template.text;
    });
    return texts.join("");
  }

  #assign(target: Node, expression: Node): void {
    const value = this.#value(expression);
    if (value === undefined && this.#options.dialect === 1) return;
    const last = target.path?.at(-1);
    if (!last) {
      this.#options.variables.set(target.id as string, value);
      return;
    }
    const owner = this.#value({ ...target, path: target.path?.slice(0, -1) });
    if (!(owner instanceof Map))
      throw this.#error(`jarsmith cannot set ${sourceText(target)}, which is not in a map`, "a Velocity #set");
    owner.set(this.#key(last), value);
  }

  #key(step: Node): Value {
    return step.type === "index" ? this.#value(step.id as unknown as Node) : step.id;
  }

  #isTrue(node: Node): boolean {
    const value = this.#value(node);
    if (value === undefined || typeof value === "boolean") return value === true;
    if (this.#options.dialect === 1) return node.type === "references";
    return value !== 0 && property(value instanceof Map ? [...value.keys()] : value, "empty") !== true;
  }

  #value(node: Node): Value {
    switch (node.type) {
      case "references":
        return this.#reference(node);
      case "math":
        return this.#operation(node.operator as string, ...(node.expression as [Node, Node]));
      case "string":
        return node.isEval && /[$#]/.test(String(node.value))
          ? this.#evaluateText(String(node.value))
          : `${node.value}`;
      case "integer":
      case "decimal":
        return Number(node.value);
      case "bool":
        return node.value === "null" ? undefined : node.value === "true";
      case "array":
        return node.isRange ? this.#range(node) : (node.value as Node[]).map((item) => this.#value(item));
      case "map":
        return new Map(Object.entries(node.value ?? {}).map(([key, item]) => [key, this.#value(item as Node)]));
      default:
        return undefined;
    }
  }

  #range(node: Node): number[] {
    const ends = (node.value as (Node | string)[]).map((end) =>
      Number(typeof end === "object" ? this.#value(end) : end),
    );
    const [from = 0, to = 0] = ends;
    const length = Math.abs(to - from) + 1 || 0;
    this.#spend(length);
    return Array.from({ length }, (_, index) => from + (to < from ? -index : index));
  }

  #reference(node: Node): Value {
    const definition = this.#definitions.get(node.id as string);
    let value = definition ? this.#call(definition, []) : this.#options.variables.get(node.id as string);
    for (const step of node.path ?? []) {
      if (value === undefined || step.type === "content") break;
      if (step.type === "property") {
        value = property(value, step.id as string);
        continue;
      }
      const name = step.type === "index" ? "get" : (step.id as string);
      const call = method(value, name);
      if (!call && step.type === "index") return undefined;
      if (!call)
        throw this.#error(
          `jarsmith does not know the Java method ${name} in ${sourceText(node)}`,
          `Java method ${name} in a template`,
        );
      const [first, second] = step.type === "index" ? [this.#key(step)] : (step.args || []).map(this.#value, this);
      value = call(first, second);
    }
    return value;
  }

  #operation(operator: string, leftNode: Node, rightNode: Node): Value {
    if (operator === "not") return !this.#isTrue(leftNode);
    if (operator === "&&") return this.#isTrue(leftNode) && this.#isTrue(rightNode);
    if (operator === "||") return this.#isTrue(leftNode) || this.#isTrue(rightNode);
    const left = this.#value(leftNode);
    if (operator === "parenthesis") return left;
    if (operator === "minus") return -Number(left);
    const right = this.#value(rightNode);
    if (operator === "==" || operator === "!=") return areEqual(left, right) === (operator === "==");
    if (typeof left === "number" && typeof right === "number") return ARITHMETIC[operator]?.(left, right);
    if (operator !== "+" || (typeof left !== "string" && typeof right !== "string")) return undefined;
    const text = toText(left ?? sourceText(leftNode)) + toText(right ?? sourceText(rightNode));
    this.#spend(0, text.length);
    return text;
  }
}

/** A block cut at its `#elseif` and `#else`: each directive with the parts that follow it. */
function branches(block: readonly Part[]): [Node, Part[]][] {
  const result: [Node, Part[]][] = [];
  for (const part of block) {
    const { type } = part as Node;
    if (result.length === 0 || type === "else" || type === "elseif") result.push([part as Node, []]);
    else result.at(-1)?.[1].push(part);
  }
  return result;
}
