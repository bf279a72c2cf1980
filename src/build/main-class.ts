import { basename } from "node:path";
import type { Writing } from "./write-plans.ts";

/** Warns if a new jar lacks its main class. `likely` is the input to look in first. */
export async function checkMainClass(
  { outputs, log }: Writing,
  jar: string,
  mainClass: string,
  likely?: string,
): Promise<void> {
  const entry = `${mainClass.replaceAll(".", "/")}.class`;
  if (likely !== undefined && (await outputs.readEntry(likely, entry))) return;
  if (await outputs.readEntry(jar, entry)) return;
  log.warn({
    code: "main-class-missing",
    message: `The main class ${mainClass} is not in ${basename(jar)}`,
    fix: "Give the class's full dotted name, and check that an input holds it.",
  });
}
