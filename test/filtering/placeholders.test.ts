import { describe, expect, test } from "vitest";
import { expectFiltered, failure, packaged, plugin, project, RESOURCES, tags } from "./project.ts";

const properties = { a: "1", b: "2", k: "a", x1: "X", e: "" };
const same = (...texts: string[]) => texts.map((text): [string, string] => [text, text]);
const configured = (configuration: string, version = "3.3.1") => ({
  properties,
  plugins: plugin(`${RESOURCES}:${version}`, "", configuration),
});

describe("as in Maven", () => {
  test("finds placeholders", () => {
    const [long, tooLong, wide] = ["k".repeat(265), "k".repeat(266), "é".repeat(265)];
    expectFiltered(
      [
        ["${a} @a@ [${e}] ${.a} $${a} \\${a}", "1 1 [] 1 $1 \\1"],
        ["me@x.org ${a} you@y.org é", "me@x.org 1 you@y.org é"],
        ["@@@a@", "@@1"],
        ["@a@b@", "1b@"],
        ["${a}@${b}", "1@2"],
        ["@\n${a}\n@", "@\n1\n@"],
        ["\ufeff${a}\r\n", "\ufeff1\r\n"],
        [`\${${long}} \${${wide}}`, "long wide"],
        ["${markup} ${__proto__}", "a&b<c $& own"],
        ...same("${no} @no@ ${} ${ a } ${a:d}", "${a", "${no:${a}}", "${no ${a}", "me@x.org @a@ @b@", "@@a@@"),
        ...same(`\${${tooLong}}`, "${l\nm}", "${constructor}", ""),
      ],
      {
        properties,
        filters: { f: `${long}=long\n${tooLong}=x\n${wide}=wide\nl\\nm=x\nmarkup=a&b<c $&\n__proto__=own` },
      },
    );
  });

  test("takes other delimiters, in values too", () => {
    const delimiters = ["@", "{{*}}", "§"].map((delimiter) => tags({ delimiter })).join("");
    const options = configured(tags({ delimiters, useDefaultDelimiters: false, supportMultiLineFiltering: true }));
    const rows: [string, string][] = [["${a} @a@ @r@ {{a}} {{{a}}} §b§ @l\nm@", "${a} 1 ${version} 1 {{{a}}} 2 both"]];
    expectFiltered(rows, { ...options, filters: { f: "r=${version}\nl\\nm=both" } });
  });

  test.each([
    ["3.3.1", "@a@"],
    ["3.5.0", "1"],
  ])("escapes in %s", (version, escapedValue) => {
    expectFiltered(
      [
        ["\\${a} \\${no} a\\b", "${a} ${no} a\\b"],
        ["\\\\${a} \\\\\\${a}", "\\\\1 \\\\${a}"],
        ["\\${x${a}}", "${x1}"],
        ["\\@a@ @b@", "@a@ @b@"],
        ["x@y \\${a} z@w", "x@y ${a} z@w"],
        ["x\\", "x\\"],
        ["${ev}", escapedValue],
      ],
      { ...configured(tags({ escapeString: "\\" }), version), properties: { ...properties, ev: "\\@a@" } },
    );
  });

  test("doubles the backslashes of Windows paths", () => {
    const paths = { drive: "C:\\x\\y", doubled: "C:\\\\x", share: "\\\\h\\s" };
    expectFiltered([["${drive} ${doubled} ${share}", "C:\\\\x\\\\y C:\\\\x \\\\h\\s"]], { properties: paths });
  });

  test("prefers -D to the POM, the POM to filter files, later files to earlier ones, and all to the model", () => {
    const filters = {
      one: "both=file\nuse=${both}\no=one\nearly=${o}\nfwd=${late}\nname=mine\nversion=v${version}\nopen=x${y",
      two: "o=two\nlate=L\ncli=file\npadded=x  ",
    };
    expectFiltered(
      [
        ["${cli} ${both} ${use} ${o} ${early} ${fwd} ${open} [${padded}]", "D pom file two one L xy [x  ]"],
        ["${name} ${version} ${pom.artifactId} ${build.finalName}", "mine 1.0 app app-1.0"],
        ...same("${project.both} ${project.properties.both} ${ldap.url} ${baseUri}"),
      ],
      { properties: { both: "pom", cli: "pom" }, filters },
      ["-Dcli=D"],
    );
  });

  test.each([
    ["3.3.1", "pom-pom"],
    ["3.4.0", "file-file"],
  ])("expands a repeated reference in a filter file as %s does", (version, expected) => {
    const filters = { f: "v=file\ntwice=${v}-${v}" };
    expectFiltered([["${twice}", expected]], { ...configured("", version), properties: { v: "pom" }, filters });
  });
});

