import { addFrameClasses, addLoadedConstants } from "./bytecode.ts";
import { type ConstantPool, NOT_A_CLASS, Tag } from "./constant-pool.ts";
import type { Cursor } from "./cursor.ts";

const DEEPEST_NESTING = 256;

/** What a text of the pool stands for in one place. native/classfile/uses.h describes each. */
export type UseKind =
  "plain" | "className" | "signature" | "constant" | "lambdaSymbol" | "kotlinSymbol" | "sourceFile" | "innerName";

export interface Use {
  readonly position: number;
  readonly index: number;
  readonly kind: UseKind;
}

export interface ScalaAnnotation {
  readonly attributeLengthPosition: number;
  readonly typePosition: number;
  readonly valueStart: number;
  readonly valueEnd: number;
  readonly isLong: boolean;
  readonly chunks: readonly number[];
}

function repeat(count: number, item: () => void): void {
  for (let left = count; left > 0; left--) item();
}

function checkDepth(depth: number): void {
  if (depth > DEEPEST_NESTING) throw new Error(`${NOT_A_CLASS}: it is nested too deeply`);
}

/** JVMS 4.7.20.1 and 4.7.20.2. */
function skipTypeTarget(input: Cursor): void {
  const target = input.big(1);
  if (target <= 0x01 || target === 0x16) input.skip(1);
  else if (target === 0x40 || target === 0x41) input.skip(input.big(2) * 6);
  else if (target >= 0x47) input.skip(3);
  else if (target < 0x13 || target > 0x15) input.skip(2);
  input.skip(input.big(1) * 2);
}

/** Every reference to a text in a whole class (JVMS 4). Unknown attributes are skipped. */
export class ClassUses {
  readonly uses: Use[] = [];
  /** With `listConstants`: what the class names or loads, among them its classes. */
  readonly constants = new Set<number>();
  scala: ScalaAnnotation | undefined;
  isKotlin = false;

  readonly #pool: ConstantPool;
  readonly #options: { readonly metadata?: boolean; readonly listConstants?: boolean };
  readonly #lambdaStrings = new Set<number>();
  #inLambdaFactory = false;
  #attributeLengthPosition = 0;

  constructor(pool: ConstantPool, options: { metadata?: boolean; listConstants?: boolean }) {
    this.#pool = pool;
    this.#options = options;
    const input = pool.cursor(pool.end + 2);
    this.#classes(input, 2);
    this.#classes(input, input.big(2));
    repeat(2, () =>
      repeat(input.big(2), () => {
        input.skip(2);
        this.#member(input, 0);
      }),
    );
    this.#attributes(input, 0);
    // Last, because the methods tell which strings belong to lambdas.
    for (let index = 1; index < pool.offsets.length; index++) this.#poolEntry(index);
  }

