import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder } from "../support/files.ts";
import { BIN, pom } from "../support/project.ts";
import { has, run } from "../support/tools.ts";

const HARNESS = join(import.meta.dirname, "../../bench/run.js");

function bench(root: string, ...args: string[]) {
  const env = { INIT_CWD: root };
  const { status, stdout, output } = run(process.execPath, [HARNESS, "--out", "out", ...args], { cwd: root, env });
  const file = join(root, "out/results.json");
  return { status, stdout, output, results: existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined };
}

/** A project, and a stand-in for Maven: jarsmith itself, with more arguments. */
function benchProject(mavenArguments: string) {
  const resources = "<resource><directory>res</directory><filtering>true</filtering></resource>";
  const root = folder({
    "app/pom.xml": pom(
      `<properties><colour>red</colour></properties><build><resources>${resources}</resources></build>`,
    ),
    "app/res/app.properties": "colour=${colour}\n",
    "app/target/app-1.0.jar": "the user's own",
    mvn: `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@" ${mavenArguments}\n`,
  });
  chmodSync(join(root, "mvn"), 0o755);
  return { root, ...bench(root, "--project", "app", "--maven", "./mvn", "--runs", "native=2") };
}

describe.runIf(has("/usr/bin/time"))("npm run bench", () => {
  test("times a copy of a project with each tool", () => {
    const { root, status, output, results } = benchProject("");
    expect(status, output).toBe(0);
    const { tools } = results.workloads[0];
    expect(tools.map(({ tool, seconds }) => `${tool} ${seconds.length}`)).toEqual([
      "native 2",
      "portable 1",
      "maven 1",
    ]);
    expect(tools[0].check).toMatch(/^Same content as Maven's/);
    expect(tools[0].peakBytes[0]).toBeGreaterThan(10e6);
    expect(readFileSync(join(root, "out/chart.svg"), "utf8")).toContain(">Maven</text>");
    expect(readdirSync(join(root, "app/target"))).toEqual(["app-1.0.jar"]);
    expect(readFileSync(join(root, "app/target/app-1.0.jar"), "utf8")).toBe("the user's own");
  });

  test("reports no time when the outputs differ", () => {
    const { root, status, stdout, results } = benchProject("-Dcolour=tan");
    expect(status).toBe(1);
    expect(stdout).toContain("no time is reported for jarsmith, as its output differs from Maven's");
    expect(stdout).toContain("colour=tan");
    expect(stdout).not.toMatch(/\d m?s\b/);
    expect(results.workloads[0].tools).toEqual([]);
    expect(readFileSync(join(root, "out/chart.svg"), "utf8")).not.toContain("Maven");
  });

  test.runIf(has("/usr/share/java/jackson-databind.jar"))("runs generated workloads and the kernels", () => {
    const words = ["relocate-rebuild", "jars-merge", "kernels", "--quick", "--tools=cat"];
    const { status, output, results } = bench(folder(), ...words);
    expect(status, output).toBe(0);
    expect(results.workloads.map(({ name, tools }) => [name, ...tools.map(({ check }) => check)])).toEqual([
      ["relocate", "Not compared: Maven did not run"],
      ["relocate-rebuild", "Same content as a clean build's"],
      ["jars-merge", "The inputs' classes, by name, size and CRC", "As long as the inputs; no jar, only the floor"],
    ]);
    expect(results.kernels.filter(({ native, portable }) => native[0] > 0 && portable[0] > 0)).toHaveLength(6);
  });
});
