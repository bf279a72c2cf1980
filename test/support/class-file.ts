const u2 = (value: number) => [value >> 8, value & 0xff];
const u4 = (value: number) => [...u2(value >>> 16), ...u2(value & 0xffff)];

export interface ClassSpec {
  name: string;
  /** Each is a field's name, descriptor and constant value. Equal texts share one constant, as with javac. */
  fields?: [name: string, descriptor: string, value?: string][];
  signature?: string;
  /** The type of an annotation, and the text of its element `bytes`, one character a byte. */
  annotation?: [type: string, bytes: string];
  version?: number;
}

/** A small class file, for shapes that javac will not write. */
export function classFile({ name, fields = [], signature, annotation, version = 61 }: ClassSpec) {
  const pool = new Map<string, { index: number; bytes: number[] }>();
  const constant = (key: string, bytes: number[]) => {
    if (!pool.has(key)) pool.set(key, { index: pool.size + 1, bytes });
    return u2(pool.get(key)?.index as number);
  };
  const text = (value: string, encoding: BufferEncoding = "utf8") =>
    constant(`text ${value}`, [1, ...u2(Buffer.byteLength(value, encoding)), ...Buffer.from(value, encoding)]);
  const pointer = (tag: number, value: string) => constant(`${tag} ${value}`, [tag, ...text(value)]);
  const attribute = (kind: string, body: number[]) => [...text(kind), ...u4(body.length), ...body];
  const list = (items: (number[] | false | undefined | "")[]) => {
    const present = items.filter((item) => Array.isArray(item));
    return [...u2(present.length), ...present.flat()];
  };
  const body = [
    ...[...u2(0x21), ...pointer(7, name), ...pointer(7, "java/lang/Object"), ...list([])],
    ...list(
      fields.map(([field, descriptor, value]) => [
        ...[...u2(0x19), ...text(field), ...text(descriptor)],
        ...list([value !== undefined && attribute("ConstantValue", pointer(8, value))]),
      ]),
    ),
    ...list([]),
    ...list([
      signature && attribute("Signature", text(signature)),
      annotation && attribute("ScalaSig", [5, 0, 0]),
      annotation &&
        attribute(
          "RuntimeVisibleAnnotations",
          list([[...text(annotation[0]), ...list([[...text("bytes"), 0x73, ...text(annotation[1], "latin1")]])]]),
        ),
    ]),
  ];
  const constants = [...pool.values()].flatMap(({ bytes }) => bytes);
  return Buffer.from([...u4(0xcafebabe), ...u4(version), ...u2(pool.size + 1), ...constants, ...body]);
}
