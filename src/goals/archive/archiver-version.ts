import type { Plugin } from "../../maven/project.ts";
import { isBefore } from "../plugin-version.ts";

/** The releases of maven-archiver that changed what goes into an archive. */
type Release = "2.6" | "3.0" | "3.4" | "3.6.5" | "3.6.6";

/** The first version of each plugin that uses such a release, or a later one. */
const FIRST_USED: Readonly<Record<string, Partial<Record<Release, string>>>> = {
  "maven-jar-plugin": { "2.6": "2.6", "3.0": "3.0.0", "3.4": "3.1.2", "3.6.5": "3.5.0", "3.6.6": "3.5.1" },
  "maven-war-plugin": { "2.6": "2.6", "3.0": "3.0.0", "3.4": "3.2.3", "3.6.5": "3.5.0" },
  "maven-ejb-plugin": { "2.6": "2.5", "3.0": "3.0.0", "3.4": "3.1.0", "3.6.5": "3.3.0" },
  "maven-assembly-plugin": { "2.6": "2.6", "3.0": "3.0.0", "3.4": "3.2.0", "3.6.5": "3.8.0" },
  "maven-source-plugin": { "2.6": "3.0.0", "3.0": "3.0.0", "3.4": "3.1.0", "3.6.5": "3.4.0" },
  "maven-javadoc-plugin": { "2.6": "3.0.0", "3.0": "3.0.0", "3.4": "3.1.1", "3.6.5": "3.13.0" },
};

/** Whether this plugin's maven-archiver is at least `release`. Where that is not known, it is taken to be 3.4. */
export function archiverHas(plugin: Plugin, release: Release): boolean {
  const first = FIRST_USED[plugin.artifactId]?.[release];
  return first === undefined ? !release.startsWith("3.6") : !isBefore(plugin, first);
}
