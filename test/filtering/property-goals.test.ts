import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formatJavaDate } from "../../src/formats/java-date.ts";
import { formatMessage } from "../../src/goals/buildnumber/message-format.ts";
import { writeTree } from "../support/files.ts";
import { jarsmith } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { execution, expectFiltered, FILTERED, failure, packaged, plugin, project, resource, tags } from "./project.ts";

const HELPER = "org.codehaus.mojo:build-helper-maven-plugin";
const PROPERTIES = "org.codehaus.mojo:properties-maven-plugin";
const BUILD_NUMBER = "org.codehaus.mojo:buildnumber-maven-plugin";
const TIME = Date.UTC(2021, 0, 2, 23, 4, 5, 6);

describe("Java's formats", () => {
  test.each([
    ["yyyy-MM-dd'T'HH:mm:ss.SSSXXX", { timeZone: "UTC" }, "2021-01-02T23:04:05.006Z"],
    ["yy D u h a '''o''clock' X Z", { timeZone: "GMT+5:30" }, "21 3 7 4 AM 'o'clock +05 +0530"],
    ["EEE, d MMM k z", { timeZone: "Europe/Berlin" }, "Sun, 3 Jan 24 CET"],
    ["YYYY-ww", { timeZone: "UTC" }, "2021-01"],
    ["EEEE MMMM YYYY-ww", { timeZone: "UTC", locale: "de-DE" }, "Samstag Januar 2020-53"],
  ])("the date pattern %s", (pattern, options, expected) => {
    expect(formatJavaDate(pattern, TIME, options)).toBe(expected);
  });

  test("messages", () => {
    const format = "{0}.{1} {1,number,#} {1,number,b000000} '{0}' it''s {2,date,yyyyMMdd} {3}";
    const text = formatMessage(format, ["v", 1234, new Date(TIME)], { timeZone: "UTC" });
    expect(text).toBe("v.1,234 1234 b001234 {0} it's 20210102 {3}");
    expect(() => formatMessage("{0,number}", ["text"], {})).toThrow("{0,number}");
  });
});

describe("build-helper", () => {
  test("parses versions as Maven does", () => {
    const expected = {
      "1.2": "1.2.0|0||1.2.0|02",
      "1.2.3-4-beta": "1.2.3|4|--beta|1.2.3.4-beta|02",
      "09.2.3.Final": "9.2.3|0|-Final|9.2.3.Final|10",
      "1.2-rc.1": "1.2.0|0|-rc.1|1.2.0.rc_1|02",
      junk: "0.0.0|0|-junk|0.0.0.junk|01",
    };
    const executions = Object.keys(expected).map((versionString, n) => {
      const configuration = tags({ versionString, propertyPrefix: `p${n}`, formattedPropertyPrefix: `f${n}` });
      return execution("parse-version", configuration, { id: `e${n}` });
    });
    const template = (p: string, f: string) =>
      `@${p}.majorVersion@.@${p}.minorVersion@.@${p}.incrementalVersion@|@${p}.buildNumber@|@${p}.qualifier?@|@${p}.osgiVersion@|@${f}.nextMajorVersion@`;
    const rows = Object.values(expected).map((text, n): [string, string] => [template(`p${n}`, `f${n}`), text]);
    expectFiltered(rows, { plugins: plugin(HELPER, executions.join("")) });
  });

  test("adds resources, sets properties and attaches files", () => {
    const regex = { name: "v", value: "${project.version}-x", regex: "-(x)", replacement: "_$1", toUpperCase: true };
    const artifact = tags({ file: "notes.txt", type: "txt", classifier: "notes" });
    const executions =
      execution("regex-property", tags(regex)) +
      execution("timestamp-property", tags({ name: "era", pattern: "G z", offset: -3000, unit: "years" })) +
      execution("add-resource", tags({ resources: resource("more", FILTERED + tags({ targetPath: "m" })) })) +
      execution("attach-artifact", tags({ artifacts: tags({ artifact }) }));
    const root = project({ "more/a": "${v} ${era}", "notes.txt": "notes" }, { plugins: plugin(HELPER, executions) });
    expect(packaged(root, ["install"]).files).toEqual({ "m/a": "1.0_X BC GMT" });
    expect(readFileSync(join(root, ".repository/example/app/1.0/app-1.0-notes.txt"), "utf8")).toBe("notes");
  });

  test("a regular expression that must match names the property, not its value", () => {
    const plugins = plugin(HELPER, execution("regex-property", tags({ name: "v", value: "s3cret", regex: "z" })));
    const output = failure(project({}, { plugins }));
    expect(output).toContain("does not match the value for the property v");
    expect(output).not.toContain("s3cret");
  });
});

