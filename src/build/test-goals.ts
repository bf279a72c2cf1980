// Tells the goals that only serve tests from those that were merely bound to a test phase.
import type { XmlElement } from "../formats/xml-element.ts";
import type { Project } from "../maven/project.ts";
import type { MavenSession } from "../maven/session.ts";
import { isTestPhase } from "./phases.ts";
import type { PlacedStep } from "./steps.ts";

const ABOUT_TESTS = /test|surefire|failsafe|jacoco|coverage|\bit\b/i;

function textsOf(element: XmlElement | undefined): string[] {
  return element ? [element.text, ...Object.values(element.attributes), ...element.children.flatMap(textsOf)] : [];
}

/** Whether a goal in a test phase can be left out of a build that runs no tests and packs none. */
export function servesOnlyTests(session: MavenSession, project: Project, step: PlacedStep): boolean {
  if (!isTestPhase(step.phase)) return false;
  const portable = (text: string): string => text.replaceAll("\\", "/");
  const { basedir, build } = project;
  // Ignores the module's own path, which may hold the word "test".
  const local = (text: string): string =>
    portable(text)
      .replaceAll(portable(build.outputDirectory), "target/classes")
      .replaceAll(portable(build.directory), "target")
      .replaceAll(portable(basedir), "");
  const texts = textsOf(step.configuration).map((text) => local(session.evaluate(project, text)));
  const places = texts.flatMap((text) => text.match(/(?<![\w.-])(?:target(?:\/|$)|src\/main\b)[^\s"',;:]*/g) ?? []);
  if (places.some((place) => !ABOUT_TESTS.test(place))) return false;
  const usualPhase = step.mojo?.defaultPhase;
  return (
    usualPhase === undefined || isTestPhase(usualPhase) || [step.goal, ...texts].some((text) => ABOUT_TESTS.test(text))
  );
}