  #text(input: Cursor, kind: UseKind): string {
    const { position } = input;
    const index = input.big(2);
    if (index === 0) return "";
    this.uses.push({ position, index, kind });
    return this.#pool.text(index);
  }

  #classes(input: Cursor, count: number): void {
    repeat(count, () => this.constants.add(input.big(2)));
  }

  #poolEntry(index: number): void {
    const tag = this.#pool.tag(index);
    if (tag === Tag.utf8 || tag === Tag.none) return;
    const input = this.#pool.cursor(this.#pool.offsets[index] as number);
    if (tag >= Tag.fieldref && tag <= Tag.interfaceMethodref) this.#classes(input, 1);
    if (tag === Tag.class) this.#text(input, "className");
    if (tag === Tag.nameAndType || tag === Tag.module || tag === Tag.package) this.#text(input, "plain");
    if (tag === Tag.nameAndType || tag === Tag.methodType) this.#text(input, "signature");
    if (tag === Tag.string) this.#text(input, this.#lambdaStrings.has(index) ? "lambdaSymbol" : "constant");
  }

  #member(input: Cursor, depth: number): void {
    this.#inLambdaFactory = this.#text(input, "plain") === "$deserializeLambda$" && this.#options.metadata === true;
    this.#text(input, "signature");
    this.#attributes(input, depth + 1);
  }

  #attributes(input: Cursor, depth: number): void {
    checkDepth(depth);
    repeat(input.big(2), () => {
      const name = this.#text(input, "plain");
      this.#attributeLengthPosition = input.position;
      const body = input.section(input.big(4));
      this.#attribute(name, body, depth);
      this.#annotationAttribute(name, body, depth);
      if (this.#options.listConstants) this.#constantsAttribute(name, body);
    });
  }

  #attribute(name: string, input: Cursor, depth: number): void {
    if (name === "Code") this.#code(input, depth);
    else if (name === "Signature") this.#text(input, "signature");
    else if (name === "SourceFile") this.#text(input, "sourceFile");
    else if (name === "Record") repeat(input.big(2), () => this.#member(input, depth));
    else if (name === "MethodParameters") repeat(input.big(1), () => this.#text(input.section(4), "plain"));
    else if (name === "InnerClasses") {
      repeat(input.big(2), () => {
        this.#classes(input, 2);
        this.#text(input.section(4), "innerName");
      });
    } else if (name === "LocalVariableTable" || name === "LocalVariableTypeTable") {
      repeat(input.big(2), () => {
        input.skip(4);
        this.#text(input, "plain");
        this.#text(input.section(4), "signature");
      });
    }
  }

  /** The attributes that refer to classes but to no text. */
  #constantsAttribute(name: string, input: Cursor): void {
    if (["Exceptions", "NestMembers", "PermittedSubclasses"].includes(name)) this.#classes(input, input.big(2));
    else if (name === "NestHost" || name === "EnclosingMethod") this.#classes(input, 1);
    else if (name === "StackMapTable") addFrameClasses(input, this.constants);
    else if (name === "BootstrapMethods") {
      repeat(input.big(2), () => {
        input.skip(2);
        this.#classes(input, input.big(2));
      });
    }
  }

  #code(input: Cursor, depth: number): void {
    input.skip(4);
    const code = input.take(input.big(4));
    if (this.#inLambdaFactory) addLoadedConstants(code, this.#lambdaStrings);
    if (this.#options.listConstants) addLoadedConstants(code, this.constants);
    repeat(input.big(2), () => {
      input.skip(6);
      this.#classes(input, 1);
    });
    this.#attributes(input, depth + 1);
  }

  #annotationAttribute(name: string, input: Cursor, depth: number): void {
    const annotations = (): void => repeat(input.big(2), () => this.#annotation(input, depth));
    const place = /^Runtime(?:V|Inv)isible(|Parameter|Type)Annotations$/.exec(name)?.[1];
    if (name === "AnnotationDefault") this.#elementValue(input, "constant", depth);
    else if (place === "") annotations();
    else if (place === "Parameter") repeat(input.big(1), annotations);
    else if (place === "Type") {
      repeat(input.big(2), () => {
        skipTypeTarget(input);
        this.#annotation(input, depth + 1);
      });
    }
  }

  #annotation(input: Cursor, depth: number): void {
    const typePosition = input.position;
    const type = this.#text(input, "signature");
    const ofClass = this.#options.metadata === true && depth === 0;
    const isKotlin = ofClass && type.endsWith("kotlin/Metadata;");
    const isLong = type.endsWith("scala/reflect/ScalaLongSignature;");
    const isScala = ofClass && (isLong || type.endsWith("scala/reflect/ScalaSignature;"));
    this.isKotlin ||= isKotlin;
    repeat(input.big(2), () => {
      const element = this.#text(input, "plain");
      if (isScala && element === "bytes") this.#scalaBytes(input, typePosition, isLong);
      else this.#elementValue(input, isKotlin && element === "d2" ? "kotlinSymbol" : "constant", depth + 1);
    });
  }

  #scalaBytes(input: Cursor, typePosition: number, isLong: boolean): void {
    const [valueStart, first] = [input.position, this.uses.length];
    this.#elementValue(input, "plain", 1);
    const chunks = this.uses.slice(first).map((use) => use.index);
    const attributeLengthPosition = this.#attributeLengthPosition;
    this.scala = { attributeLengthPosition, typePosition, valueStart, valueEnd: input.position, isLong, chunks };
  }

  /** JVMS 4.7.16.1. */
  #elementValue(input: Cursor, stringKind: UseKind, depth: number): void {
    checkDepth(depth);
    const tag = String.fromCharCode(input.big(1));
    if (tag === "s") this.#text(input, stringKind);
    else if (tag === "c" || tag === "e") this.#text(input, "signature");
    else if (tag === "@") this.#annotation(input, depth + 1);
    else if (tag === "[") repeat(input.big(2), () => this.#elementValue(input, stringKind, depth + 1));
    else input.skip(2);
    if (tag === "e") this.#text(input, "plain");
  }
}
