import { join } from "node:path";
import { expect, test } from "vitest";
import { assemblyPlugin, descriptor } from "../assembly/projects.ts";
import { relocations, shadePlugin, transformer } from "../shade/project.ts";
import { folder, texts, unzip } from "../support/files.ts";
import { jarsmith, pom } from "../support/project.ts";

const JAR =
  "<plugin><artifactId>maven-jar-plugin</artifactId><configuration><archive><manifestFile>M.MF</manifestFile></archive></configuration></plugin>";
const SHADE = shadePlugin(
  `${relocations({ "org.kit": "app.kit" })}<transformers>${transformer("ServicesResourceTransformer")}</transformers>`,
);
const FILES = {
  "pom.xml": pom(`<name>Café</name>${assemblyPlugin().replace("<plugins>", `<plugins>${JAR}${SHADE}`)}`),
  "settings.xml": `<settings><profiles><profile><id>p</id>\n<properties><who>Zoë</who></properties></profile></profiles></settings>\n`,
  "a.xml": descriptor(
    `<files><file><source>pom.xml</source><destName>é-\${project.name}-\${who}</destName></file></files>\n`,
  ),
  "M.MF": "Manifest-Version: 1.0\nVendor: Müller\n",
  "src/main/resources/META-INF/services/org.kit.S": "org.kit.One\norg.kit.Twö\n",
};

function build(save: (text: string, name: string) => Buffer) {
  const root = folder(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, save(text, name)])));
  const { status, output } = jarsmith(root, ["package", "-s", "settings.xml", "-Pp"]);
  expect(status, output).toBe(0);
  return {
    output,
    jar: texts(join(root, "target/app-1.0.jar")),
    names: Object.keys(unzip(join(root, "target/app-1.0-x.zip"))),
  };
}

test.each([
  ["a BOM and CRLF", (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", (text: string) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ["Latin-1 and no final newline", (text: string) => Buffer.from(text.trimEnd(), "latin1")],
])("a POM, settings, descriptor, manifest and service file with %s", (_, save) => {
  const { jar, names } = build(save);
  expect(jar["META-INF/MANIFEST.MF"]).toContain("\r\nVendor: Müller\r\n");
  expect(jar["META-INF/services/app.kit.S"]).toBe("app.kit.One\napp.kit.Twö\n");
  expect(names).toEqual(["é-Café-Zoë"]);
});

test("a stray Latin-1 byte leaves the UTF-8 of an XML file whole", () => {
  const stray = Buffer.from("<!-- \xe9 -->", "latin1");
  const { names } = build((text, name) =>
    Buffer.concat([Buffer.from(text), ...(name.endsWith(".xml") ? [stray] : [])]),
  );
  expect(names).toEqual(["é-Café-Zoë"]);
});

test("a byte that the declared encoding lacks is pointed out in each XML file", () => {
  const declaration = '<?xml version="1.0" encoding="UTF-8"?>';
  const { output } = build((text, name) => Buffer.from((name.endsWith(".xml") ? declaration : "") + text, "latin1"));
  for (const place of ["pom.xml:4", "settings.xml:2", "a.xml:2"])
    expect(output).toContain(`${place}: Bytes that are not valid`);
});
