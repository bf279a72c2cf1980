import { addExtension, projectRoot, removeExtension } from "../../build/bridge/set-up.ts";
import { displayPath } from "../../diagnostics/display.ts";
import { usageError } from "../../flags/arguments.ts";
import { requestedPom } from "../../maven/load.ts";
import type { Command, Invocation } from "../command.ts";

async function run(invocation: Invocation): Promise<number> {
  const { args, log } = invocation;
  if (args.has("--serve")) return (await import("../serve-maven.ts")).serveMaven(invocation);
  if (args.words.length > 0) throw usageError("maven-extension takes no phase or goal", "Run it alone, then run mvn.");
  const root = projectRoot(requestedPom({ cwd: process.cwd(), file: args.value("-f") }));
  if (args.has("--remove")) {
    log.info(
      removeExtension(root)
        ? "Removed the extension. mvn runs its own goals again."
        : "This project has no extension to remove.",
    );
    return 0;
  }
  const files = addExtension(root).map(displayPath);
  log.info(`mvn now has jarsmith do the goals that it can. Commit ${files.join(" and ")}.`);
  if (args.values("-D").some((definition) => definition.startsWith("jarsmith."))) {
    const message = "The -Djarsmith.* properties were not stored";
    log.notice({ code: "setting-without-effect", message, fix: "Give them to mvn, or add them to .mvn/maven.config." });
  }
  return 0;
}

export const command: Command = {
  usage: [
    "Sets a project up so that a plain `mvn` has jarsmith do the packaging. Without jarsmith, Maven builds as before.",
    "jarsmith's flags are properties there: -Djarsmith.mavenExact, -Djarsmith.env=prod, -Djarsmith.skip.",
    "",
    "Usage:",
    "  jarsmith maven-extension [--remove] [flags]",
  ],
  flags: [
    { names: ["--remove"], help: "Undo the set-up" },
    { names: ["-f", "--file"], value: "POM", help: "The POM, or its folder" },
    // The extension starts jarsmith so.
    { names: ["--serve"] },
    // Scripts give these to every command. The set-up reads no repository.
    { names: ["-o", "--offline"] },
    { names: ["-D", "--define"], value: "KEY=VALUE" },
    { names: ["-s", "--settings"], value: "FILE" },
  ],
  examples: ["jarsmith maven-extension", "mvn verify -Djarsmith.strict", "jarsmith maven-extension --remove"],
  run,
};
