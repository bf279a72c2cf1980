import { BuildError } from "../../diagnostics/diagnostic.ts";
import { type DateOptions, formatJavaDate } from "../../formats/java-date.ts";
import { readProperties, writeProperties } from "../../formats/properties.ts";
import { writeAtomically } from "../../fs/atomic-files.ts";
import { readIfPresent } from "../../fs/files.ts";
import { dateOptions } from "../date-settings.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { isBefore } from "../plugin-version.ts";
import { Checkout } from "./checkout.ts";
import { type Argument, formatMessage } from "./message-format.ts";

function text({ settings }: GoalContext, name: string): string | undefined {
  return settings.text(name, `maven.buildNumber.${name}`);
}

function flag({ settings }: GoalContext, name: string, fallback = false): boolean {
  return settings.flag(name, fallback, `maven.buildNumber.${name}`);
}

function readDateOptions(context: GoalContext): DateOptions {
  const zone = context.settings.text("timezone", "maven.buildNumber.timestampTimeZone");
  return dateOptions(context, "timezone", zone, "maven.buildNumber.locale");
}

function timestamp(context: GoalContext, time: number, options: DateOptions): string {
  const pattern = text(context, "timestampFormat");
  if (pattern === undefined) return String(time);
  return /\{0\s*,/.test(pattern)
    ? formatMessage(pattern, [new Date(time)], options)
    : formatJavaDate(pattern, time, options);
}

/** Adds one to the counter that is kept under `key`. */
function nextCount({ settings }: GoalContext, key: string): number {
  const file = settings.path("buildNumberPropertiesFileLocation") ?? settings.resolvePath("buildNumber.properties");
  const counters = readProperties(readIfPresent(file) ?? new Uint8Array(), { file });
  const last = counters.get(key)?.trim() ?? "0";
  if (!/^[-+]?\d+$/.test(last)) {
    const message = `The counter ${key} is not a whole number`;
    throw new BuildError({ code: "counter-invalid", message, location: { file }, fix: "Set it to the last number." });
  }
  counters.set(key, String(Number(last) + 1));
  writeAtomically(file, `#maven.buildNumber.plugin properties file\n${writeProperties(counters)}`);
  return Number(last) + 1;
}

function revision(context: GoalContext, checkout: Checkout): string | undefined {
  const { settings, plugin, location, log } = context;
  const length = settings.integer("shortRevisionLength", "maven.buildNumber.shortRevisionLength") ?? 0;
  const found = checkout.revision(length) ?? text(context, "revisionOnScmFailure");
  if (found !== undefined) return found;
  const diagnostic = {
    code: "revision-unknown",
    message: `There is no revision for the build number: ${checkout.obstacle ?? "git finds no commit here"}`,
    location,
    fix: "Build in a git checkout, or set <revisionOnScmFailure>.",
  };
  if (checkout.obstacle || !isBefore(plugin, "3.3.0")) throw new BuildError(diagnostic);
  log.warn(diagnostic);
  return undefined;
}

function branch(checkout: Checkout): string {
  const isCheckout = (): boolean => checkout.revision(0) !== undefined;
  return checkout.branch() ?? (isCheckout() ? "UNKNOWN" : "UNKNOWN_BRANCH");
}

function formattedNumber(context: GoalContext, checkout: Checkout, format: string, time: number): string {
  const { settings } = context;
  const items = settings.blocks("items").map((item) => item.value ?? "null");
  if (items.length === 0) throw settings.error("format", "<format> needs <items>", "List its arguments in <items>.");
  const values = items.map((item): Argument => {
    if (item === "timestamp") return new Date(time);
    if (item.startsWith("scmVersion")) return revision(context, checkout) ?? "null";
    return item.startsWith("buildNumber") ? nextCount(context, item) : item;
  });
  return formatMessage(format, values, readDateOptions(context));
}

/** Whether the checkout has changes that the build goes on with. */
function isTainted(context: GoalContext, checkout: Checkout): boolean {
  const changes = flag(context, "doCheck") ? checkout.changes() : [];
  if (changes.length === 0 || !flag(context, "failTheBuild", true)) return changes.length > 0;
  throw new BuildError({
    code: "checkout-modified",
    message: "<doCheck> forbids a build number for a checkout with changes",
    location: context.location,
    notes: changes.slice(0, 20),
    fix: "Commit them, or pass -Dmaven.buildNumber.doCheck=false.",
  });
}

const create: Goal = {
  defaultPhase: "initialize",
  supported: [
    "buildNumberPropertiesFileLocation",
    "buildNumberPropertyName",
    "buildTaintedPropertyName",
    "doCheck",
    "doUpdate",
    "failTheBuild",
    "format",
    "getRevisionOnlyOnce",
    "ignoreEmptyScmUrl",
    "items",
    "locale",
    "revisionOnScmFailure",
    "scmBranchPropertyName",
    "scmDirectory",
    "scmProvider",
    "shortRevisionLength",
    "skip",
    "timestampFormat",
    "timestampPropertyName",
    "timezone",
  ],
  harmless: ["useLastCommittedRevision", "providerImplementations", "username", "password"],
  check(context) {
    if (!flag(context, "skip")) new Checkout(context);
  },
  async run(context) {
    const { project, session, settings, log } = context;
    if (flag(context, "skip")) return;
    const numberName = text(context, "buildNumberPropertyName") ?? "buildNumber";
    const once = flag(context, "getRevisionOnlyOnce");
    if (once && project.properties.has(numberName)) return;

    const time = Date.now();
    const checkout = new Checkout(context);
    const format = text(context, "format");
    if (!format && flag(context, "doUpdate") && !session.request.offline) {
      const message = "jarsmith does not update the checkout for <doUpdate>; it builds what is there";
      log.warn({ code: "setting-ignored", message, location: settings.block("doUpdate").location });
    }
    const tainted = !format && isTainted(context, checkout);
    const values = new Map([
      [numberName, format ? formattedNumber(context, checkout, format, time) : revision(context, checkout)],
      [text(context, "timestampPropertyName") ?? "timestamp", timestamp(context, time, readDateOptions(context))],
      [text(context, "scmBranchPropertyName") ?? "scmBranch", branch(checkout)],
    ]);
    if (once) values.set(text(context, "buildTaintedPropertyName") ?? "buildIsTainted", tainted ? "tainted" : "ok");
    for (const { properties } of once ? session.projects : [project]) {
      for (const [name, value] of values) if (value !== undefined) properties.set(name, value);
    }
  },
};

const createTimestamp: Goal = {
  defaultPhase: "initialize",
  supported: ["skip", "timestampFormat", "timestampPropertyName", "timezone"],
  async run(context) {
    const name = text(context, "timestampPropertyName") ?? "timestamp";
    if (flag(context, "skip") || context.project.properties.has(name)) return;
    const value = timestamp(context, Date.now(), readDateOptions(context));
    for (const { properties } of context.session.projects) properties.set(name, value);
  },
};

export const goals: Goals = { create, "create-timestamp": createTimestamp };
