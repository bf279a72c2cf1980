import { describe, expect, test } from "vitest";
import { has, run } from "../support/tools.ts";
import { project, succeeds } from "./project.ts";

const LIBRARY = "/usr/share/java/jasypt.jar";
const PASSWORD = "-Djasypt.encryptor.password=example";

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
