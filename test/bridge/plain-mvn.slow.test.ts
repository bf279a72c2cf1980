// After `jarsmith maven-extension`, an unchanged mvn has jarsmith do its goals.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { archivesIn, FILTERED } from "../build/reactor-tree.ts";
import { texts, writeTree } from "../support/files.ts";
import { passed, realPom, type Sandbox, withEachMaven } from "./mavens.ts";
import { fatJarProject } from "./projects.ts";

const isCorrected = (project: Sandbox) =>
  "META-INF/services/inner.kit.Tool" in texts(project.path("target/app-1.0.jar"));

withEachMaven((sandbox) => {
  async function setUp(...args: Parameters<typeof sandbox>) {
    const project = sandbox(...args);
    await passed(project.jarsmith("maven-extension"));
    return project;
  }

  test("jarsmith packages, its flags are properties, and --remove undoes it", async () => {
    const project = await setUp(fatJarProject());
    const output = await passed(project.mvn(["verify", "-T2", "-Djarsmith.report=report.json"]));
    expect(output).toMatch(/\[INFO\] note: .*\[registrations-relocated\].*\[INFO\] jarsmith did 6 of 8 goals\.\n/s);
    expect([isCorrected(project), JSON.parse(readFileSync(project.path("report.json"), "utf8")).succeeded]).toEqual([
      true,
      true,
    ]);
    await passed(project.mvn(["verify", "-Djarsmith.mavenExact"]));
    expect(isCorrected(project)).toBe(false);
    expect(await passed(project.mvn(["clean", "verify", "-Djarsmith.skip"]))).toContain(
      "jarsmith.skip is set, so Maven's own goals ran.",
    );
    const slip = await project.mvn(["verify", "-Djarsmith.mavenExcat"]);
    expect([slip.status, slip.output]).toEqual([1, expect.stringContaining("Did you mean jarsmith.mavenExact?")]);

    // The jarsmith command brings its own copy of the extension.
    await passed(project.jarsmith("package"));
    expect(isCorrected(project)).toBe(true);
    await passed(project.jarsmith("maven-extension", "--remove"));
    expect(await passed(project.mvn(["validate"]))).not.toMatch(/jarsmith did|own goals/);
  });

  test("a colleague without jarsmith, or with one that does not start, builds with Maven's own goals", async () => {
    const project = await setUp(fatJarProject());
    rmSync(project.path(".mvn/jarsmith/local.properties"));
    const told = async () =>
      (await passed(project.mvn(["clean", "package"], { PATH: "/usr/bin:/bin" }))).match(/.*own goals.*/g);
    expect(await told()).toEqual([expect.stringMatching(/(jarsmith|Node) is not installed, so Maven's own goals ran/)]);
    expect(isCorrected(project)).toBe(false);
    writeTree(project.root, {
      ".mvn/jarsmith/local.properties": `node=/bin/false\njarsmith=${project.path("pom.xml")}`,
    });
    expect(await told()).toEqual([expect.stringContaining("jarsmith did not start")]);
  });

  test("it works from a module's folder, where an error fails the build at its line", async () => {
    const project = await setUp({
      "pom.xml": realPom("<packaging>pom</packaging><modules><module>a/b</module></modules>", "example:top:1.0"),
      "a/b/pom.xml": realPom(`<build>${FILTERED}</build>`),
      "a/b/src/main/resources/a.txt": "${key}",
    });
    const { status, output } = await project.mvn(["package", "-Djarsmith.strict"], {}, "a/b");
    expect(output).toMatch(/\[WARNING\] warning: .*a\.txt:1: .*\[ERROR\] error: --strict stops app.*BUILD FAILURE/s);
    expect([status, archivesIn(project.root).filter((file) => !file.startsWith(".mvn"))]).toEqual([1, []]);
  });

  test.each(["Maven", "jarsmith"])("when %s is killed, the other ends too", async (victim) => {
    const script =
      "echo $$(pgrep -P $$PPID -f maven-extensio[n]) > new; mv new pid; while test -e pid; do sleep 0.1; done";
    const project = await setUp(
      fatJarProject(`<exec executable="sh"><arg value="-c"/><arg value="${script}"/></exec>`),
    );
    const { child, ended } = project.start(project.mvnPath, [...project.flags, "package"]);
    await vi.waitUntil(() => existsSync(project.path("pid")), 120_000);
    const pid = Number(readFileSync(project.path("pid"), "utf8"));
    expect(pid).toBeGreaterThan(1);
    process.kill(victim === "Maven" ? (child.pid as number) : pid, "SIGKILL");
    await vi.waitUntil(() => !existsSync(`/proc/${pid}/fd/0`), 20_000);
    rmSync(project.path("pid"));
    const { status, output } = await ended;
    if (victim === "jarsmith")
      expect([status, output]).toEqual([1, expect.stringContaining("jarsmith ended in the middle of the build")]);
    expect(isCorrected(project)).toBe(true);
  });
});
