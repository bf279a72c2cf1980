import { posix } from "node:path";

/** A version takes in the words that qualify versions. What follows it is a classifier. */
const VERSION_AND_CLASSIFIER =
  /^(\d[\w.+]*(?:-(?:\d|(?:snapshot|alpha|beta|rc|cr|m|b|sp|ga|final|release|incubating|jre|android)(?![a-z]))[\w.+]*)*)(.*)$/i;

interface JarName {
  /** The artifact id with its classifier. */
  readonly name: string;
  readonly version: string;
}

/** Reads a jar's name. The project's own artifact ids settle where the version starts, as in `log4j-1.2-api-2.20`. */
export function parseJarName(path: string, artifactIds: readonly string[]): JarName | undefined {
  const stem = posix.basename(path, ".jar");
  const known = artifactIds.find((id) => stem.startsWith(`${id}-`) && /\d/.test(stem.charAt(id.length + 1)));
  const end = known?.length ?? stem.search(/-\d/);
  const [, version, classifier] = (end > 0 && VERSION_AND_CLASSIFIER.exec(stem.slice(end + 1))) || [];
  return version === undefined ? undefined : { name: stem.slice(0, end) + classifier, version };
}
