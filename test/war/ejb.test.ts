import { expect, test } from "vitest";
import { folder, type Tree } from "../support/files.ts";
import { pom } from "../support/project.ts";
import { build, content, failure, plugin } from "./project.ts";

const DESCRIPTOR = "META-INF/ejb-jar.xml";

function ejbProject(configuration: string, files: Tree = {}, version = "3.2.1") {
  const plugins = plugin(`maven-ejb-plugin:${version}`, configuration);
  return folder({
    "pom.xml": pom(`<packaging>ejb</packaging><build><plugins>${plugins}</plugins></build>`),
    ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/main/resources/${path}`, text])),
  });
}

test("the client jar lacks the beans, and both have the filtered descriptor", () => {
  const files = {
    "a/Bank.class": "",
    "a/BankBean.class": "",
    "a/package.html": "",
    [DESCRIPTOR]: "<e>${project.version}</e>",
  };
  const configuration =
    "<generateClient>true</generateClient><filterDeploymentDescriptor>true</filterDeploymentDescriptor>";
  const root = ejbProject(configuration, files);
  build(root);
  const client = { "a/Bank.class": "", [DESCRIPTOR]: "<e>1.0</e>" };
  expect(content(root, "app-1.0.jar")).toEqual({ ...client, "a/BankBean.class": "" });
  expect(content(root, "app-1.0-client.jar")).toEqual(client);
});

test("given patterns replace the default ones, but the main jar keeps its descriptor", () => {
  const configuration = `<generateClient>true</generateClient><classifier>x</classifier><clientClassifier>api</clientClassifier>
    <excludes><exclude>**/*.xml</exclude></excludes><clientExcludes><clientExclude>META-INF/**</clientExclude></clientExcludes>`;
  const root = ejbProject(configuration, { "ABean.class": "", "package.html": "", "b.xml": "", [DESCRIPTOR]: "d" });
  build(root);
  expect(content(root, "app-1.0-x.jar")).toEqual({ "ABean.class": "", "package.html": "", [DESCRIPTOR]: "d" });
  expect(content(root, "app-1.0-api.jar")).toEqual({ "ABean.class": "", "package.html": "", "b.xml": "" });
});

test.each([
  ["<ejbVersion>2.1</ejbVersion>", "3.2.1", `${DESCRIPTOR} is required`],
  ["", "2.3", `${DESCRIPTOR} is required`],
  ["<ejbVersion>3</ejbVersion>", "3.2.1", '"3" is not valid'],
  ["<classifier>a/b</classifier>", "3.2.1", '"a/b" is not valid'],
])("refuses %s in %s", (configuration, version, message) => {
  expect(failure(ejbProject(configuration, {}, version))).toContain(message);
});
