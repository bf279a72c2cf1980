import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseXml } from "../formats/xml.ts";
import { child, childText, type XmlElement } from "../formats/xml-element.ts";
import { compareVersions, parseRange } from "../maven/resolution/version.ts";
import type { GoalContext } from "./goal.ts";

function meets(provides: XmlElement | undefined, name: string, wanted: string): boolean {
  const offered = childText(provides, name);
  if (offered === undefined) return false;
  if (name !== "version") return offered.toLowerCase() === wanted.toLowerCase();
  return parseRange(wanted)?.contains(offered) ?? compareVersions(offered, wanted) === 0;
}

/** The home of the first JDK in `~/.m2/toolchains.xml` that meets `<jdkToolchain>`. */
export function toolchainHome({ settings, session, project }: GoalContext): string | undefined {
  const file = join(session.systemProperty("user.home") ?? "", ".m2/toolchains.xml");
  if (!existsSync(file)) return undefined;
  const requirements = [...settings.map("jdkToolchain")];
  const toolchain = parseXml(readFileSync(file), file).children.find(
    (candidate) =>
      childText(candidate, "type") === "jdk" &&
      requirements.every(([name, wanted]) => wanted === undefined || meets(child(candidate, "provides"), name, wanted)),
  );
  const home = childText(child(toolchain, "configuration"), "jdkHome");
  return home && session.evaluate(project, home);
}
