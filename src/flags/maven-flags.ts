import type { Flag } from "./arguments.ts";
import { ENGINE_FLAGS } from "./common-flags.ts";

/** jarsmith's own flags for Maven projects. */
export const OWN_FLAGS: readonly Flag[] = [
  { names: ["--tests"], help: "Run the tests and checks too, with Maven" },
  { names: ["--no-maven"], help: "Fail rather than start Maven for what jarsmith lacks" },
  { names: ["--env"], value: "A,B", help: "Build only these environments" },
  { names: ["--each-profile"], value: "A,B", help: "Write NAME-A.EXT, NAME-B.EXT: one archive per profile" },
  { names: ["--smart-merge"], help: "Merge service files and the like, where Maven keeps only the first" },
  { names: ["--maven-exact"], help: "Turn off corrections C1 to C6" },
  { names: ["--no-compile"], help: "Package target/classes as it stands" },
  { names: ["--skip-plugin"], value: "ID", help: "Go on without the plugin with this artifactId" },
  { names: ["--exploded"], help: "Write a war's exploded folder too" },
  ...ENGINE_FLAGS,
];

/** The flags of `jarsmith package` and the like: Maven's as Maven spells them, then jarsmith's own. */
export const MAVEN_FLAGS: readonly Flag[] = [
  { names: ["-f", "--file"], value: "POM", help: "The POM, or its folder" },
  { names: ["-P", "--activate-profiles"], value: "A,B", help: "Switch profiles on, or off with !A" },
  { names: ["-D", "--define"], value: "KEY=VALUE", help: "Set a property" },
  { names: ["-pl", "--projects"], value: "A,B", help: "Build only these modules, or all but !A" },
  { names: ["-am", "--also-make"], help: "With -pl: also the modules that they need" },
  { names: ["-amd", "--also-make-dependents"], help: "With -pl: also the modules that need them" },
  { names: ["-N", "--non-recursive"], help: "Leave out the modules" },
  { names: ["-o", "--offline"], help: "Download nothing" },
  { names: ["-U", "--update-snapshots"], help: "Look for newer snapshots now" },
  { names: ["-s", "--settings"], value: "FILE", help: "Read this in place of ~/.m2/settings.xml" },
  { names: ["-gs", "--global-settings"], value: "FILE", help: "Read this in place of Maven's conf/settings.xml" },
  { names: ["-T"], value: "N", help: "Modules built side by side: 4, or 1C for one per core" },
  { names: ["-fae", "--fail-at-end"], help: "After a failure, go on with the modules that do not need it" },
  { names: ["-ff", "--fail-fast"] },
  { names: ["-V", "--show-version"] },

  ...OWN_FLAGS,

  // These cannot change what is built.
  { names: ["-e", "--errors"], forMaven: true },
  { names: ["-C", "--strict-checksums"], forMaven: true },
  { names: ["-c", "--lax-checksums"], forMaven: true },
  { names: ["-b", "--builder"], value: "ID", forMaven: true },
  { names: ["-llr", "--legacy-local-repository"] },
  { names: ["-cpu", "--check-plugin-updates", "-up", "--update-plugins"] },
  { names: ["-npu", "--no-plugin-updates", "-npr", "--no-plugin-registry"] },

  { names: ["-rf", "--resume-from"], value: "MODULE", lacking: "Choose the modules with -pl instead." },
  { names: ["-fn", "--fail-never"], lacking: "-fae builds all that can be built." },
  { names: ["-t", "--toolchains"], value: "FILE", lacking: "Choose the JDK with JAVA_HOME instead." },
  { names: ["-gt", "--global-toolchains"], value: "FILE", lacking: "Choose the JDK with JAVA_HOME instead." },
  { names: ["-l", "--log-file"], value: "FILE", lacking: "Redirect the output instead: > FILE 2>&1" },
  { names: ["-nsu", "--no-snapshot-updates"], lacking: "Use -o, or <updatePolicy>never</updatePolicy>." },
  { names: ["-itr", "--ignore-transitive-repositories"], lacking: "Send all requests to one <mirror> instead." },
  {
    names: ["-emp", "--encrypt-master-password", "-ep", "--encrypt-password"],
    refused: "It builds nothing. Use mvn for it.",
  },
];
