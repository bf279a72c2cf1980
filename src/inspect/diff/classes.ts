import { decodeModifiedUtf8 } from "../../kernel/modified-utf8.ts";
import { ConstantPool, NOT_A_CLASS } from "../../kernel/portable/constant-pool.ts";
import type { Cursor } from "../../kernel/portable/cursor.ts";
import { AttributeReader } from "./class-attributes.ts";
import { ClassConstants, Numbering } from "./class-constants.ts";

const STATIC = 0x0008;
const SYNTHETIC = 0x1000;

/** A class as its parts, each under a name for people. Equal parts have equal numbers. */
type CanonicalClass = Map<string, readonly number[]>;

function readAttributeNames(pool: ConstantPool, input: Cursor, visit?: (name: string, body: Cursor) => void): void {
  for (let left = input.big(2); left > 0; left--) {
    const name = input.big(2);
    const body = input.section(input.big(4));
    visit?.(pool.text(name), body);
  }
}

/** The bootstrap methods stand last in the file, and the code before them needs them. */
function readConstants(pool: ConstantPool, numbering: Numbering): ClassConstants {
  const constants = new ClassConstants(pool, numbering);
  const input = pool.cursor(pool.end + 6);
  input.skip(input.big(2) * 2);
  for (let tables = 2; tables > 0; tables--) {
    for (let left = input.big(2); left > 0; left--) {
      input.skip(6);
      readAttributeNames(pool, input);
    }
  }
  readAttributeNames(pool, input, (name, body) => name === "BootstrapMethods" && constants.readBootstrapMethods(body));
  return constants;
}

function canonicalClass(bytes: Buffer, numbering: Numbering): CanonicalClass {
  const pool = new ConstantPool(bytes);
  const constants = readConstants(pool, numbering);
  const reader = new AttributeReader(constants);
  const parts: CanonicalClass = new Map([["the class file version", [bytes.readUInt32BE(4)]]]);
  const add = (name: string, numbers: readonly number[]): void => {
    if (parts.has(name)) throw new Error(`${NOT_A_CLASS}: it declares a member twice`);
    parts.set(name, numbers);
  };
  const addDeclaration = (subject: string, flags: number, attributes: Map<string, number[]>): void => {
    // Before Java 5 this flag was an attribute, and ASM writes whichever suits the version.
    add(`the modifiers of ${subject}`, [attributes.delete("Synthetic") ? flags | SYNTHETIC : flags]);
    for (const [name, numbers] of attributes) add(`${name} of ${subject}`, numbers);
  };

  const input = pool.cursor(pool.end);
  const [classFlags, self] = [input.big(2), input.big(2)];
  const owner = pool.className(self);
  add("the name", [constants.of(self)]);
  add("the superclass", [constants.of(input.big(2))]);
  add(
    "the interfaces",
    Array.from({ length: input.big(2) }, () => constants.of(input.big(2))),
  );
  for (const kind of ["field", "method"]) {
    const members: number[] = [];
    for (let left = input.big(2); left > 0; left--) {
      const [flags, name, descriptor] = [input.big(2), pool.text(input.big(2)), pool.text(input.big(2))];
      const method = kind === "method" ? { owner, name, descriptor, isStatic: (flags & STATIC) !== 0 } : undefined;
      members.push(numbering.of(`'${name}`), numbering.of(`'${descriptor}`));
      addDeclaration(`${kind} ${name}${method ? "" : " "}${descriptor}`, flags, reader.read(input, method));
    }
    add(`the list of ${kind}s`, members);
  }
  addDeclaration("the class", classFlags, reader.read(input));
  if (input.remaining > 0) throw new Error(`${NOT_A_CLASS}: more bytes follow its end`);
  return parts;
}

/**
 * The parts in which two classes differ, apart from the layout of the constant pool and what follows from it.
 * Undefined if either cannot be read, so that a damaged class never passes for an equal one.
 */
export function classDifferences(left: Buffer, right: Buffer): string[] | undefined {
  const numbering = new Numbering();
  let a: CanonicalClass;
  let b: CanonicalClass;
  try {
    [a, b] = [canonicalClass(left, numbering), canonicalClass(right, numbering)];
  } catch {
    return undefined;
  }
  const changed: string[] = [];
  for (const [name, numbers] of a) {
    const others = b.get(name);
    if (others?.length !== numbers.length || numbers.some((number, at) => number !== others[at])) changed.push(name);
  }
  for (const name of b.keys()) if (!a.has(name)) changed.push(name);
  return changed.map(decodeModifiedUtf8);
}
