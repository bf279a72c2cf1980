/** One of the up to four jars that an execution writes. */
export interface Variant {
  /** Of the jars that go in, and the suffix of the one that comes out. Empty for the main jar. */
  readonly classifier: string;
  /** Its name in a manifest transformer's `<forShade>`. */
  readonly name: string;
  /** The setting that asks for it. */
  readonly setting?: string;
  /** The type under which it is attached. Default: the project's. */
  readonly type?: string;
}

export const MAIN: Variant = { classifier: "", name: "jar" };

export const VARIANTS: readonly Variant[] = [
  MAIN,
  { classifier: "sources", name: "sources-jar", setting: "createSourcesJar", type: "java-source" },
  { classifier: "tests", name: "test-jar", setting: "shadeTestJar", type: "test-jar" },
  { classifier: "test-sources", name: "test-sources-jar", setting: "createTestSourcesJar", type: "java-source" },
];
