import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Renderer } from "../../src/formats/velocity/render.ts";
import type { Value } from "../../src/formats/velocity/values.ts";
import { folder, type Tree, texts } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { execution, failure, packaged, plugin, project, tags } from "./project.ts";

const PLUGIN = "org.apache.maven.plugins:maven-remote-resources-plugin";

describe("Velocity", () => {
  function render(text: string, dialect: 1 | 2) {
    const variables = new Map<string, Value>(Object.entries({ s: "S", e: "", l: ["p", "q"] }));
    return new Renderer({ dialect, variables, find: () => undefined }).render({ text, location: { file: "t.vm" } });
  }

  // The results are those of Velocity 1.7 and 2.4.1.
  test.each([
    ["a\n  #if(true)  \n  b\n  #else  \n c\n  #end  \nd", "a\n    b\n  d", "a\n  b\nd"],
    ["a #if(true) b #end\nd", "a  b d", "a  b \nd"],
    ["$s #set($x=1)\nb", "Sb", "S \nb"],
    ["a\r\n#if(true)\r\nb\r\n#end\r\nc ## x\r\nd", "a\r\nb\r\nc d", "a\r\nb\r\nc d"],
    ["#g(1)\n#macro(g $a)[$a]#end\nx page#top (1, 2)\n", "[1]x page#top (1, 2)\n", "[1]x page#top (1, 2)\n"],
    ["#if($e)y#{else}n#end #if(!$no && 1 == '1')y#end", "y y", "n y"],
    ["#set($s = $no)$s $!no $no.a", "S  $no.a", "$s  $no.a"],
    ["$s-x $l $l[0] $s.toLowerCase()", "$s-x [p, q] p s", "S-x [p, q] p s"],
    ["#foreach($s in $l)$s#if($foreach.hasNext),#end#set($z=$s)#end $s $z", "p,q S q", "p,q S q"],
    ["#foreach($i in [1..5])#if($i == 7 / 2)#break#end$i#end.#stop b", "12.", "12."],
  ])("%j", (template, one, two) => {
    expect([render(template, 1), render(template, 2)]).toEqual([one, two]);
  });

  test.each([
    ["$s.getClass()", "the Java method getClass"],
    ["$s.constructor()", "the Java method constructor"],
    ["#macro(f)#f()#end#f()", "limit of 30"],
    ["#foreach($i in [1..2000000000])#end", "5 million steps"],
    ["#foreach($i in [1..40])#set($s = $s + $s)#end", "64 MiB"],
    ["#if(", "cannot parse"],
  ])("refuses %s", (template, message) => {
    expect(() => render(template, 2)).toThrow(message);
  });
});

describe("process", () => {
  function bundle(files: Tree, listed = Object.keys(files)) {
    const remoteResources = listed.map((remoteResource) => tags({ remoteResource })).join("");
    const descriptor = tags({ remoteResourcesBundle: tags({ remoteResources, sourceEncoding: "UTF-8" }) });
    return library("example:legal:1", { ...files, "META-INF/maven/remote-resources.xml": descriptor });
  }

  const processing = (more = "", id = "example:legal:1") =>
    plugin(`${PLUGIN}:3.0.0`, execution("process", tags({ resourceBundles: tags({ resourceBundle: id }) }) + more));

  test("lists dependencies by organization, with supplemental models", () => {
    const template = [
      "#foreach($maker in $projectsSortedByOrganization.keySet())",
      "$maker.name:",
      "#foreach($project in $projectsSortedByOrganization.get($maker))",
      "  $project.name $project.artifact#foreach($licence in $project.licenses) [$licence.name]#end",
      "",
      "#end",
      "#end",
      "$project.name $projectTimespan $extra",
    ];
    const licenses = (name: string) => tags({ licenses: tags({ license: tags({ name }) }) });
    const zinc = tags({ name: "Tables", organization: tags({ name: "Zinc" }) }) + licenses("A");
    const supplement = tags({ project: tags({ groupId: "b", artifactId: "bare" }) + licenses("Added") });
    const files = {
      ...bundle({ "LIST.vm": template.join("\n") }),
      ...library("z:tables:2", {}, zinc + tags({ dependencies: dependency("b:bare:1") })),
      ...library("b:bare:1"),
      ...library("t:tool:1"),
      "src/main/appended-resources/supplemental-models.xml": tags({ supplementalDataModels: tags({ supplement }) }),
    };
    const dependencies = dependency("z:tables:2") + dependency("t:tool:1", tags({ scope: "provided" }));
    const root = project(files, {
      body: tags({ inceptionYear: 2001, dependencies }),
      properties: { "project.build.outputTimestamp": "2020-06-01T00:00:00Z" },
      plugins: processing(tags({ properties: tags({ extra: "é" }) })),
    });
    expect(packaged(root).files).toEqual({
      LIST: "an unknown organization:\n  bare b:bare:jar:1:compile [Added]\nZinc:\n  Tables z:tables:jar:2 [A]\napp 2001-2020 é",
    });
  });

  test("the project replaces or appends to a bundle's files", () => {
    const contents = { "NOTICE.vm": '#parse("part")', part: "$project.version\n", plain: "$x\n", own: "bundle" };
    const files = {
      ...bundle(contents, ["NOTICE.vm", "plain", "own"]),
      "src/main/appended-resources/NOTICE.vm": "$project.name",
      "src/main/appended-resources/plain": "$project.name",
      "r/own": "own ${project.version}",
    };
    expect(packaged(project(files, { plugins: processing() })).files).toEqual({
      NOTICE: "1.0\napp",
      plain: "$x\n$project.name",
      own: "own 1.0",
    });
  });

  test("a bundle cannot write outside the output folder, and a broken template is named", () => {
    const plugins = processing();
    expect(failure(project(bundle({}, ["../../x"]), { plugins }))).toContain("../../x lies outside its bundle");
    expect(failure(project(bundle({ "A.vm": "\n$project.name.intern()" }), { plugins }))).toMatch(/A\.vm:2/);
  });

  test("a module uses the bundle of an earlier one that it does not depend on", () => {
    const build = (plugins: string) => tags({ build: tags({ plugins }) });
    const root = folder({
      "pom.xml": pom(
        tags({ packaging: "pom", modules: tags({ module: "legal" }) + tags({ module: "app" }) }),
        "example:all:1",
      ),
      // Bundled late, so that a module which did not wait would find no list.
      "legal/pom.xml": pom(
        build(plugin(PLUGIN, execution("bundle", "", { phase: "prepare-package" }))),
        "example:legal:1",
      ),
      "legal/src/main/resources/NOTICE.vm": "$project.artifactId",
      "legal/src/main/resources/other.bin": "",
      "app/pom.xml": pom(build(processing())),
    });
    const { status, output } = jarsmith(root);
    expect(status, output).toBe(0);
    const files = texts(join(root, "app/target/app-1.0.jar"));
    expect([files.NOTICE, files["other.bin"]]).toEqual(["app", undefined]);
  });
});
