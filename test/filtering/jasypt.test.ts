import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { jarsmith } from "../support/project.ts";
import { has, run } from "../support/tools.ts";
import { execution, failure, packaged, plugin, project } from "./project.ts";

const JASYPT = "com.github.ulisesbocchio:jasypt-maven-plugin";
const LIBRARY = "/usr/share/java/jasypt.jar";
const FILE = "src/main/resources/application.properties";
const PASSWORD = "-Djasypt.encryptor.password=example";
// Both are "hello" under the password "example", made with the JDK's ciphers.
const DES = "AAECAwQFBgcWeqUGCtrRgQ==";
const AES = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh9++VtZegtwxDwIXfgNfair";

const loading = { plugins: plugin(JASYPT, execution("load", "", { phase: "initialize" })) };

function succeeds(root: string, args: string[]) {
  const { status, output } = jarsmith(root, args);
  expect(status, output).toBe(0);
  return output;
}

test("load decrypts for filtering and logs no secret; without it ENC(...) is text", () => {
  const files = { [FILE]: `secret=ENC(${AES})`, "r/a": `\${secret} ENC(${AES})` };
  const built = packaged(project(files, loading), ["-X"], { JASYPT_ENCRYPTOR_PASSWORD: "example" });
  expect(built.files).toEqual({ a: `hello ENC(${AES})` });
  expect(built.output).not.toContain("hello");
});

test("settings come from the application's own files", () => {
  const yaml =
    "version: @project.version@\njasypt:\n  encryptor:\n    password: ${KEY:none}\n    algorithm: PBEWithMD5AndDES\n";
  const files = {
    "src/main/resources/application.yml": yaml,
    [FILE]: `jasypt.encryptor.ivGeneratorClassname=org.jasypt.iv.NoIvGenerator\nsecret=ENC(${DES})`,
    "r/a": "${secret}",
  };
  expect(packaged(project(files, loading), [], { KEY: "example" }).files).toEqual({ a: "hello" });
});

test("a wrong or missing password fails, and is not printed", () => {
  const root = project({ [FILE]: `\nsecret=ENC(${AES})` }, loading);
  const output = failure(root, ["package", "-X", "-Djasypt.encryptor.password=pear-candle"]);
  expect(output).toContain("Cannot decrypt secret");
  expect(output).toContain("application.properties:2");
  expect(output).not.toContain("pear-candle");
  expect(failure(root)).toContain("jasypt.encryptor.password is not set");
});

test("encrypt and upgrade edit the file in place, and decrypt only shows it", () => {
  const root = project({ [FILE]: Buffer.from(`# é\r\nold=ENC(${DES})\r\nnew=DEC(né)b)`, "latin1") });
  const file = join(root, FILE);
  chmodSync(file, 0o600);
  succeeds(root, ["jasypt:upgrade", "jasypt:encrypt", PASSWORD]);
  const encrypted = readFileSync(file, "latin1");
  expect(encrypted).toMatch(/^# é\r\nold=ENC\(\S{64}\)\r\nnew=ENC\(\S{64}\)b\)$/);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(succeeds(root, ["jasypt:decrypt", PASSWORD])).toContain("old=DEC(hello)\nnew=DEC(né)b)");
  expect(readFileSync(file, "latin1")).toBe(encrypted);
});

describe.runIf(has("java", LIBRARY))("against the real library", () => {
  test.each([
    ["PBEWITHHMACSHA512ANDAES_256", "RandomIvGenerator", "base64", "1000"],
    ["PBEWithMD5AndDES", "NoIvGenerator", "base64", "1000"],
    ["PBEWithMD5AndDES", "RandomIvGenerator", "hexadecimal", "7"],
  ])("%s with %s goes both ways", (algorithm, generator, type, iterations) => {
    const root = project({});
    const iv = `org.jasypt.iv.${generator}`;
    const ours = (goal: string, value: string) => {
      const settings = [`algorithm=${algorithm}`, `iv-generator-classname=${iv}`, `string-output-type=${type}`];
      const flags = [...settings, `key-obtention-iterations=${iterations}`].map((flag) => `-Djasypt.encryptor.${flag}`);
      return succeeds(root, [`jasypt:${goal}`, `-Djasypt.plugin.value=${value}`, PASSWORD, ...flags]);
    };
    const theirs = (tool: string, input: string) => {
      const main = ["-XX:TieredStopAtLevel=1", "-cp", LIBRARY, `org.jasypt.intf.cli.JasyptPBEString${tool}CLI`];
      const settings = [`algorithm=${algorithm}`, `ivGeneratorClassName=${iv}`, `stringOutputType=${type}`];
      const rest = [`keyObtentionIterations=${iterations}`, "password=example", `input=${input}`, "verbose=false"];
      return run("java", [...main, ...settings, ...rest]).stdout.trim();
    };
    const plain = "more-than-one-block-of-text";
    expect(theirs("Decryption", /ENC\((.*)\)/.exec(ours("encrypt-value", plain))?.[1] ?? "")).toBe(plain);
    expect(ours("decrypt-value", `ENC(${theirs("Encryption", plain)})`)).toContain(plain);
  });
});
