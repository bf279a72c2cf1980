import type { Diagnostic, Log } from "../diagnostics/diagnostic.ts";
import { nearest } from "../diagnostics/nearest.ts";
import { childText, listItems, type XmlElement } from "../formats/xml-element.ts";
import type { Goal } from "../goals/goal.ts";
import type { Mojos } from "./plugin-descriptors.ts";
import { describeStep, type OwnStep } from "./steps.ts";

function accepts(goal: Goal, name: string): boolean {
  return goal.supported.includes(name) || goal.harmless?.includes(name) === true;
}

function wayAround(goal: Goal, name: string): string | undefined {
  return goal.lacking && Object.hasOwn(goal.lacking, name) ? goal.lacking[name] : undefined;
}

export function hasParameter(mojo: XmlElement | undefined, name: string): boolean {
  const parameters = listItems(mojo, "parameters");
  return parameters.some(
    (parameter) => childText(parameter, "name") === name || childText(parameter, "alias") === name,
  );
}

/** A plugin's configuration serves all its goals, also those that jarsmith lacks, such as `dependency:analyze`. */
function isForAnotherGoal(mojos: Mojos | undefined, goal: string, name: string): boolean {
  if (!mojos || hasParameter(mojos.get(goal), name)) return false;
  return [...mojos.values()].some((mojo) => hasParameter(mojo, name));
}

/** Each setting that the step's goal would ignore in silence, unless Maven ignores it too. */
export async function lackingSettings(
  step: OwnStep,
  descriptor: () => Promise<Mojos | undefined>,
  log: Log,
): Promise<Diagnostic[]> {
  const lacking: Diagnostic[] = [];
  for (const { name, file, line, text, children } of step.configuration?.children ?? []) {
    if (accepts(step.implementation, name)) continue;
    const location = { file, line };
    const fix = wayAround(step.implementation, name);
    if (fix !== undefined) {
      if (text === "" && children.length === 0) continue;
      const message = `jarsmith does not support the setting <${name}> of ${describeStep(step)}`;
      lacking.push({ code: "setting-refused", message, location, fix, lacks: `<${name}>` });
      continue;
    }
    if (Object.values(step.goals).some((goal) => accepts(goal, name) || wayAround(goal, name) !== undefined)) continue;
    const mojos = await descriptor();
    if (isForAnotherGoal(mojos, step.goal, name)) continue;
    const suggestion = nearest(name, [...step.implementation.supported, ...(step.implementation.harmless ?? [])]);
    const advice = suggestion
      ? `Did you mean <${suggestion}>?`
      : "Remove it. docs/compatibility.md lists what is supported.";
    if (mojos?.has(step.goal) && !hasParameter(mojos.get(step.goal), name)) {
      const message = `${describeStep(step)} has no setting <${name}>, so Maven ignores it, and so does jarsmith`;
      log.notice({ code: "setting-ignored", message, location, fix: advice });
      continue;
    }
    const message = `jarsmith does not know the setting <${name}> of ${describeStep(step)}`;
    lacking.push({ code: "setting-unknown", message, location, fix: advice, lacks: `<${name}>` });
  }
  return lacking;
}
