import { BIN, isolatedEnv, pom } from "../support/project.ts";
import { run } from "../support/tools.ts";

/** Runs a command that takes no Maven flags. */
export function command(root: string, ...args: string[]) {
  return run(process.execPath, [BIN, ...args], { cwd: root, env: isolatedEnv(root) });
}

export function lines(...all: string[]) {
  return all.map((line) => `${line}\n`).join("");
}

export function shadePom(dependencies: string, configuration: string, more = "") {
  return pom(`<dependencies>${dependencies}</dependencies>${more}<build><plugins><plugin>
    <artifactId>maven-shade-plugin</artifactId><version>3.6.0</version>
    <executions><execution><goals><goal>shade</goal></goals></execution></executions>
    <configuration><createDependencyReducedPom>false</createDependencyReducedPom>${configuration}</configuration>
  </plugin></plugins></build>`);
}
