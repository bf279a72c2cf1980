import { expect, test } from "vitest";
import { build, manifestOf, relocations, shadeProject, transformer } from "./project.ts";

function shade(mainClass: string, to: string) {
  const manifest = transformer("ManifestResourceTransformer", `<mainClass>${mainClass}</mainClass>`);
  const root = shadeProject({}, `${relocations({ "org.kit.": to })}<transformers>${manifest}</transformers>`);
  return { output: build(root, "--strict"), manifest: manifestOf(root) };
}

test("a main class that relocation moves keeps its name, as with Shade, and is pointed out", () => {
  const { output, manifest } = shade(`org.kit.${"long.".repeat(14)}Main`, "app.kit.");
  expect(manifest).toContain("Main-Class: org.kit.long.");
  expect(output).toContain(`Name app.kit.${"long.".repeat(14)}Main as the main class`);
});

test.each([
  ["example.Main", "app.kit."],
  ["app.kit.Main", "app.kit."],
  ["org.kit.shaded.Main", "org.kit.shaded."],
])("the main class %s needs no note when org.kit moves to %s", (mainClass, to) => {
  expect(shade(mainClass, to).output).not.toContain("main-class-relocated");
});
