import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { packageMaven } from "../../src/index.ts";
import { folder, texts } from "../support/files.ts";
import { pom } from "../support/project.ts";
import { buildIn, failure, PACKAGE } from "./project.ts";

const FILTERED = "<resources><resource><directory>r</directory><filtering>true</filtering></resource></resources>";
const PROFILE = "<profiles><profile><id>qa</id><properties><stage>qa</stage></properties></profile></profiles>";

function packageApp(config: string, options = {}) {
  const cwd = folder({
    ".mvn/maven.config": config,
    "app/pom.xml": pom(`<build>${FILTERED}</build>${PROFILE}`, "example:app:${revision}"),
    "app/r/a.txt": "${stage} ${colour}",
  });
  const settings = join(PACKAGE, "test/library/settings.xml");
  return packageMaven({ cwd, pom: "app", settings, offline: true, cache: false, threads: 1, ...options });
}

test("packageMaven reads maven.config, and its options beat the file", async () => {
  const { archives } = await packageApp("-B -Drevision=2.1 -Dcolour=red -Pqa", { properties: { colour: "blue" } });
  expect(archives[0].file).toMatch(/app-2\.1\.jar$/);
  expect(texts(archives[0].file)["a.txt"]).toBe("qa blue");
});

test("a slip in maven.config is a BuildFailure", async () => {
  expect((await failure(packageApp("--ofline"))).message).toContain("Unknown flag --ofline");
});

test("the library reads JARSMITH_CACHE_SIZE", async () => {
  vi.stubEnv("JARSMITH_CACHE_SIZE", "plenty");
  onTestFinished(() => void vi.unstubAllEnvs());
  const building = buildIn(folder({ "a/a.txt": "a" }), { archives: [{ output: "a.zip", inputs: ["a"] }] });
  expect((await failure(building)).message).toContain("JARSMITH_CACHE_SIZE must be a size");
});
