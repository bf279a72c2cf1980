import { buildRequest } from "../../flags/build-request.ts";
import { GENERAL_FLAGS } from "../../flags/common-flags.ts";
import { configuredArguments, environmentArguments, withPropertyFlags } from "../../flags/maven-config.ts";
import { MAVEN_FLAGS } from "../../flags/maven-flags.ts";
import type { Command, Invocation } from "../command.ts";
import { reporting } from "../reporting.ts";
import { printSummary } from "../summary.ts";
import { printVersion, warnOfKernel } from "../version.ts";

async function run(invocation: Invocation): Promise<number> {
  const { args, log } = invocation;
  const flags = ["-q", "-B", "-ntp"].filter((flag) => args.has(flag));
  if (args.has("--color")) flags.push(`-Dstyle.color=${args.value("--color")}`);
  const request = { ...buildRequest(invocation), terminal: { flags, isDebug: args.has("-X") } };
  if (args.has("-V")) printVersion(log);
  const { runMaven } = await import("../../build/run-maven.ts");
  const result = await reporting(invocation, (watching) =>
    runMaven({ ...request, log: watching.log, engine: { ...request.engine, observer: watching.observer } }),
  );
  if (result.archives.length > 0) warnOfKernel(log);
  for (const [phase, time] of result.phases) log.debug(`${phase}: ${time.toFixed(1)} ms`);
  printSummary(log, result.archives, result.environments);
  return 0;
}

export const command: Command = {
  usage: [
    "jarsmith reads a pom.xml and writes what `mvn package` writes.",
    "",
    "Usage:",
    "  jarsmith [clean] package|install|PLUGIN:GOAL [flags]   Build a Maven project",
    "  jarsmith test|deploy|PHASE|PLUGIN:GOAL [flags]         The same, with Maven for what jarsmith lacks",
    "  jarsmith goals [PHASE] [--json]                        Say who would do each goal",
    "  jarsmith maven-extension [--remove]                    Let a plain mvn use jarsmith",
    "  jarsmith merge --output OUT JAR|DIR|@FILE...           Make a fat jar without a POM",
    "  jarsmith build [CONFIG]                                Build from jarsmith.config",
    "  jarsmith diff A B                                      Compare two archives by content",
    "  jarsmith why PATH                                      Say where an entry came from",
    "  jarsmith cache info|clean                              Show or empty the cache",
    "",
    "jarsmith COMMAND --help describes the other commands.",
  ],
  flags: MAVEN_FLAGS,
  examples: [
    "jarsmith package",
    "jarsmith clean package -Pprod -Drevision=2.1.0",
    "jarsmith package -pl shop -am",
    "jarsmith package --each-profile dev,qa,prod --strict",
    "jarsmith verify --tests",
    "jarsmith war:exploded",
  ],
  defaultArguments(typed) {
    const flags = [...MAVEN_FLAGS, ...GENERAL_FLAGS];
    return withPropertyFlags(
      [...configuredArguments(typed.value("-f") ?? ".", flags), ...environmentArguments()],
      flags,
      typed,
    );
  },
  run,
};
