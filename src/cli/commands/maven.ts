import { buildRequest } from "../../flags/build-request.ts";
import { GENERAL_FLAGS } from "../../flags/common-flags.ts";
import { configuredArguments, environmentArguments } from "../../flags/maven-config.ts";
import { MAVEN_FLAGS } from "../../flags/maven-flags.ts";
import type { Command, Invocation } from "../command.ts";
import { reporting } from "../reporting.ts";
import { printSummary } from "../summary.ts";
import { printVersion, warnOfKernel } from "../version.ts";

async function run(invocation: Invocation): Promise<number> {
  const { args, log } = invocation;
  const request = buildRequest(invocation);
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
    "jarsmith war:exploded",
  ],
  defaultArguments: (typed) => [
    ...configuredArguments(typed.value("-f") ?? ".", [...MAVEN_FLAGS, ...GENERAL_FLAGS]),
    ...environmentArguments(),
  ],
  run,
};
