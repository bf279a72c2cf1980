import { matchWildcards } from "../../formats/glob.ts";
import type { Artifact } from "../../maven/project.ts";
import type { Settings } from "../settings.ts";

export type Identity = Pick<Artifact, "groupId" | "artifactId" | "type" | "classifier">;

/** `group`, `group:artifact`, `group:artifact:classifier` or `group:artifact:type:classifier`, with `*` and `?`. */
export function matchesPattern(pattern: string, artifact: Identity): boolean {
  if (pattern === "*:*") return true;
  const [groupId = "", artifactId = "*", ...rest] = pattern.split(":");
  const [type = "*", classifier = "*"] = rest.length === 1 ? ["*", ...rest] : rest;
  return (
    matchWildcards(groupId, artifact.groupId) &&
    matchWildcards(artifactId, artifact.artifactId) &&
    matchWildcards(type, artifact.type) &&
    matchWildcards(classifier, artifact.classifier)
  );
}

/** Whether `artifactSet` and `shadedGroupFilter` let an artifact in. Only an exclude keeps out the project's `own`. */
export function artifactSelector(settings: Settings, own: Identity): (artifact: Identity) => boolean {
  const set = settings.block("artifactSet").allow(["includes", "excludes"]);
  const group = settings.text("shadedGroupFilter");
  const includes = [...set.list("includes"), ...(group ? [`${group}*`] : [])];
  const excludes = set.list("excludes");
  return (artifact) => {
    const matches = (pattern: string): boolean => matchesPattern(pattern, artifact);
    return (includes.length === 0 || artifact === own || includes.some(matches)) && !excludes.some(matches);
  };
}
