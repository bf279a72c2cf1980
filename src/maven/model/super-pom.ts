import { xmlElement } from "../../formats/xml.ts";
import type { XmlElement } from "../../formats/xml-element.ts";

type Outline = { readonly [name: string]: string | Outline | readonly Outline[] };

/** Builds elements from an outline. An array repeats its name. */
export function outlined(name: string, outline: Outline | string): XmlElement {
  if (typeof outline === "string") return xmlElement(name, outline);
  const children = Object.entries(outline).flatMap(([key, value]) => [value].flat().map((item) => outlined(key, item)));
  return xmlElement(name, children);
}

function attaching(artifactId: string, id: string, goal: string): Outline {
  return { artifactId, executions: { execution: { id, goals: { goal } } } };
}

/** The defaults that every POM inherits. It names no plugin versions, since those differ between Maven releases. */
export function superPom(): XmlElement {
  const central = { id: "central", url: "https://repo.maven.apache.org/maven2", snapshots: { enabled: "false" } };
  const releasePlugins = [
    attaching("maven-source-plugin", "attach-sources", "jar-no-fork"),
    attaching("maven-javadoc-plugin", "attach-javadocs", "jar"),
  ];
  return outlined("project", {
    repositories: { repository: central },
    build: {
      directory: "${project.basedir}/target",
      outputDirectory: "${project.build.directory}/classes",
      testOutputDirectory: "${project.build.directory}/test-classes",
      finalName: "${project.artifactId}-${project.version}",
      sourceDirectory: "${project.basedir}/src/main/java",
      scriptSourceDirectory: "${project.basedir}/src/main/scripts",
      testSourceDirectory: "${project.basedir}/src/test/java",
      resources: { resource: { directory: "${project.basedir}/src/main/resources" } },
      testResources: { testResource: { directory: "${project.basedir}/src/test/resources" } },
    },
    reporting: { outputDirectory: "${project.build.directory}/site" },
    profiles: {
      profile: {
        id: "release-profile",
        activation: { property: { name: "performRelease", value: "true" } },
        build: { plugins: { plugin: releasePlugins } },
      },
    },
  });
}
