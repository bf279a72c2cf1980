import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { classDifferences } from "../../src/inspect/diff/classes.ts";
import { ConstantPool, Tag } from "../../src/kernel/portable/constant-pool.ts";
import { folder } from "../support/files.ts";
import { has, run } from "../support/tools.ts";

const ASM = "/usr/share/java/asm.jar";

/** Rewrites classes as Shade does, behind so many unused constants that every ldc becomes an ldc_w. */
const REWRITE = `import java.nio.file.*; import org.objectweb.asm.*;
public class Rewrite {
  public static void main(String[] files) throws Exception {
    for (String file : files) {
      ClassWriter writer = new ClassWriter(0);
      for (int i = 0; i < 300; i++) writer.newUTF8("unused" + i);
      new ClassReader(Files.readAllBytes(Path.of(file))).accept(new ClassVisitor(Opcodes.ASM9, writer) {}, ClassReader.EXPAND_FRAMES);
      Files.write(Path.of(file + ".asm"), writer.toByteArray());
    }
  }
}`;

const SAMPLE = `package p; import java.lang.annotation.*; import java.util.*; import java.util.function.*;
public sealed interface Sample {
  @Retention(RetentionPolicy.RUNTIME) @Target({ElementType.TYPE_USE, ElementType.PARAMETER, ElementType.METHOD})
  @interface Mark { String[] value() default "v"; Class<?> type() default int.class; ElementType kind() default ElementType.TYPE; }
  record Point(@Mark int x, List<String> names) implements Sample {}
  final class Work<T> implements Sample {
    static final long BIG = 1L << 40;
    Work(boolean b) { this(b ? new StringBuilder(b ? "a" : "b") : null, 1.5f); }
    Work(Object o, float f) {}
    @Mark(value = {"a", "b"}, kind = ElementType.FIELD) int run(@Mark String s, double d, int[][] grid) throws Exception {
      @Mark List<T> list = new @Mark ArrayList<>();
      for (int i = 0; i < 9; i += 300) { if (s.equals("x")) continue; grid = new int[i][2]; }
      try { switch (grid.length) { case 1: return 100000; case 2: s = "two"; case 3: break; } }
      catch (@Mark IllegalStateException e) { return -1; } finally { d *= 2.5; }
      switch (s.length()) { case 10: case 1000: s += d; }
      Supplier<Object> supplier = () -> (@Mark Object) "lambda";
      return supplier.get() instanceof String ? list.size() : new Object() {}.hashCode();
    }
  }
}`;

function compile() {
  const module = "module m { requires java.sql; exports p to java.sql; opens p; uses p.Sample; }";
  const root = folder({ "Rewrite.java": REWRITE, "Sample.java": SAMPLE, "module-info.java": module });
  const javac = run("javac", ["-g", "-parameters", "-d", "out", "Sample.java", "module-info.java"], { cwd: root });
  expect(javac.status, javac.output).toBe(0);
  const names = readdirSync(join(root, "out"), { recursive: true, encoding: "utf8" });
  return { root, files: names.filter((name) => name.endsWith(".class")).map((name) => join(root, "out", name)) };
}

/** Where a switch's padding may be: the only bytes behind the pool that mean nothing. */
function isPadding(bytes: Buffer, at: number) {
  return bytes[at] === 0 && [1, 2, 3].some((back) => bytes[at - back] === 170 || bytes[at - back] === 171);
}

describe.runIf(has("javac", "java", ASM))("classes", () => {
  test("a class equals what ASM makes of it", () => {
    const { root, files } = compile();
    expect(run("java", ["-cp", ASM, "Rewrite.java", ...files], { cwd: root }).output).toBe("");
    expect(files).toHaveLength(6);
    for (const file of files) {
      const [before, after] = [readFileSync(file), readFileSync(`${file}.asm`)];
      expect(before.equals(after)).toBe(false);
      expect(classDifferences(before, after), file).toEqual([]);
    }
  });

  test("no class equals itself with one bit changed", () => {
    const unnoticed: string[] = [];
    for (const file of compile().files) {
      const bytes = readFileSync(file);
      const pool = new ConstantPool(bytes);
      // In a text, one character stands for all.
      const inText = new Set<number>();
      pool.offsets.forEach((offset, index) => {
        const length = pool.tag(index) === Tag.utf8 ? pool.text(index).length : 0;
        for (let at = 1; at < length; at++) inText.add(offset + 2 + at);
      });
      for (let at = 0; at < bytes.length; at++) {
        for (const bit of inText.has(at) || isPadding(bytes, at) ? [] : [1, 4, 128]) {
          const changed = Buffer.from(bytes);
          changed[at] ^= bit;
          if (classDifferences(bytes, changed)?.length === 0) unnoticed.push(`${file} at ${at}, bit ${bit}`);
        }
      }
    }
    expect(unnoticed).toEqual([]);
  });
});
