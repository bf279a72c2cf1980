// Usage: npm run check:repository -- FOLDER
// Relocates every jar below FOLDER, each by itself, and has the JDK read the results and ASM parse their classes.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import jarsmith from "../dist/index.cjs";
import { inspect, readWithJdk } from "../test/robustness/jdk.js";

const MOVED = ["org", "com", "io", "net", "javax", "jakarta", "scala", "kotlin", "groovy"];
const ASM = "/usr/share/java/asm-all.jar";

const [folder] = process.argv.slice(2);
const jars = (folder ? readdirSync(folder, { recursive: true }) : [])
  .filter((name) => name.endsWith(".jar") && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
  .sort();
if (jars.length === 0) {
  console.error("Usage: npm run check:repository -- FOLDER, where FOLDER holds jars at any depth");
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), "jarsmith-check-"));
try {
  const relocations = MOVED.map((name) => ({ from: `${name}.`, to: `moved.${name}.` }));
  const [outputs, problems] = [[], []];
  for (const jar of jars) {
    const output = join(scratch, jar);
    mkdirSync(dirname(output), { recursive: true });
    try {
      await jarsmith.build(
        { archives: [{ output, dependencies: [resolve(folder, jar)], relocations }] },
        { cache: false },
      );
      outputs.push(output);
    } catch (error) {
      problems.push(`${jar}: ${error.message}`);
    }
  }
  if (outputs.length === 0) throw new Error(`No jar could be merged. ${problems[0]}`);
  const lines = readWithJdk(outputs);
  const parsed = inspect("ParseClasses", outputs, ["-cp", ASM, `-Dmoved=${MOVED.map((name) => `${name}/`)}`]);
  const classes = parsed.pop();
  const entries = lines.reduce((sum, line) => sum + (Number.parseInt(line, 10) || 0), 0);
  problems.push(...lines.filter((line) => line.startsWith("refused")), ...parsed);
  for (const problem of problems) console.log(problem.replaceAll(`${scratch}/`, ""));
  console.log(
    `${outputs.length} of ${jars.length} jars, ${entries} entries, ${classes} classes, ${problems.length} problems`,
  );
  process.exitCode = problems.length > 0 ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true });
}