describe("properties-maven-plugin", () => {
  const reading = (more = "") =>
    execution("read-project-properties", tags({ files: tags({ file: "one" }) + tags({ file: "two" }) }) + more, {
      phase: "validate",
    });

  test("reads files in order, resolves them, and writes the result", () => {
    const writing = execution("write-project-properties", tags({ outputFile: "target/classes/all" }), {
      phase: "generate-resources",
    });
    const files = { one: "host=a\nurl=//${host}/${no:d}${no}\nover=file", two: "host=b\ncli=file", "r/a": "${url}" };
    const plugins = plugin(PROPERTIES, reading(tags({ useDefaultValues: true })) + writing);
    expect(packaged(project(files, { plugins, properties: { over: "pom" } }), ["-Dcli=Я"]).files).toEqual({
      a: "//b/d${no}",
      all: "cli=\\u042F\nhost=b\nover=file\nurl=//b/d${no}\n",
    });
  });

  test.each(["file://src/one", "file:///100%/one"])("the URL %s is blamed on the POM", (url) => {
    const plugins = plugin(
      PROPERTIES,
      execution("read-project-properties", tags({ urls: tags({ url }) }), { phase: "validate" }),
    );
    expect(failure(project({}, { plugins }))).toContain("[setting-invalid]");
  });

  test("a missing file fails unless it is quiet, and a cycle fails", () => {
    const plugins = plugin(PROPERTIES, reading(tags({ quiet: "${q}" })));
    const root = project({ one: "a=${b}\nb=${a}" }, { plugins });
    expect(failure(root)).toMatch(/two does not exist/);
    expect(failure(root, ["package", "-Dq=true"])).toContain("a -> b -> a");
  });
});

describe("buildnumber", () => {
  const body = tags({ scm: tags({ connection: "scm:git:file:///nowhere" }) });
  const numbered = (configuration: string, version = "3.3.0", build = "") => {
    const plugins = plugin(`${BUILD_NUMBER}:${version}`, execution("create", configuration));
    return project({ "r/n": "${buildNumber} ${scmBranch}" }, { plugins, body, build });
  };

  test("counts builds, and the number reaches the artifact's name", () => {
    const configuration = tags({ format: "b{0,number,00}", items: tags({ item: "buildNumber0" }) });
    const root = numbered(configuration, "3.3.0", tags({ finalName: "app-${buildNumber}" }));
    for (const name of ["app-b01.jar", "app-b02.jar"]) expect(jarsmith(root).output).toContain(name);
    expect(readFileSync(join(root, "buildNumber.properties"), "utf8")).toMatch(/^buildNumber0=2$/m);
  });

  describe.runIf(has("git"))("in a checkout", () => {
    const env = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };
    const git = (cwd: string, line: string) => {
      const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"];
      const { status, stdout, output } = run("git", [...identity, ...line.split(" ")], { cwd, env });
      expect(status, output).toBe(0);
      return stdout.trim();
    };
    const commit = (root: string) => {
      for (const line of ["init -q -b trunk", "add .", "commit -q -m first"]) git(root, line);
      return root;
    };

    test.each([
      ["3.2.0", "HEAD"],
      ["3.3.0", "HEAD^"],
    ])("version %s takes %s of a merge", (version, revision) => {
      const root = commit(numbered(tags({ shortRevisionLength: 8 }), version));
      const parent = git(root, "rev-parse HEAD");
      git(root, "commit -q --allow-empty -m second");
      git(root, `checkout -q --detach ${git(root, `commit-tree -p HEAD -p ${parent} -m merge HEAD^{tree}`)}`);
      expect(packaged(root).files).toEqual({ n: `${git(root, `rev-parse --short=8 ${revision}`)} UNKNOWN` });
    });

    test("doCheck minds changed files, and the fallback stands in for a lost checkout", () => {
      const root = commit(numbered(tags({ doCheck: true })));
      writeTree(root, { untracked: "" });
      expect(packaged(root).files).toEqual({ n: `${git(root, "rev-parse HEAD")} trunk` });
      writeTree(root, { "r/n": "${buildNumber}, ${scmBranch}" });
      expect(failure(root)).toContain("r/n");
      rmSync(join(root, ".git"), { recursive: true });
      expect(failure(root)).toContain("revisionOnScmFailure");
      const { files } = packaged(root, ["-Dmaven.buildNumber.revisionOnScmFailure=none"]);
      expect(files).toEqual({ n: "none, UNKNOWN_BRANCH" });
    });
  });
});
