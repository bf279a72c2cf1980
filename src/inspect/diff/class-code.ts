import { operandBytes } from "../../kernel/portable/bytecode.ts";
import { CLASS_OVERRUN, NOT_A_CLASS } from "../../kernel/portable/constant-pool.ts";
import { Cursor } from "../../kernel/portable/cursor.ts";
import type { ClassConstants } from "./class-constants.ts";

const Opcode = {
  ldc: 18,
  ldcWide: 19,
  load: 21,
  shortLoad: 26,
  store: 54,
  shortStore: 59,
  iinc: 132,
  goto: 167,
  tableSwitch: 170,
  lookupSwitch: 171,
  wide: 196,
  gotoWide: 200,
  last: 201,
} as const;
const Type = { integer: 1, float: 2, double: 3, long: 4, uninitializedThis: 6, object: 7, uninitialized: 8 } as const;
const PRIMITIVES: Readonly<Record<string, number>> = { F: Type.float, D: Type.double, J: Type.long };
const OPERAND_BYTES = Array.from({ length: Opcode.last + 1 }, (_, opcode) => operandBytes(opcode));

export interface Method {
  readonly owner: string;
  readonly name: string;
  readonly descriptor: string;
  readonly isStatic: boolean;
}

function takesConstant(opcode: number): boolean {
  return opcode === 20 || (opcode >= 178 && opcode <= 187) || [189, 192, 193, 197].includes(opcode);
}

function isJump(opcode: number): boolean {
  return (opcode >= 153 && opcode <= 168) || opcode === 198 || opcode === 199;
}

/** A verification type (JVMS 4.7.4) as one number. */
function frameType(kind: number, detail = 0): number {
  return detail * 16 + kind;
}

/** One method's instructions (JVMS 6.5), each in one spelling, with places counted in instructions, not bytes. */
export class MethodCode {
  readonly instructions: number[] = [];
  readonly #constants: ClassConstants;
  readonly #method: Method;
  /** By byte offset: the count of instructions up to the one that starts there, or 0 inside one. */
  readonly #places: Uint32Array;
  readonly #jumps: number[] = [];

