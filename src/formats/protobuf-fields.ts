// The wire format of Protocol Buffers, without a schema. Malformed input throws a RangeError.

/** `value` is the field's bytes as stored, without the tag and without a length. */
export interface Field {
  readonly number: number;
  readonly wireType: number;
  readonly value: Buffer;
}

const VARINT = 0;
const LENGTH_DELIMITED = 2;
const FIXED_SIZES: Readonly<Record<number, number>> = { 1: 8, 5: 4 };

function readVarint(bytes: Buffer, start: number): [value: number, end: number] {
  let value = 0;
  for (let at = start; ; at++) {
    const byte = bytes.readUInt8(at);
    value += (byte & 0x7f) * 128 ** (at - start);
    if (byte < 0x80) return [value, at + 1];
  }
}

export function readVarints(bytes: Buffer): number[] {
  const values: number[] = [];
  for (let at = 0; at < bytes.length; ) [values[values.length], at] = readVarint(bytes, at);
  return values;
}

export function writeVarints(values: readonly number[]): Buffer {
  const bytes: number[] = [];
  for (let value of values) {
    for (; value >= 0x80; value >>>= 7) bytes.push(0x80 | (value & 0x7f));
    bytes.push(value);
  }
  return Buffer.from(bytes);
}

export function readFields(bytes: Buffer): Field[] {
  const fields: Field[] = [];
  for (let at = 0; at < bytes.length; ) {
    let [tag, start] = readVarint(bytes, at);
    const wireType = tag & 7;
    let length = FIXED_SIZES[wireType];
    if (wireType === VARINT) length = readVarint(bytes, start)[1] - start;
    if (wireType === LENGTH_DELIMITED) [length, start] = readVarint(bytes, start);
    at = start + (length ?? Number.NaN);
    if (!(at <= bytes.length)) throw new RangeError("Malformed protobuf field");
    fields.push({ number: tag >>> 3, wireType, value: bytes.subarray(start, at) });
  }
  return fields;
}

export function writeFields(fields: readonly Field[]): Buffer {
  return Buffer.concat(
    fields.flatMap(({ number, wireType, value }) => {
      const tag = number * 8 + wireType;
      return [writeVarints(wireType === LENGTH_DELIMITED ? [tag, value.length] : [tag]), value];
    }),
  );
}
