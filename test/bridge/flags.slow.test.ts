// jarsmith's own flags and promises hold while Maven runs the build.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { archivesIn, execution, executions, FILTERED, plugin, plugins } from "../build/reactor-tree.ts";
import { settle, texts, unzip, writeTree } from "../support/files.ts";
import { BIN } from "../support/project.ts";
import { passed, real, realPom, withEachMaven } from "./mavens.ts";
import { ant, antrun, fatJarProject, KIT, needs, RELOCATION, shade } from "./projects.ts";

const filesOf = (jar: string) => Object.keys(texts(jar)).filter((name) => !name.startsWith("META-INF/"));
const STAMP = antrun(ant("stamp", "generate-resources", '<echo file="target/classes/${stage}.txt"/>'));
const profile = (name: string) => `<profile><id>${name}</id><properties><stage>${name}</stage></properties></profile>`;
const PROFILES = `<profiles>${profile("dev")}${profile("prod")}</profiles>`;

function isRunning(pid: number) {
  return existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
}

withEachMaven((sandbox) => {
  test("a rebuild keeps what is unchanged, and ships nothing of another profile", async () => {
    const project = sandbox({
      "pom.xml": realPom(plugins(STAMP) + PROFILES),
      "src/main/java/App.java": "class App {}",
      "src/main/resources/old.txt": "",
    });
    const jar = project.path("target/app-1.0.jar");
    await settle(project.root);
    await passed(project.jarsmith("package", "-Pdev"));
    expect(filesOf(jar).sort()).toEqual(["App.class", "dev.txt", "old.txt"]);
    const compiledAt = statSync(project.path("target/classes/App.class")).ctimeMs;
    await passed(project.jarsmith("package", "-Pprod"));
    expect(filesOf(jar).sort()).toEqual(["App.class", "old.txt", "prod.txt"]);
    expect(statSync(project.path("target/classes/App.class")).ctimeMs).toBe(compiledAt);
    await passed(project.jarsmith("package", "--skip-plugin", "antrun"));
    expect(filesOf(jar).sort()).toEqual(["App.class", "old.txt"]);
  });

  test("a goal of Maven's sees no file of a step that has left the build", async () => {
    const copy =
      "<outputDirectory>target/extra</outputDirectory><resources><resource><directory>extra</directory></resource></resources>";
    const extra = `<profiles><profile><id>extra</id>${plugins(real("resources", executions(execution("extra", "compile", "copy-resources", copy))))}</profile></profiles>`;
    const zip = '<zip destfile="target/seen.zip" basedir="target" includes="extra/*,classes/*"/>';
    const project = sandbox({
      "pom.xml": realPom(plugins(antrun(ant("zip", "package", `<delete file="target/seen.zip"/>${zip}`))) + extra),
      "extra/a.txt": "",
      "src/main/resources/b.txt": "",
    });
    await passed(project.jarsmith("package", "-Pextra"));
    expect(filesOf(project.path("target/seen.zip")).sort()).toEqual(["classes/b.txt", "extra/a.txt"]);
    await passed(project.jarsmith("package"));
    expect(filesOf(project.path("target/seen.zip"))).toEqual(["classes/b.txt"]);
  });

  test("--each-profile names the archives of Maven's goals too, and puts an earlier one back", async () => {
    const bundle = real(
      "bundle",
      "<extensions>true</extensions><configuration><instructions><Stage>${stage}</Stage></instructions></configuration>",
    );
    const project = sandbox({
      "pom.xml": realPom(
        "<packaging>pom</packaging><modules><module>api</module><module>app</module></modules>",
        "example:top:1.0",
      ),
      "api/pom.xml": realPom(
        `<packaging>bundle</packaging><build>${FILTERED}<plugins>${bundle}</plugins></build>${PROFILES}`,
        "example:api:1.0",
      ),
      "api/src/main/resources/stage.txt": "${stage}\n",
      "api/target/api-1.0.jar": "earlier",
      "app/pom.xml": realPom(needs("example:api:1.0") + plugins(STAMP, shade()) + PROFILES),
    });
    await passed(project.jarsmith("package", "--each-profile", "dev,prod"));
    for (const stage of ["dev", "prod"]) {
      expect(texts(project.path(`api/target/api-1.0-${stage}.jar`))["META-INF/MANIFEST.MF"]).toContain(
        `Stage: ${stage}`,
      );
      const jar = project.path(`app/target/app-1.0-${stage}.jar`);
      expect([filesOf(jar).sort(), texts(jar)["stage.txt"]]).toEqual([[`${stage}.txt`, "stage.txt"], `${stage}\n`]);
    }
    expect(readFileSync(project.path("api/target/api-1.0.jar"), "utf8")).toBe("earlier");
    await passed(project.jarsmith("clean", "package", "--each-profile", "dev,prod"));
    expect(archivesIn(project.root).filter((file) => !file.includes("original-"))).toEqual(
      ["api", "app"].flatMap((name) => ["dev", "prod"].map((stage) => `${name}/target/${name}-1.0-${stage}.jar`)),
    );
  });

  test("--strict and a compile error keep the earlier archive, and are told in jarsmith's words", async () => {
    const project = sandbox({
      "pom.xml": realPom(`<build>${FILTERED}<plugins>${STAMP}</plugins></build>`),
      "src/main/resources/a.txt": "${key}",
    });
    await passed(project.jarsmith("package", "-Dkey=first", "--strict"));
    const strict = await project.jarsmith("package", "--strict");
    expect(strict.output).toMatch(/placeholder-unresolved.*\[strict\]/s);
    writeTree(project.root, { "src/main/java/Broken.java": "class Broken {" });
    const broken = await project.jarsmith("package", "-Dkey=second");
    expect(broken.output).toMatch(/^error: .*Broken\.java:1.*\[compile-failed\]/m);
    expect(strict.output + broken.output).not.toMatch(/\[INFO\]|maven-failed/);
    expect([strict.status, broken.status, texts(project.path("target/app-1.0.jar"))["a.txt"]]).toEqual([1, 1, "first"]);
  });

  test("Maven's output is shown when one of its goals fails, and under -X", async () => {
    const project = sandbox(fatJarProject('<echo>so far</echo><fail if="stop" message="no luck"/>'));
    const { status, output } = await project.jarsmith("package", "-Dstop");
    expect(output).toMatch(
      /\[echo\] so far.*error: pom\.xml:4: mvn failed \(1\)\. .*antrun.*\n {2}\[ERROR\] .*no luck/s,
    );
    expect(status).toBe(1);
    expect(await passed(project.jarsmith("package", "-X"))).toContain("[echo] so far");
  });

  test("--skip-plugin and --no-compile reach into Maven", async () => {
    const absent = plugin("example:absent-maven-plugin", executions(execution("x", "package", "run")));
    const after = antrun(
      ant("early", "compile", '<fail message="must not run"/>'),
      ant("after", "package", '<touch file="target/after"/>'),
    );
    const project = sandbox({
      "pom.xml": realPom(plugins(absent, after)),
      "src/main/java/Broken.java": "class Broken {",
      "target/classes/Built.class": "elsewhere",
    });
    const output = await passed(project.jarsmith("package", "--no-compile", "--skip-plugin", "absent"));
    expect(output).toContain("Skipped: absent, antrun:run, surefire\n");
    expect([filesOf(project.path("target/app-1.0.jar")), existsSync(project.path("target/after"))]).toEqual([
      ["Built.class"],
      true,
    ]);
  });

  test("why answers across modules and publishes nothing; the report names the inputs", async () => {
    const project = sandbox({
      ...KIT,
      "pom.xml": realPom(
        "<packaging>pom</packaging><modules><module>lib</module><module>app</module></modules>",
        "example:top:1.0",
      ),
      "lib/pom.xml": realPom(`<properties><stage>made</stage></properties>${plugins(STAMP)}`, "example:lib:1.0"),
      "app/pom.xml": realPom(
        needs("example:lib:1.0", "example:kit:1") +
          plugins(shade(RELOCATION), antrun(ant("after", "package", '<touch file="target/after.zip"/>'))),
      ),
    });
    expect(await passed(project.jarsmith("why", "made.txt"))).toMatch(
      /app\/target\/app-1\.0\.jar\n {2}made\.txt\n {4}from +.*lib/,
    );
    expect(archivesIn(project.root)).toEqual([]);
    await passed(project.jarsmith("package", "--report", "report.json"));
    const { archives } = JSON.parse(readFileSync(project.path("report.json"), "utf8"));
    const fat = archives.find(({ file }: { file: string }) => file === "app/target/app-1.0.jar");
    expect(JSON.stringify(fat.inputs)).toMatch(/lib.*kit/);
  });

  test("the library builds through Maven, unless it is told not to", async () => {
    const project = sandbox(fatJarProject());
    for (const [name, value] of Object.entries(project.env)) vi.stubEnv(name, value);
    const { packageMaven } = createRequire(import.meta.url)(join(dirname(BIN), "index.cjs"));
    const options = {
      cwd: project.root,
      offline: true,
      properties: { "maven.repo.local": project.path(".repository") },
    };
    await expect(packageMaven({ ...options, maven: false })).rejects.toMatchObject({ code: "plugin-unsupported" });
    const { archives, notices } = await packageMaven(options);
    vi.unstubAllEnvs();
    const file = project.path("target/app-1.0.jar");
    expect(archives).toContainEqual({ file, size: statSync(file).size });
    expect(notices).toContainEqual(expect.objectContaining({ code: "registrations-relocated" }));
  });

  test.each([
    ["jarsmith", "SIGINT", 130],
    ["jarsmith", "SIGKILL", null],
    ["Maven", "SIGKILL", 1],
  ] as const)("when %s gets %s, the other ends too and the archives are whole", async (victim, signal, expected) => {
    const wait =
      '<exec executable="sh"><arg value="-c"/><arg value="echo $$PPID $$$$ > new; mv new pids; exec sleep 30"/></exec>';
    const project = sandbox(fatJarProject(wait));
    const { child, ended } = project.startJarsmith("package");
    await vi.waitUntil(() => existsSync(project.path("pids")), 120_000);
    const [maven, sleeper] = readFileSync(project.path("pids"), "utf8").split(" ").map(Number);
    process.kill(victim === "Maven" ? maven : (child.pid as number), signal);
    expect((await ended).status).toBe(expected);
    // Nothing is left to end what a killed Maven has started.
    if (victim === "Maven") process.kill(sleeper);
    await vi.waitUntil(() => !isRunning(maven) && !isRunning(sleeper), 20_000);
    expect(Object.keys(unzip(project.path("target/app-1.0.jar")))).toContain("inner/kit/data.txt");
    expect(readdirSync(project.path("target")).filter((name) => name.includes("tmp"))).toEqual([]);
  });
});
