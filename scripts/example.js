// Packages examples/fat-jar with the bundle in dist/, and runs the result.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const JAR = "examples/fat-jar/app/target/app-1.0.jar";

function jdkTool(name) {
  const file = join(process.env.JAVA_HOME ?? "", "bin", process.platform === "win32" ? `${name}.exe` : name);
  return process.env.JAVA_HOME && existsSync(file) ? file : name;
}

function run(shownAs, command, args) {
  console.log(`\n$ ${shownAs} ${args.join(" ")}`);
  const { status, error } = spawnSync(command[0], [...command.slice(1), ...args], { stdio: "inherit" });
  if (error) console.error(`Cannot run ${shownAs}: ${error.message}`);
  if (status !== 0) process.exit(1);
}

if (spawnSync(jdkTool("javac"), ["-version"]).status !== 0) {
  console.error("The example has Java sources, and no JDK was found to compile them.");
  console.error("Install JDK 8 or later (on Debian: apt install default-jdk-headless), or set JAVA_HOME.");
  process.exit(1);
}
run("jarsmith", [process.execPath, "dist/jarsmith.cjs"], ["package", "-o", "-f", "examples/fat-jar"]);
run("java", [jdkTool("java")], ["-Xverify:all", "-jar", JAR]);
console.log(`\n${JAR} holds the app and its library, relocated to com.example.app.shaded.greetings.`);
console.log("The service files of both modules were merged into one.");
