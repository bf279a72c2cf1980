import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { GoalContext } from "../goal.ts";
import { oldProperty } from "../old-property.ts";
import { isBefore } from "../plugin-version.ts";

export const WEB_XML = "WEB-INF/web.xml";

const SERVLET_ANNOTATIONS = ["javax", "jakarta"].map((root) => `${root}/servlet/annotation/WebServlet.class`);
const LIKELY_SERVLET_API = /servlet|ee-|tomcat/;

/** `<failOnMissingWebXml>`, or undefined where the class path decides. */
export function webXmlIsRequired(context: GoalContext): boolean | undefined {
  const value = context.settings.text("failOnMissingWebXml", oldProperty(context, "failOnMissingWebXml"));
  if (value !== undefined) return value.toLowerCase() === "true";
  return isBefore(context.plugin, "3.1.0") ? isBefore(context.plugin, "3.0.0") : undefined;
}

async function usesServletAnnotations({ session, project, outputs }: GoalContext): Promise<boolean> {
  const classPath = (await session.dependencies(project, "compile+runtime")).filter(({ onClassPath }) => onClassPath);
  const likely = classPath.filter(({ artifactId }) => LIKELY_SERVLET_API.test(artifactId));
  for (const { file } of new Set([...likely, ...classPath])) {
    const isFolder = statSync(file, { throwIfNoEntry: false })?.isDirectory();
    for (const name of SERVLET_ANNOTATIONS) {
      if (isFolder ? existsSync(join(file, name)) : await outputs.readEntry(file, name)) return true;
    }
  }
  return false;
}

/** Fails a war that has no descriptor, unless it may do without. */
export async function checkMissingWebXml(context: GoalContext): Promise<void> {
  if (!(webXmlIsRequired(context) ?? !(await usesServletAnnotations(context)))) return;
  throw new BuildError({
    code: "web-xml-missing",
    message: `The war has no ${WEB_XML}`,
    location: context.location ?? { file: context.project.pomFile },
    fix: `Add src/main/webapp/${WEB_XML}, or set <failOnMissingWebXml> to false in maven-war-plugin.`,
  });
}
