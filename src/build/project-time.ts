import { BuildError } from "../diagnostics/diagnostic.ts";
import { parseTime, TIME_FIX } from "../formats/output-timestamp.ts";
import { child } from "../formats/xml-element.ts";
import type { Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";

const PROPERTY = "project.build.outputTimestamp";
const EXPRESSION = `\${${PROPERTY}}`;

/** The time of every entry, in epoch milliseconds, if the POM or `SOURCE_DATE_EPOCH` fixes one. */
export function projectTime(session: MavenSession, project: Project): number | undefined {
  const text = session.evaluate(project, EXPRESSION).trim();
  const time = text === EXPRESSION ? undefined : parseTime(text);
  if (Number.isNaN(time)) {
    const element = child(child(project.model, "properties"), PROPERTY);
    const location = element && { file: element.file, line: element.line };
    throw new BuildError({ code: "time-invalid", message: `${PROPERTY} is not a time`, location, fix: TIME_FIX });
  }
  return time ?? sourceDateEpoch(session.request.env);
}

/** In epoch milliseconds. */
export function sourceDateEpoch(env: Readonly<Record<string, string | undefined>>): number | undefined {
  const epoch = env.SOURCE_DATE_EPOCH?.trim();
  if (!epoch) return undefined;
  if (/^\d+$/.test(epoch)) return Number(epoch) * 1000;
  const message = `SOURCE_DATE_EPOCH "${epoch}" is not a number of seconds since 1970`;
  throw new BuildError({ code: "time-invalid", message, fix: "Set it to the output of `date +%s`, or unset it." });
}
