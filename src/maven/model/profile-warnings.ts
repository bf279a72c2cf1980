import type { Log } from "../../diagnostics/diagnostic.ts";
import { nearest } from "../../diagnostics/nearest.ts";
import { child, listItems, type XmlElement } from "../../formats/xml-element.ts";
import { locationOf } from "./elements.ts";
import type { Lineage } from "./lineage.ts";
import type { Module } from "./module.ts";
import { markedNames, profileId } from "./profiles.ts";

/** Reports a `-P` that names no profile, and a condition that Maven's releases disagree on. Returns all ids. */
export function reportProfiles(
  modules: readonly Module[],
  external: readonly XmlElement[],
  asked: readonly string[],
  log: Log,
): string[] {
  const declared = new Set(external);
  for (const { model } of modules) {
    for (let level: Lineage | undefined = model.lineage; level; level = level.parent) {
      for (const profile of listItems(level.source, "profiles")) declared.add(profile);
    }
    for (const profile of listItems(model.lineage.source, "profiles")) {
      const condition = listItems(child(profile, "activation"), "file").find(({ text }) =>
        text.includes("${project.basedir}"),
      );
      if (!condition) continue;
      log.notice({
        code: "profile-basedir",
        message: `As in Maven 3.8, \${project.basedir} has no value in the condition of the profile ${profileId(profile)}`,
        location: locationOf(condition),
        fix: "Write ${basedir}, which works in every Maven 3.",
      });
    }
  }
  const known = new Set([...declared].map(profileId));
  for (const { name, excluded, optional } of markedNames(asked)) {
    if (known.has(name) || excluded || optional) continue;
    const suggestion = nearest(name, known);
    const fix = suggestion ? `Did you mean ${suggestion}?` : `Remove it, or write ?${name} if it may be absent.`;
    log.warn({ code: "profile-unknown", message: `No POM or settings file has the profile ${name}`, fix });
  }
  return [...known];
}
