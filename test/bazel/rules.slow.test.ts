import { chmodSync, mkdtempSync, readFileSync, rmSync, utimesSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { javaClass } from "../library/project.ts";
import { folder, texts, writeTree, zip } from "../support/files.ts";
import { has, run } from "../support/tools.ts";
import { NGINX, startRemoteCache } from "./remote-cache.ts";
import { exampleWorkspace } from "./workspace.ts";

const TARGETS = ["//:tool", "//shop"];
const ARTIFACTS = ["tool.jar", "shop/shop.war", "shop/shop-qa.war", "shop/shop-prod.war"];
const MANIFEST = "META-INF/MANIFEST.MF";
const LOAD = 'load("@rules_jarsmith//:defs.bzl", "jarsmith_archive", "jarsmith_files", "jarsmith_jar")\n';
const AS_WORKER = ["--strategy=Jarsmith=worker", "--worker_sandboxing", "--worker_verbose"];

let scratch: string;
let first: ReturnType<typeof exampleWorkspace>;

function artifacts(workspace = first) {
  return ARTIFACTS.map((name) => readFileSync(workspace.built(name)).toString("base64"));
}

describe.runIf(has("bazel", "javac", NGINX))("Bazel", () => {
  beforeAll(() => {
    scratch = mkdtempSync(join(tmpdir(), "jarsmith-bazel-"));
    first = exampleWorkspace(scratch);
  });
  afterAll(() => {
    first.stop();
    rmSync(scratch, { recursive: true, force: true });
  });

  test("the example builds in the sandbox, and a second workspace gets it all from the remote cache", async () => {
    const cache = await startRemoteCache();
    const remote = `--remote_cache=${cache.url}`;
    const printed = first.build(...TARGETS, "--spawn_strategy=sandboxed", remote);
    expect(printed).toMatch(/processes: \d+ internal, 4 [a-z]+-sandbox\./);
    expect(printed).not.toContain("From Packaging");
    expect(run("java", ["-jar", first.built("tool.jar")]).output).toBe("*** com.example.app.shaded.text.Banner ***\n");
    const wars = ARTIFACTS.slice(1).map((name) => texts(first.built(name)));
    expect(wars.map((war) => [war["index.html"], war["WEB-INF/classes/shop.properties"]].join(""))).toEqual([
      "<h1>Test shop</h1>\nurl=jdbc:h2:tcp://${db.host}/shop\n",
      "<h1>Test shop</h1>\nurl=jdbc:h2:tcp://qa.example.com/shop\n",
      "<h1>Shop</h1>\nurl=jdbc:h2:tcp://db.example.com/shop\n",
    ]);
    expect(Object.keys(wars[2])).toEqual(
      expect.arrayContaining(["WEB-INF/lib/libmain.jar", "WEB-INF/lib/libtext.jar"]),
    );

    const second = exampleWorkspace(folder());
    onTestFinished(second.stop);
    chmodSync(join(second.path, "shop/webapp/index.html"), 0o600);
    utimesSync(join(second.path, "shop/prod.properties"), 1e9, 1e9);
    const before = cache.requests().length;
    expect(second.build(...TARGETS, remote)).toMatch(/processes: 4 remote cache hit, \d+ internal\./);
    expect(artifacts(second)).toEqual(artifacts());
    const requests = cache.requests().slice(before);
    expect(requests.match(/^GET 200 \/ac\//gm)).toHaveLength(4);
    expect(requests).not.toMatch(/^PUT/m);

    // Without the cache, a worker in another folder writes the same bytes from files of other modes and times.
    for (const name of ARTIFACTS) rmSync(second.built(name));
    expect(second.build(...TARGETS)).toMatch(/processes: \d+ internal, 2 worker\./);
    expect(artifacts(second)).toEqual(artifacts());
  });

  test("the actions declare Node and jarsmith, and hold no absolute path", () => {
    const { stdout } = first.bazel("aquery", "--include_param_files", 'mnemonic("Jarsmith", //:tool)');
    for (const tool of ["bin/node", "package/dist/cli.cjs", "jarsmith.node", "node_modules/piscina/package.json"])
      expect(stdout).toMatch(new RegExp(`Inputs: .*external/jarsmith/\\S*${tool}`));
    expect(stdout).toContain("--no-cache");
    expect(stdout).not.toContain(".bytecode");
    expect(stdout + readFileSync(first.built("tool.jar.jarsmith.json"))).not.toMatch(/[\s"'=@[]\/\w/);
  });

  test("one worker serves every target, and outlives a failure", () => {
    const build = `${LOAD}[jarsmith_jar(name = name, deps = [name + "-in.jar"]) for name in ["a", "b"]]`;
    writeTree(first.path, { "w/BUILD": build, "w/a-in.jar": "not a zip", "w/b-in.jar": zip({ b: "" }) });
    const flags = [...AS_WORKER, "--worker_max_instances=1"];
    const failed = first.attempt("//w:a", ...flags);
    expect(failed.status).toBe(1);
    expect(failed.output).toMatch(/Created new sandboxed Jarsmith worker.*error: .*w\/a-in\.jar/s);
    writeTree(first.path, { "w/a-in.jar": zip({ a: "mended" }) });
    const printed = first.build("//w:all", ...flags);
    expect(printed).toMatch(/internal, 2 worker\./);
    expect(printed).not.toMatch(/Created new|Destroying/);
    expect(texts(first.built("w/a.jar")).a).toBe("mended");
  });

  test("attributes reach the archive as they were written", () => {
    writeTree(first.path, {
      "t/tree.bzl": `def _tree(ctx):
    out = ctx.actions.declare_directory(ctx.label.name)
    ctx.actions.run_shell(outputs = [out], command = "mkdir -p $1/sub && echo made > $1/sub/file", arguments = [out.path])
    return [DefaultInfo(files = depset([out]))]
tree = rule(_tree)`,
      "t/BUILD": `${LOAD}load(":tree.bzl", "tree")
tree(name = "made")
genrule(name = "version", outs = ["gen/VERSION"], cmd = "echo 1 > $@")
jarsmith_files(name = "bin", srcs = ["start"], into = "bin", mode = "755")
jarsmith_jar(
    name = "fat", srcs = ["own.jar", "made", "gen/VERSION"], deps = ["x/util.jar", "y/util.jar"], excludes = ["**/*.md"],
    manifest = {"Title": ' "Größe" '}, config = {"relocateDependencies": "shaded", "manifest": {"sections": {"a/": {"K": "v"}}}},
)
jarsmith_archive(name = "dist", extension = "tar.xz", srcs = [":bin", "made"], deps = ["x/util.jar", "y/util.jar", ":fat"])
jarsmith_archive(name = "site", extension = "war", srcs = ["start"], overlays = ["skin.war"])`,
      "t/start": "own",
      "t/skin.war": zip({ start: "skin", "skin.css": "" }),
      "t/own.jar": zip(javaClass("app/Own")),
      "t/x/util.jar": zip({ ...javaClass("x/X"), "META-INF/services/s.S": "x.X", "README.md": "", same: "x" }),
      "t/y/util.jar": zip({ ...javaClass("y/Y"), "META-INF/services/s.S": "y.Y", same: "y" }),
    });
    const printed = first.build("//t:all", "--spawn_strategy=sandboxed");
    expect(printed).toContain("same: t/x/util.jar wins over t/y/util.jar");
    expect(texts(first.built("t/fat.jar"))).toEqual({
      [MANIFEST]: expect.stringMatching(/Title: {2}"Größe" \r\n.*Name: a\/\r\nK: v/s),
      "META-INF/services/s.S": "shaded.x.X\nshaded.y.Y\n",
      "app/Own.class": expect.anything(),
      "shaded/x/X.class": expect.anything(),
      "shaded/y/Y.class": expect.anything(),
      "gen/VERSION": "1\n",
      "sub/file": "made\n",
      same: "x",
    });
    const listing = run("tar", ["--utc", "-tvf", first.built("t/dist.tar.xz")]).stdout;
    expect(Array.from(listing.matchAll(/^-(\S+) .* 2010-01-01 00:00 (.*)/gm), (match) => match.slice(1))).toEqual([
      ["rwxr-xr-x", "bin/start"],
      ["rw-r--r--", "made/sub/file"],
      ["rw-r--r--", "lib/t-x-util.jar"],
      ["rw-r--r--", "lib/t-y-util.jar"],
      ["rw-r--r--", "lib/fat.jar"],
    ]);
    expect(texts(first.built("t/site.war"))).toMatchObject({ start: "own", "skin.css": "" });
  });

  test("mistakes are named", () => {
    writeTree(first.path, {
      "m/a.jar": zip({ same: "a" }),
      "m/b.jar": zip({ same: "b" }),
      "m/BUILD": `${LOAD}jarsmith_jar(name = "undeclared", deps = ["a.jar"], config = {"inputs": ["x"]})
jarsmith_jar(name = "misspelt", deps = ["a.jar"], config = {"minimise": True})
jarsmith_jar(name = "strict", deps = ["a.jar", "b.jar"], strict = True)
jarsmith_files(name = "outside", srcs = ["a.jar"], strip_prefix = "web")`,
    });
    const { status, output } = first.attempt("//m:all", "--keep_going");
    expect(status).toBe(1);
    expect(output).toContain("config cannot set `inputs`");
    expect(output).toContain('Did you mean "minimize"?');
    expect(output).toMatch(/Packaging m\/strict\.jar failed/);
    expect(output).toContain("m/a.jar does not lie below strip_prefix, which stands for m/web");
  });
});
