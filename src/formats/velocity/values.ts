import { javaRegExp, javaReplacement } from "../java-regexp.ts";

/** An object of the Java model: properties by their lower-case-first names, and its `toString`. */
export class Bean {
  readonly text: string;
  readonly get: (name: string) => Value;

  constructor(text: string, get: (name: string) => Value) {
    this.text = text;
    this.get = get;
  }
}

/** All that a template can reach. Undefined is Java's null. */
export type Value = undefined | string | number | boolean | Value[] | Map<Value, Value> | Bean;

export function beanOf(text: string, fields: Readonly<Record<string, Value>>): Bean {
  return new Bean(text, (name) => (Object.hasOwn(fields, name) ? fields[name] : undefined));
}

export function toText(value: Value): string {
  if (value instanceof Bean) return value.text;
  if (value instanceof Map) return `{${entries(value).map(toText).join(", ")}}`;
  return Array.isArray(value) ? `[${value.map(toText).join(", ")}]` : String(value ?? null);
}

function entries(map: Map<Value, Value>): Bean[] {
  return [...map].map(([key, value]) => beanOf(`${toText(key)}=${toText(value)}`, { key, value }));
}

export function areEqual(left: Value, right: Value): boolean {
  return left === undefined || right === undefined ? left === right : toText(left) === toText(right);
}

type Methods<T> = Readonly<Record<string, (self: T, first: Value, second: Value) => Value>>;

const regex = (source: Value, global = false): RegExp => javaRegExp(toText(source), { global });

function split(text: string, separator: Value): string[] {
  const parts: string[] = [];
  let done = 0;
  for (const { 0: match, index } of text.matchAll(regex(separator, true))) {
    if (index > 0 || match !== "") parts.push(text.slice(done, index));
    done = index + match.length;
  }
  parts.push(text.slice(done));
  while (done > 0 && parts.at(-1) === "") parts.pop();
  return parts;
}

const STRING_METHODS: Methods<string> = {
  length: (text) => text.length,
  isEmpty: (text) => text === "",
  isBlank: (text) => text.trim() === "",
  trim: (text) => text.trim(),
  strip: (text) => text.trim(),
  toLowerCase: (text) => text.toLowerCase(),
  toUpperCase: (text) => text.toUpperCase(),
  charAt: (text, at) => text[Number(at)],
  concat: (text, other) => text + toText(other),
  contains: (text, part) => text.includes(toText(part)),
  startsWith: (text, part) => text.startsWith(toText(part)),
  endsWith: (text, part) => text.endsWith(toText(part)),
  indexOf: (text, part, from) => text.indexOf(toText(part), Number(from ?? 0)),
  lastIndexOf: (text, part) => text.lastIndexOf(toText(part)),
  equalsIgnoreCase: (text, other) => text.toLowerCase() === toText(other).toLowerCase(),
  substring: (text, start, end) => text.slice(Number(start), Number(end ?? text.length)),
  replace: (text, old, replacement) => text.replaceAll(toText(old), () => toText(replacement)),
  replaceAll: (text, source, replacement) => text.replace(regex(source, true), javaReplacement(toText(replacement))),
  replaceFirst: (text, source, replacement) => text.replace(regex(source), javaReplacement(toText(replacement))),
  matches: (text, source) => javaRegExp(toText(source), { whole: true }).test(text),
  split,
};

const LIST_METHODS: Methods<Value[]> = {
  size: (list) => list.length,
  isEmpty: (list) => list.length === 0,
  get: (list, at) => list.at(Number(at)),
  contains: (list, item) => list.some((other) => areEqual(item, other)),
  indexOf: (list, item) => list.findIndex((other) => areEqual(item, other)),
  add: (list, item) => list.push(item) > 0,
  addAll: (list, items) => Array.isArray(items) && list.push(...items) > 0,
};

const MAP_METHODS: Methods<Map<Value, Value>> = {
  size: (map) => map.size,
  isEmpty: (map) => map.size === 0,
  get: (map, key) => map.get(key),
  getProperty: (map, key, fallback) => map.get(key) ?? fallback,
  getOrDefault: (map, key, fallback) => map.get(key) ?? fallback,
  containsKey: (map, key) => map.has(key),
  keySet: (map) => [...map.keys()],
  values: (map) => [...map.values()],
  entrySet: entries,
  put(map, key, value) {
    const old = map.get(key);
    map.set(key, value);
    return old;
  },
};

function lowerFirst(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

export function property(target: Value, name: string): Value {
  if (target instanceof Map) return target.get(name);
  if (target instanceof Bean) return target.get(lowerFirst(name));
  return name === "empty" ? method(target, "isEmpty")?.(undefined, undefined) : undefined;
}

/** The method of that name, if it is one of those known here. */
export function method(target: Value, name: string): ((first: Value, second: Value) => Value) | undefined {
  const pick = <T>(methods: Methods<T>, self: T): ReturnType<typeof method> =>
    Object.hasOwn(methods, name) ? (first, second) => methods[name]?.(self, first, second) : undefined;
  if (name === "toString") return () => toText(target);
  if (name === "equals") return (other) => areEqual(target, other);
  if (typeof target === "string") return pick(STRING_METHODS, target);
  if (Array.isArray(target)) return pick(LIST_METHODS, target);
  if (target instanceof Map) return pick(MAP_METHODS, target);
  const getter = /^(?:get|is)(?=[A-Z])(\w+)$/.exec(name)?.[1] ?? (name === "hasNext" ? name : undefined);
  return target instanceof Bean && getter ? () => target.get(lowerFirst(getter)) : undefined;
}
