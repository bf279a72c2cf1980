import { chmodSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { execution, failure, packaged, plugin, project, succeeds } from "./project.ts";

const JASYPT = "com.github.ulisesbocchio:jasypt-maven-plugin";
const FILE = "src/main/resources/application.properties";
const PASSWORD = "-Djasypt.encryptor.password=example";
// Both are "hello" under the password "example", made with the JDK's ciphers.
const DES = "AAECAwQFBgcWeqUGCtrRgQ==";
const AES = "AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh9++VtZegtwxDwIXfgNfair";

const loading = { plugins: plugin(JASYPT, execution("load", "", { phase: "initialize" })) };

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
