import { expect, test } from "vitest";
import { compileNameMappers } from "../../src/plan/name-mappers.ts";

test.each([
  [{ type: "flatten" }, "a/b/c.txt", "c.txt"],
  [{ type: "merge", to: "all.txt" }, "a/b.txt", "all.txt"],
  [{ type: "glob", from: "*.java", to: "src/*.bak" }, "a/B.java", "src/a/B.bak"],
  [{ type: "glob", from: "*.java", to: "*.bak" }, "a/B.class", undefined],
  [{ type: "glob", from: "ab*ba", to: "*" }, "aba", undefined],
  [{ type: "glob", from: "a.txt", to: "b.txt" }, "a.txt", "b.txt"],
  [{ type: "package", from: "*Test.java", to: "TEST-*Test.xml" }, "org/x/ATest.java", "TEST-org.x.ATest.xml"],
  [{ type: "unpackage", from: "TEST-*.xml", to: "*.java" }, "TEST-org.x.A.xml", "org/x/A.java"],
  [{ type: "regexp", from: "([^/]+)/(\\w+)\\.txt$", to: "\\2-$1.md" }, "x/a/b.txt", "b-a.md"],
  [{ type: "regexp", from: "^z", to: "y" }, "x", undefined],
])("%j maps %s to %s", (mapper, path, expected) => {
  expect(compileNameMappers([mapper])(path, false)).toBe(expected);
});

test("mappers chain, and drop the source's folders", () => {
  const rename = compileNameMappers([{ type: "flatten" }, { type: "glob", from: "*", to: "lib/*" }]);
  expect([rename("a/b.jar", false), rename("a", true)]).toEqual(["lib/b.jar", undefined]);
});

test("a glob with two stars is refused", () => {
  expect(() => compileNameMappers([{ type: "glob", from: "**/*.txt", to: "*" }])).toThrow("**/*.txt");
});