  constructor(code: Buffer, constants: ClassConstants, method: Method) {
    this.#constants = constants;
    this.#method = method;
    this.#places = new Uint32Array(code.length + 1);
    const input = new Cursor(code, CLASS_OVERRUN);
    let count = 1;
    for (; input.remaining > 0; count++) {
      this.#places[input.position] = count;
      this.#instruction(input);
    }
    this.#places[code.length] = count;
    for (const at of this.#jumps) this.instructions[at] = this.place(this.instructions[at] as number);
  }

  place(offset: number): number {
    const place = this.#places[offset];
    if (!place) throw new Error(`${NOT_A_CLASS}: it points into the middle of an instruction`);
    return place;
  }

  /** Adds a StackMapTable with every frame spelled out, since one frame has several compressed forms. */
  addFrames(input: Cursor, out: number[]): void {
    const types = (count: number): number[] => {
      const read: number[] = [];
      while (read.length < count) read.push(this.#type(input));
      return read;
    };
    let locals = this.#parameters();
    let offset = -1;
    for (let left = input.big(2); left > 0; left--) {
      const kind = input.big(1);
      offset += 1 + (kind < 128 ? kind % 64 : input.big(2));
      const isReserved = kind >= 128 && kind < 247;
      const chopped = kind >= 248 && kind < 251 ? 251 - kind : 0;
      if (isReserved || chopped > locals.length) throw new Error(`${NOT_A_CLASS}: it has an impossible frame`);
      locals.length -= chopped;
      if (kind === 255) locals = types(input.big(2));
      else if (kind > 251) locals.push(...types(kind - 251));
      const stack = types(kind === 255 ? input.big(2) : (kind >= 64 && kind < 128) || kind === 247 ? 1 : 0);
      out.push(this.place(offset), this.#constants.numbering.of(`frame ${locals};${stack}`));
    }
  }

  #type(input: Cursor): number {
    const kind = input.big(1);
    if (kind > Type.uninitialized) throw new Error(`${NOT_A_CLASS}: it has an impossible frame`);
    if (kind === Type.object) return frameType(kind, this.#constants.of(input.big(2)));
    return frameType(kind, kind === Type.uninitialized ? this.place(input.big(2)) : 0);
  }

  #parameters(): number[] {
    const { owner, name, descriptor, isStatic } = this.#method;
    const object = (type: string): number => frameType(Type.object, this.#constants.ofClass(type));
    const locals = isStatic ? [] : [name === "<init>" ? frameType(Type.uninitializedThis) : object(owner)];
    for (const type of descriptor.slice(1).match(/\[*(?:L[^;]*;|[A-Z])|\)/g) ?? []) {
      if (type === ")") break;
      if (type.length === 1) locals.push(frameType(PRIMITIVES[type] ?? Type.integer));
      else locals.push(object(type.startsWith("L") ? type.slice(1, -1) : type));
    }
    return locals;
  }

  #jump(target: number): void {
    this.#jumps.push(this.instructions.push(target) - 1);
  }

  #instruction(input: Cursor): void {
    const out = this.instructions;
    const start = input.position;
    const opcode = input.big(1);
    const operands = OPERAND_BYTES[opcode];
    if (operands === undefined) throw new Error(`${NOT_A_CLASS}: it has an unknown instruction`);
    if (opcode >= Opcode.shortLoad && opcode < Opcode.shortLoad + 20) {
      out.push(Opcode.load + ((opcode - Opcode.shortLoad) >> 2), (opcode - Opcode.shortLoad) & 3);
    } else if (opcode >= Opcode.shortStore && opcode < Opcode.shortStore + 20) {
      out.push(Opcode.store + ((opcode - Opcode.shortStore) >> 2), (opcode - Opcode.shortStore) & 3);
    } else if (opcode === Opcode.ldc || opcode === Opcode.ldcWide) {
      out.push(Opcode.ldc, this.#constants.of(input.big(opcode === Opcode.ldc ? 1 : 2)));
    } else if (opcode === Opcode.iinc) {
      out.push(opcode, input.big(1), (input.big(1) << 24) >> 24);
    } else if (opcode === Opcode.wide) {
      this.#wide(input);
    } else if (isJump(opcode)) {
      out.push(opcode);
      this.#jump(start + ((input.big(2) << 16) >> 16));
    } else if (opcode >= Opcode.gotoWide) {
      out.push(opcode - Opcode.gotoWide + Opcode.goto);
      this.#jump(start + (input.big(4) | 0));
    } else if (opcode === Opcode.tableSwitch || opcode === Opcode.lookupSwitch) {
      this.#switch(input, opcode, start);
    } else {
      out.push(opcode);
      if (operands > 1 && takesConstant(opcode)) out.push(this.#constants.of(input.big(2)));
      while (input.position <= start + operands) out.push(input.big(1));
    }
  }

  #wide(input: Cursor): void {
    const opcode = input.big(1);
    const isLocal = (opcode >= 21 && opcode <= 25) || (opcode >= 54 && opcode <= 58) || opcode === 169;
    if (!isLocal && opcode !== Opcode.iinc) throw new Error(`${NOT_A_CLASS}: it has an unknown instruction`);
    this.instructions.push(opcode, input.big(2));
    if (!isLocal) this.instructions.push((input.big(2) << 16) >> 16);
  }

  #switch(input: Cursor, opcode: number, start: number): void {
    const out = this.instructions;
    input.skip((4 - (input.position % 4)) % 4);
    out.push(opcode);
    this.#jump(start + (input.big(4) | 0));
    const first = input.big(4);
    const count = opcode === Opcode.tableSwitch ? ((input.big(4) - first) >>> 0) + 1 : first;
    out.push(first, count);
    for (let left = count; left > 0; left--) {
      if (opcode === Opcode.lookupSwitch) out.push(input.big(4));
      this.#jump(start + (input.big(4) | 0));
    }
  }
}
