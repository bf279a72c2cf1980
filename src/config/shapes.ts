// The building blocks of a schema, and the check that turns what it finds into messages.
import * as v from "valibot";
import { throwAll } from "../build/failure.ts";
import { nearest } from "../diagnostics/nearest.ts";
import type { Key, Place } from "./place.ts";

export type Shape<T> = v.GenericSchema<T>;

/** A shape for each key of `T` and for no other, so that the compiler keeps a schema and its type in step. */
type Fields<T> = { readonly [K in keyof Required<T>]: Shape<T[K]> };

const MOST_PROBLEMS = 20;

function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

/** Only the kind, since a value may be a secret. */
function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

// A message is the problem, and on a second line the fix.
function expecting(wanted: string): (issue: v.BaseIssue<unknown>) => string {
  return ({ input }) => `expected ${wanted}, not ${kindOf(input)}`;
}

function suggestion(word: string, known: readonly string[], noun: string): string {
  const close = nearest(word, known) ?? known.find((name) => word.length > 2 && name.startsWith(word));
  return close ? `Did you mean "${close}"?` : `The ${noun} here are ${known.join(", ")}.`;
}

export const anyText = v.string(expecting("a string"));
export const text = v.pipe(anyText, v.minLength(1, "expected some text, not an empty string"));
export const flag = v.boolean(expecting("true or false"));

export function matching(pattern: RegExp, wanted: string): Shape<string> {
  return v.pipe(v.string(expecting(wanted)), v.regex(pattern, `expected ${wanted}`));
}

export function integer(least: number, most: number): Shape<number> {
  const message = `expected a whole number from ${least} to ${most}`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(least, message), v.maxValue(most, message));
}

export function oneOf<const T extends string>(...words: readonly T[]): Shape<T> {
  return v.picklist(words, ({ input }) =>
    typeof input === "string"
      ? `unknown value "${input}"\n${suggestion(input, words, "values")}`
      : `expected one of ${words.join(", ")}, not ${kindOf(input)}`,
  );
}

/** What JSON cannot hold, such as a function. */
export function code<T>(wanted: string, test: (value: unknown) => boolean): Shape<T> {
  return v.custom<T>(test, expecting(wanted));
}

export function callback<T>(): Shape<T> {
  return code("a function", (value) => typeof value === "function");
}

export function list<T>(item: Shape<T>, least = 0): Shape<readonly T[]> {
  const items = v.array(item, expecting("a list"));
  return least === 0 ? items : v.pipe(items, v.minLength(least, "expected at least one item"));
}

/** Chooses a shape by looking at the value. With no value, as when it becomes a JSON Schema, it is `whole`. */
function chosen<T>(whole: v.GenericSchema, choose: (value: unknown) => v.GenericSchema | undefined): Shape<T> {
  return v.lazy((value) => (value === undefined ? whole : (choose(value) ?? whole))) as Shape<T>;
}

const notAnObject = v.never(expecting("an object"));

/** `title` is the interface in types.ts whose comments describe the keys. */
export function block<T>(fields: Fields<T>, title?: string): Shape<T> {
  const known = Object.keys(fields).filter((key) => key !== "$schema");
  const object = v.strictObject(fields as v.ObjectEntries, ({ path }) => (path ? "missing" : "expected an object"));
  const titled = title === undefined ? object : v.pipe(object, v.title(title));
  return chosen(titled, (value) => {
    if (!isRecord(value)) return notAnObject;
    const unknown = Object.keys(value).filter((key) => !Object.hasOwn(fields, key));
    if (unknown.length === 0) return object;
    // A misspelt key is reported once, not also as missing.
    const refusals = unknown.map((key) => [key, v.never(`unknown key\n${suggestion(key, known, "keys")}`)]);
    return v.object(Object.fromEntries(refusals));
  });
}

/** Checks every key, where valibot's record would skip `constructor` and `__proto__`. */
export function dictionary<T>(item: Shape<T>): Shape<Readonly<Record<string, T>>> {
  return chosen(v.record(v.string(), item, expecting("an object")), (value) =>
    isRecord(value) ? v.object(Object.fromEntries(Object.keys(value).map((key) => [key, item]))) : notAnObject,
  );
}

type Option<T> = readonly [applies: (value: unknown) => boolean, shape: Shape<T>];

export const is = {
  text: (value: unknown): boolean => typeof value === "string",
  flag: (value: unknown): boolean => typeof value === "boolean",
  number: (value: unknown): boolean => typeof value === "number",
  callback: (value: unknown): boolean => typeof value === "function",
  list: Array.isArray,
  record: isRecord,
  holding:
    (key: string) =>
    (value: unknown): boolean =>
      isRecord(value) && key in value,
};

/** A union whose errors are those of the one option that the value was meant as. */
export function either<T>(wanted: string, ...options: readonly Option<T>[]): Shape<T> {
  const shapes = options.map(([, shape]) => shape);
  const refusal = v.never(expecting(wanted));
  return chosen(v.union(shapes, expecting(wanted)), (value) => options.find(([fits]) => fits(value))?.[1] ?? refusal);
}

/** The members of a union that a `type` tells apart, each without it. */
type Variants<T extends { type: string }> = {
  readonly [Type in T["type"]]: Fields<Omit<T & { type: Type }, "type">>;
};

export function byType<T extends { type: string }>(variants: Variants<T>): Shape<T> {
  const types = Object.keys(variants) as T["type"][];
  const shapes = new Map(types.map((type) => [type, block<object>({ type: oneOf(type), ...variants[type] })]));
  const unknown = v.object({ type: oneOf(...types) }, "missing");
  return chosen(v.union([...shapes.values()]), (value) => shapes.get((value as T).type) ?? unknown);
}

/** Throws an error for each thing that is wrong with `value`. */
export function check<T>(shape: Shape<T>, value: unknown, place: Place): T {
  const issues = v.safeParse(shape, value).issues ?? [];
  const errors = issues.slice(0, MOST_PROBLEMS).map(({ message, path = [] }) => {
    const keys = path.map(({ key }) => key as Key);
    const [problem = "", fix] = message.split(/\n(?=.*$)/);
    if (problem === "missing") return place.at(...keys.slice(0, -1)).error(`"${keys.at(-1)}" is missing`);
    return place.at(...keys).error(problem, fix, problem === "unknown key" ? "config-key-unknown" : undefined);
  });
  throwAll(errors);
  return value as T;
}
