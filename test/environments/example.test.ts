import { cpSync, readFileSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../support/files.ts";
import { has, run } from "../support/tools.ts";
import { build, content } from "../war/project.ts";

const EXAMPLE = join(import.meta.dirname, "../../examples/environments");
const TOMCAT = ["embed-core", "embed-el", "embed-jasper", "annotations-api"].map((name) => `tomcat10-${name}`);
const CLASS_PATH = [...TOMCAT, "eclipse-jdt-core"].map((name) => `/usr/share/java/${name}.jar`);

function buildExample() {
  const root = folder();
  cpSync(EXAMPLE, root, { recursive: true, filter: (path) => basename(path) !== "target" });
  build(root, "package", "--strict");
  return join(root, "shop");
}

test("the example builds offline with an empty local repository", () => {
  const shop = buildExample();
  expect(content(shop, "shop-prod.war")).toMatchObject({
    "WEB-INF/classes/logging.properties": ".level=WARNING\n",
    "WEB-INF/classes/shop.properties":
      "version=1.0\ndb.url=jdbc:postgresql://db.example.com/shop\ndb.password=ENC(AAECAwQFBgcWeqUGCtrRgQ==)\n",
  });
  expect(content(shop, "shop-qa.war")["WEB-INF/classes/logging.properties"]).toBe(".level=INFO\n");
});

test.runIf(has("javac", ...CLASS_PATH))(
  "in Tomcat, each environment's war serves its own configuration and the overlay's page",
  () => {
    const shop = buildExample();
    const wars = ["dev", "prod"].map((name) => join(shop, `target/shop-${name}.war`));
    const program = join(import.meta.dirname, "Deploy.java");
    const java = ["-XX:TieredStopAtLevel=1", "-cp", CLASS_PATH.join(delimiter), program];
    const { status, stdout, output } = run("java", [...java, folder(), "index.jsp,about.html", ...wars]);
    expect(status, output).toBe(0);
    const about = readFileSync(join(EXAMPLE, "theme/src/main/webapp/about.html"), "utf8").trim();
    expect(stdout.split("\0").map((page) => page.trim())).toEqual([
      "shop 1.0 uses jdbc:postgresql://localhost/shop",
      about,
      "shop 1.0 uses jdbc:postgresql://db.example.com/shop",
      about,
      "",
    ]);
  },
  120_000,
);
