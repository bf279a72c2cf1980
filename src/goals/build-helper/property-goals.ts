import { availableParallelism, hostname } from "node:os";
import { formatJavaDate, formatStyledDate } from "../../formats/java-date.ts";
import { javaRegExp, javaReplacement } from "../../formats/java-regexp.ts";
import type { Project } from "../../maven/project.ts";
import { dateOptions } from "../date-settings.ts";
import { isLeftToRoot } from "../execution-root.ts";
import type { GoalContext, Goals } from "../goal.ts";
import type { Settings } from "../settings.ts";

const REGEX_SETTINGS = ["name", "value", "regex", "replacement", "failIfNoMatch", "toLowerCase", "toUpperCase"];
const MILLISECONDS = { millisecond: 1, second: 1e3, minute: 6e4, hour: 36e5, day: 864e5, week: 6048e5 };

function setRegexProperty(settings: Settings, project: Project): void {
  const name = settings.required("name");
  const value = settings.required("value");
  const regex = javaRegExp(settings.required("regex"), { global: true });
  if (value.search(regex) < 0 && settings.flag("failIfNoMatch", true)) {
    const fix = "Correct <regex>, or set <failIfNoMatch> to false.";
    throw settings.error("regex", `<regex> does not match the value for the property ${name}`, fix);
  }
  let result = value.replace(regex, javaReplacement(settings.text("replacement") ?? ""));
  if (settings.flag("toLowerCase", false)) result = result.toLowerCase();
  if (settings.flag("toUpperCase", false)) result = result.toUpperCase();
  project.properties.set(name, result);
}

function chosenTime({ settings, session, log }: GoalContext): number {
  const offset = settings.integer("offset") ?? 0;
  const fromStart = settings.text("timeSource") === "build";
  if (fromStart && offset !== 0) {
    const message = "build-helper ignores <offset> when <timeSource> is build, and so does jarsmith";
    log.warn({ code: "setting-ignored", message, location: settings.block("offset").location });
  }
  if (fromStart) return session.startTime;
  const time = Date.now();
  if (offset === 0) return time;
  const unit = (settings.text("unit") ?? "second").toLowerCase();
  const fixed = Object.entries(MILLISECONDS).find(([name]) => unit.startsWith(name));
  if (fixed) return time + offset * fixed[1];
  if (!/^(?:month|year)/.test(unit)) {
    throw settings.error("unit", `<unit> must be one of ${Object.keys(MILLISECONDS).join(", ")}, month, year`);
  }
  const date = new Date(time);
  const month = date.getUTCMonth() + offset * (unit.startsWith("year") ? 12 : 1);
  const lastDay = new Date(Date.UTC(date.getUTCFullYear(), month + 1, 0)).getUTCDate();
  return date.setUTCMonth(month, Math.min(date.getUTCDate(), lastDay));
}

/** The topmost module of the build that aggregates this one. */
function rootProject(project: Project, all: readonly Project[]): Project {
  const aggregator = all.find(({ modules }) => modules.includes(project));
  return aggregator ? rootProject(aggregator, all) : project;
}

export const propertyGoals: Goals = {
  "regex-property": {
    defaultPhase: "validate",
    supported: REGEX_SETTINGS,
    run: async ({ settings, project }) => setRegexProperty(settings, project),
  },
  "regex-properties": {
    defaultPhase: "validate",
    supported: ["regexPropertySettings"],
    async run({ settings, project }) {
      for (const block of settings.blocks("regexPropertySettings")) {
        setRegexProperty(block.allow(REGEX_SETTINGS), project);
      }
    },
  },
  "timestamp-property": {
    defaultPhase: "validate",
    supported: ["name", "pattern", "locale", "timeZone", "timeSource", "offset", "unit"],
    async run(context) {
      const { settings, project } = context;
      const time = chosenTime(context);
      const options = dateOptions(context, "timeZone", settings.text("timeZone") ?? "GMT");
      const pattern = settings.text("pattern");
      const text = pattern
        ? formatJavaDate(pattern, time, options)
        : formatStyledDate({ dateStyle: "short", timeStyle: "short" }, time, options);
      project.properties.set(settings.required("name"), text);
    },
  },
  "cpu-count": {
    defaultPhase: "initialize",
    supported: ["cpuCount", "factor"],
    async run({ settings, project }) {
      const factor = Number(settings.text("factor") ?? 1);
      if (Number.isNaN(factor)) throw settings.error("factor", "<factor> must be a number");
      const count = Math.max(1, Math.floor(availableParallelism() * factor));
      project.properties.set(settings.text("cpuCount") ?? "cpu.count", String(count));
    },
  },
  hostname: {
    defaultPhase: "process-test-classes",
    supported: ["hostnameProperty"],
    async run({ settings, project }) {
      project.properties.set(settings.text("hostnameProperty") ?? "hostname", hostname());
    },
  },
  rootlocation: {
    defaultPhase: "validate",
    supported: ["rootLocationProperty", "runOnlyAtExecutionRoot"],
    async run(context) {
      const { settings, project, session } = context;
      if (isLeftToRoot(context, "buildhelper.runOnlyAtExecutionRoot")) return;
      const { basedir } = rootProject(project, session.projects);
      project.properties.set(settings.text("rootLocationProperty") ?? "rootlocation", basedir);
    },
  },
};
