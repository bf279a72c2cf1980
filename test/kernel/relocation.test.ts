import { describe, expect, test } from "vitest";
import type { Relocation } from "../../src/formats/relocator.ts";
import { Correction, type Kernel } from "../../src/kernel/kernel.ts";
import { ClassUses } from "../../src/kernel/portable/class-uses.ts";
import { ConstantPool } from "../../src/kernel/portable/constant-pool.ts";
import { type ClassSpec, classFile } from "../support/class-file.ts";
import { zip } from "../support/files.ts";
import { kernels, relocateJar } from "../support/kernels.ts";

const KIT: Relocation[] = [{ from: "org.kit", to: "app.kit" }];
const STRING = "Ljava/lang/String;";

function relocate(kernel: Kernel, content: ClassSpec | Buffer, relocations = KIT) {
  const result = relocateJar(
    kernel,
    zip({ "A.class": Buffer.isBuffer(content) ? content : classFile(content) }),
    relocations,
  );
  return { ...result, bytes: result.entries.get("A.class") as Buffer };
}

function textsUsedAs(bytes: Buffer, kind: string) {
  const pool = new ConstantPool(bytes);
  const uses = new ClassUses(pool, {}).uses.filter((use) => use.kind === kind);
  return uses.map(({ index }) => Buffer.from(pool.text(index), "latin1").toString());
}

describe.each(kernels)("$name kernel", (kernel) => {
  const constant = (value: string, relocations = KIT) =>
    textsUsedAs(relocate(kernel, { name: "A", fields: [["f", STRING, value]] }, relocations).bytes, "constant")[0];

  test.each([
    ["org.kit.Api", "app.kit.Api"],
    ["org/kit/api.txt", "app/kit/api.txt"],
    ["/org/kit/api.txt", "/app/kit/api.txt"],
    ["[[Lorg.kit.Api;", "[[Lapp.kit.Api;"],
    ["org.kitchen.é", "app.kitchen.é"],
    ["see org.kit.Api", "see org.kit.Api"],
    ["(Lorg/kit/Api;)V", "(Lorg/kit/Api;)V"],
    ["org.kit/mixed", "org.kit/mixed"],
  ])("the string %s becomes %s", (before, after) => expect(constant(before)).toBe(after));

  test("the first rule that applies wins, and includes, excludes and skipStrings narrow a rule", () => {
    const rules = [
      { from: "org.kit.a", to: "first", excludes: ["org.kit.a.open.*"] },
      { from: "org.kit.b", to: "second", skipStrings: true },
      { from: "org", to: "third", includes: ["org.kit.**"] },
    ];
    const values = ["org.kit.a.X", "org.kit.a.open.X", "org.kit.b.X", "org.other.X"];
    expect(values.map((value) => constant(value, rules))).toEqual([
      "first.X",
      "third.kit.a.open.X",
      "third.kit.b.X",
      "org.other.X",
    ]);
  });

  test("a regular expression replaces every match", () => {
    expect(constant("a/v1/b/v22/é", [{ from: "/v(\\d+)", to: "/$1\\$", regex: true }])).toBe("a/1$/b/22$/é");
  });

  test("a text that is both a field's name and a string is split", () => {
    const { bytes } = relocate(kernel, { name: "A", fields: [["kit", STRING, "kit"]] }, [{ from: "kit", to: "a.b" }]);
    expect([textsUsedAs(bytes, "plain")[0], textsUsedAs(bytes, "constant")]).toEqual(["kit", ["a.b"]]);
  });

  test("a signature's type variables and inner names are not taken for classes", () => {
    const signature = "<Lorg:Lorg/kit/A;U::Lorg/kit/B<*>;>Lorg/kit/C<TLorg;[Lorg/kit/D;>.org<+Lorg/kit/E;>;";
    const { bytes } = relocate(kernel, { name: "A", signature }, [{ from: "org", to: "x" }]);
    expect(textsUsedAs(bytes, "signature")).toEqual([
      "<Lorg:Lx/kit/A;U::Lx/kit/B<*>;>Lx/kit/C<TLorg;[Lx/kit/D;>.org<+Lx/kit/E;>;",
    ]);
  });

  test("any version is accepted, and no old name stays in the pool", () => {
    const spec: ClassSpec = { name: "org/kit/A", fields: [["f", "[Lorg/kit/A;"]], version: 999 };
    expect(relocate(kernel, spec).bytes).toEqual(
      classFile({ name: "app/kit/A", fields: [["f", "[Lapp/kit/A;"]], version: 999 }),
    );
  });

  test("a match inside a name is noted", () => {
    const rules = [...KIT, { from: "de", to: "app.de" }];
    const fields: ClassSpec["fields"] = [
      ["a", STRING, "default"],
      ["b", "Lorg/kit/A;"],
    ];
    expect(relocate(kernel, { name: "A", fields }, rules).partialMatches).toEqual(["", "default"]);
  });

  test("a Scala signature that outgrows one constant takes the long form", () => {
    // The term names "org" and "kit", the packages org and org.kit, and one long name to fill the constant.
    const filler = 57_310;
    const length = [0x80 | (filler >> 14), 0x80 | ((filler >> 7) & 0x7f), filler & 0x7f];
    const pickle = [
      5,
      0,
      5,
      1,
      3,
      ...Buffer.from("org"),
      1,
      3,
      ...Buffer.from("kit"),
      10,
      1,
      0,
      10,
      2,
      1,
      2,
      1,
      ...length,
    ];
    const bits = [...pickle, ...Buffer.alloc(filler)]
      .map((byte) => byte.toString(2).padStart(8, "0"))
      .reverse()
      .join("");
    let packed = "";
    for (let end = bits.length; end > 0; end -= 7)
      packed += String.fromCharCode(Number.parseInt(bits.slice(Math.max(0, end - 7), end), 2) + 1);
    const spec: ClassSpec = { name: "A", annotation: ["Lscala/reflect/ScalaSignature;", packed] };
    const { bytes, corrections } = relocate(kernel, spec, [{ from: "org.kit", to: "a.long.way.off.kit" }]);
    expect(corrections).toBe(Correction.scala);
    expect(textsUsedAs(bytes, "signature")).toEqual(["Lscala/reflect/ScalaLongSignature;"]);
    expect(textsUsedAs(bytes, "constant")).toHaveLength(2);
    expect(relocate(kernel, bytes, [{ from: "a.long", to: "b" }]).corrections).toBe(Correction.scala);
  });

  test("what a class file cannot hold is an error", () => {
    const spec: ClassSpec = { name: "A", fields: [["f", STRING, `org.kit.${"x".repeat(65_525)}`]] };
    expect(() => relocate(kernel, spec, [{ from: "org.kit", to: "a.longer.name" }])).toThrow(
      /longer than the 65,535 bytes/,
    );
  });

  test("a pool that ends in half a long is refused", () => {
    const pool = (count: number) => `cafebabe0000003d000${count}05${"00".repeat(8)}`;
    const rest = "00".repeat(14);
    expect(() => relocate(kernel, Buffer.from(pool(2) + rest, "hex"))).toThrow(/lacks its second slot/);
    expect(() => relocate(kernel, Buffer.from(pool(3) + rest, "hex"))).not.toThrow();
  });

  test("every cut of a class is refused", () => {
    const whole = classFile({ name: "org/kit/A", fields: [["f", STRING, "v"]] });
    for (let length = 0; length < whole.length; length++) {
      expect(() => relocate(kernel, whole.subarray(0, length))).toThrow(/not a valid class file/);
    }
  });
});