describe("nested placeholders", () => {
  const options = { properties, filters: { f: "via=<${x${a}}>\ny.1.2=Y" } };

  test("resolve when the assembled key is defined", () => {
    const output = expectFiltered(
      [
        ["${x${a}} ${${k}} ${via} ${y.${a}.${b}} ${x@a@} ${b}", "X 1 <X> Y X 2"],
        ["${url:http://${host}:${b}}", "${url:http://${host}:2}"],
        ...same("${z.${a}.${b}}"),
      ],
      options,
    );
    expect(output.match(/C6/g)).toHaveLength(1);
    expect(output).toContain("${z.${a}.${b}} stays unresolved");
  });

  test("stay under --maven-exact", () => {
    expectFiltered([["${x${a}} ${y.${a}.${b}}", "${x${a}} ${y.${a}.2}"]], options, ["--maven-exact"]);
  });
});

describe("unresolved placeholders", () => {
  const profiles = tags({ profiles: tags({ profile: tags({ id: "prod", properties: tags({ "db.user": "u" }) }) }) });
  const text = "\n${db.hots}\n${db.hots} ${port:80} ${a + b}\nme@example.org or you@example.org\n@db.user@";
  const root = () => project({ "r/app.conf": text }, { properties: { "db.host": "s3cret" }, body: profiles });

  test("are reported once, with their place and the nearest key but no value", () => {
    const { output } = packaged(root());
    expect(output.match(/\S+ stays unresolved/g)).toEqual([
      "${db.hots} stays unresolved",
      "@db.user@ stays unresolved",
    ]);
    expect(output).toContain("app.conf:2");
    expect(output).toContain("Did you mean db.host?");
    expect(output).not.toContain("s3cret");
  });

  test("fail a strict build", () => {
    expect(failure(root(), ["package", "--strict"])).toContain("db.hots");
  });
});

describe("bad input", () => {
  test("a cycle fails only when it is used, and names its keys and lines", () => {
    const filters = { "f.properties": "ok=1\nc1=${c2}\nc2=x${c1}" };
    expectFiltered([["${ok}", "1"]], { filters });
    const output = failure(project({ "r/a.txt": "\n\n${c1}" }, { filters }));
    for (const fact of ["c1 -> c2 -> c1", "a.txt:3", "f.properties:2"]) expect(output).toContain(fact);
  });

  test("a missing filter file is named with its POM line", () => {
    const plugins = plugin(RESOURCES, "", `<filters>\n${tags({ filter: "gone.properties" })}</filters>`);
    const output = failure(project({}, { plugins }));
    for (const fact of ["gone.properties does not exist", "pom.xml:6"]) expect(output).toContain(fact);
  });

  const chain = (length: number, link: (next: string) => string, last: string) =>
    `${Array.from({ length }, (_, index) => `k${index}=${link(`k${index + 1}`)}\n`).join("")}k${length}=${last}`;

  test.each([
    ["16 MiB", chain(40, (next) => `\${${next}}\${${next}}`, "x"), "${k0}"],
    ["16 MiB", chain(40, (next) => `@${next}@@${next}@`, "x"), "${k0}"],
    ["limit of 500", chain(5000, (next) => `\${${next}}`, "x"), "${k0}"],
    ["256 MiB", chain(23, (next) => `@${next}@@${next}@`, "x"), "${k0}".repeat(40)],
  ])("expansion stops at its limit (%s)", (limit, f, text) => {
    expect(failure(project({ "r/a.txt": text }, { filters: { f } }))).toContain(limit);
  });

  test("references that double and come to nothing take no time", () => {
    expectFiltered([["[${k0}]", "[]"]], { filters: { f: chain(200, (next) => `\${${next}}@${next}@`, "") } });
  });
});
