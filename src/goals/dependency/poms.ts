import { child, childText } from "../../formats/xml-element.ts";
import type { Artifact, Coordinates } from "../../maven/project.ts";
import type { GoalContext } from "../goal.ts";

export function pomOf({ session, project, location }: GoalContext, coordinates: Coordinates): Promise<Artifact> {
  const { groupId, artifactId, version } = coordinates;
  return session.artifact(project, { groupId, artifactId, version, type: "pom", location });
}

/** An artifact's POM, then its parent's, and so on. */
export async function pomWithParents(context: GoalContext, coordinates: Coordinates): Promise<Artifact[]> {
  const parent = child(await context.session.effectivePom(context.project, coordinates), "parent");
  const [groupId = "", artifactId = "", version = ""] = ["groupId", "artifactId", "version"].map((name) =>
    childText(parent, name),
  );
  const parents = parent ? await pomWithParents(context, { groupId, artifactId, version }) : [];
  return [await pomOf(context, coordinates), ...parents];
}
