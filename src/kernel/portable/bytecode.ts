import { CLASS_OVERRUN, NOT_A_CLASS } from "./constant-pool.ts";
import { Cursor } from "./cursor.ts";

const Opcode = { ldc: 18, iinc: 132, tableSwitch: 170, lookupSwitch: 171, wide: 196, last: 201 } as const;
// ldc_w, new, anewarray, checkcast, instanceof and multianewarray.
const WITH_WIDE_INDEX = [19, 187, 189, 192, 193, 197];

/** Operand bytes as runs of opcodes: first, last, bytes. */
const OPERANDS = [
  [16, 16, 1],
  [17, 17, 2],
  [18, 18, 1],
  [19, 20, 2],
  [21, 25, 1],
  [54, 58, 1],
  [132, 132, 2],
  [153, 168, 2],
  [169, 169, 1],
  [178, 184, 2],
  [185, 186, 4],
  [187, 187, 2],
  [188, 188, 1],
  [189, 189, 2],
  [192, 193, 2],
  [197, 197, 3],
  [198, 199, 2],
  [200, 201, 4],
] as const;

/** 0 for the switches and `wide`, whose length varies. */
export function operandBytes(opcode: number): number {
  return OPERANDS.find(([first, last]) => opcode >= first && opcode <= last)?.[2] ?? 0;
}

function skipSwitch(input: Cursor, isTable: boolean): void {
  input.skip(((4 - (input.position % 4)) % 4) + 4);
  const first = input.big(4);
  input.skip(isTable ? (((input.big(4) - first) >>> 0) + 1) * 4 : first * 8);
}

/** Adds the pool index of each constant that the instructions (JVMS 6.5) load or name as a class. */
export function addLoadedConstants(code: Buffer, indexes: Set<number>): void {
  const input = new Cursor(code, CLASS_OVERRUN);
  while (input.remaining > 0) {
    const opcode = input.big(1);
    if (opcode > Opcode.last) throw new Error(`${NOT_A_CLASS}: it has an unknown instruction`);
    const operands = input.section(operandBytes(opcode));
    if (opcode === Opcode.ldc) indexes.add(operands.big(1));
    else if (WITH_WIDE_INDEX.includes(opcode)) indexes.add(operands.big(2));
    else if (opcode === Opcode.wide) input.skip(input.big(1) === Opcode.iinc ? 4 : 2);
    else if (opcode === Opcode.tableSwitch || opcode === Opcode.lookupSwitch)
      skipSwitch(input, opcode === Opcode.tableSwitch);
  }
}

/** Adds the pool index of each class that a StackMapTable (JVMS 4.7.4) names. */
export function addFrameClasses(table: Cursor, indexes: Set<number>): void {
  const types = (count: number): void => {
    for (let left = count; left > 0; left--) {
      const kind = table.big(1);
      if (kind === 7) indexes.add(table.big(2));
      if (kind === 8) table.skip(2);
    }
  };
  for (let frames = table.big(2); frames > 0; frames--) {
    const kind = table.big(1);
    if (kind >= 247) table.skip(2);
    if ((kind >= 64 && kind < 128) || kind === 247) types(1);
    if (kind >= 252 && kind < 255) types(kind - 251);
    if (kind === 255) {
      types(table.big(2));
      types(table.big(2));
    }
  }
}
