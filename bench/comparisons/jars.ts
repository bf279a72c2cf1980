import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { relocateFlags, SHADED, USUAL_PACKAGES } from "../inputs/libraries.ts";
import { findJarjar, findSinglejar } from "../inputs/peers.ts";
import { BenchError, type Tool, type WorkloadResult } from "../results.ts";
import { type Command, jarsmith, remove } from "../runner.ts";
import { classesOf, expectClassNames, expectSameContent, expectSameEntries } from "./agreement.ts";
import { type Entrant, enter, hold, type Session } from "./comparison.ts";
import { totalSize } from "./projects.ts";

/** Throws unless the file is right, and says what it checked. */
type Check = (output: string) => string | Promise<string>;

export function mergeArguments(output: string, inputs: readonly string[], flags: readonly string[] = []): string[] {
  return ["merge", "-q", "--no-cache", "--output", output, ...flags, ...inputs];
}

function outputOf({ runner }: Session, tool: Tool): string {
  return join(runner.scratch, `${tool}.jar`);
}

function entrant(session: Session, tool: Tool, command: (output: string) => Command, check: Check): Entrant {
  const output = outputOf(session, tool);
  return {
    tool,
    run: () => {
      remove(output);
      return session.runner.time({ ...command(output), writes: output });
    },
    check: async () => ({ check: await check(output), outputBytes: totalSize([output]) }),
  };
}

function bothKernels(session: Session, inputs: readonly string[], flags: readonly string[], check: Check): Entrant[] {
  const sameAsNative: Check = async (output) => {
    const what = "its output differs from the native kernel's";
    await expectSameContent(session.runner, outputOf(session, "native"), output, what);
    return "Same content as the native kernel's";
  };
  return (["native", "portable"] as const).map((kernel) => {
    const command = (output: string): Command => jarsmith(mergeArguments(output, inputs, flags), kernel);
    return entrant(session, kernel, command, kernel === "native" ? check : sameAsNative);
  });
}

export async function mergeJars(session: Session, jars: readonly string[]): Promise<WorkloadResult> {
  const sameClasses: Check = (output) => {
    expectSameEntries(classesOf(jars), classesOf([output]), "its classes differ from the inputs'");
    return "The inputs' classes, by name, size and CRC";
  };
  const sameLength: Check = (output) => {
    if (totalSize([output]) !== totalSize(jars)) throw new BenchError("its output is not as long as the inputs");
    return "As long as the inputs; no jar, only the floor";
  };
  const singlejar = await enter(
    session,
    "singlejar",
    () => findSinglejar(session.runner),
    (program) => {
      const words = [...program, "--dont_change_compression", "--normalize", "--sources", ...jars, "--output"];
      return entrant(session, "singlejar", (output) => ({ words: [...words, output] }), sameClasses);
    },
  );
  const cat = entrant(session, "cat", (stdout) => ({ words: ["cat", ...jars], stdout }), sameLength);
  const field = [...bothKernels(session, jars, [], sameClasses), ...singlejar, cat];
  return hold(session, "jars-merge", "`jarsmith merge` of the jars, with no POM", field);
}

export async function relocateJar(session: Session, jars: readonly string[]): Promise<WorkloadResult> {
  const { runner } = session;
  // jarjar takes one jar, so every tool starts from the merged one. It also names each entry after its class,
  // and then stops at a versioned class as a duplicate.
  const [input, rules] = [join(runner.scratch, "merged.jar"), join(runner.scratch, "jarjar.rules")];
  await runner.time(jarsmith(mergeArguments(input, jars, ["--exclude=META-INF/versions/**"])));
  writeFileSync(rules, USUAL_PACKAGES.map((name) => `rule ${name}.** ${SHADED}.@0\n`).join(""));
  const movedClasses: Check = (output) => {
    expectClassNames([input], USUAL_PACKAGES, SHADED, output);
    return "The class names that the rules give";
  };
  const jarjar = await enter(session, "jarjar", findJarjar, (program) =>
    entrant(session, "jarjar", (output) => ({ words: [...program, "process", rules, input, output] }), movedClasses),
  );
  const field = [...bothKernels(session, [input], relocateFlags(USUAL_PACKAGES), movedClasses), ...jarjar];
  const description = `\`jarsmith merge\` of one fat jar, ${USUAL_PACKAGES.length} packages relocated`;
  return hold(session, "jars-relocate", description, field);
}
