import type { Flag } from "./arguments.ts";
import { ENGINE_FLAGS } from "./common-flags.ts";

const USE_MAVEN = "Use Maven for this.";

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

  { names: ["--env"], value: "A,B", help: "Build only these environments" },
  { names: ["--each-profile"], value: "A,B", help: "Write NAME-A.EXT, NAME-B.EXT: one archive per profile" },
  { names: ["--smart-merge"], help: "Merge service files and the like, where Maven keeps only the first" },
  { names: ["--maven-exact"], help: "Turn off corrections C1 to C6" },
  { names: ["--no-compile"], help: "Package target/classes as it stands" },
  { names: ["--skip-plugin"], value: "ID", help: "Go on without the plugin with this artifactId" },
  { names: ["--exploded"], help: "Write a war's exploded folder too" },
  ...ENGINE_FLAGS,

  // These cannot change what is built.
  { names: ["-e", "--errors"] },
  { names: ["-C", "--strict-checksums"] },
  { names: ["-c", "--lax-checksums"] },
  { names: ["-b", "--builder"], value: "ID" },
  { names: ["-llr", "--legacy-local-repository"] },
  { names: ["-cpu", "--check-plugin-updates", "-up", "--update-plugins"] },
  { names: ["-npu", "--no-plugin-updates", "-npr", "--no-plugin-registry"] },

  { names: ["-rf", "--resume-from"], refused: "Build everything again, or choose modules with -pl." },
  { names: ["-fn", "--fail-never"], refused: "-fae builds all that can be built." },
  { names: ["-t", "--toolchains", "-gt", "--global-toolchains"], refused: "Choose the JDK with JAVA_HOME." },
  { names: ["-l", "--log-file"], refused: "Redirect the output: > FILE 2>&1" },
  { names: ["-nsu", "--no-snapshot-updates"], refused: "Use -o, or <updatePolicy>never</updatePolicy>." },
  { names: ["-itr", "--ignore-transitive-repositories"], refused: "Send all requests to one <mirror> instead." },
  { names: ["-emp", "--encrypt-master-password", "-ep", "--encrypt-password"], refused: USE_MAVEN },
];
