import { execution, executions, plugins } from "../build/reactor-tree.ts";
import type { Tree } from "../support/files.ts";
import { dependency, library } from "../support/project.ts";
import { real, realPom } from "./mavens.ts";

export const needs = (...ids: string[]) => `<dependencies>${ids.map((id) => dependency(id)).join("")}</dependencies>`;

export const ant = (id: string, phase: string, tasks: string, more = "") =>
  execution(id, phase, "run", `<target>${tasks}</target>${more}`);

export const antrun = (...items: string[]) => real("antrun", executions(...items));

export const shade = (configuration = "") =>
  real("shade", executions(execution("fat", "package", "shade", configuration)));

export const RELOCATION =
  "<relocations><relocation><pattern>kit.</pattern><shadedPattern>inner.kit.</shadedPattern></relocation></relocations>";

/** A library whose service file only jarsmith's Shade relocates (C3), which shows who wrote a fat jar. */
export const KIT: Tree = library("example:kit:1", {
  "META-INF/services/kit.Tool": "kit.Hammer\n",
  "kit/data.txt": "data",
});

/** A fat jar with a goal of Maven's after it. */
export function fatJarProject(tasks = '<checksum file="target/app-1.0.jar"/>', more = ""): Tree {
  return {
    ...KIT,
    "pom.xml": realPom(
      needs("example:kit:1") + plugins(shade(RELOCATION), antrun(ant("after", "package", tasks))) + more,
    ),
    "src/main/java/app/Main.java": "package app; class Main {}",
  };
}
