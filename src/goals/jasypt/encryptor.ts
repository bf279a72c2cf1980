import { BuildError } from "../../diagnostics/diagnostic.ts";
import type { GoalContext } from "../goal.ts";
import { algorithmNamed, type Encryptor } from "./cipher.ts";
import { springEnvironment } from "./spring-environment.ts";

const OTHER_KEYS = `private-key-string private-key-location public-key-string public-key-location gcm-secret-key-string
  gcm-secret-key-location gcm-secret-key-password`.split(/\s+/);
const CURRENT = "jasypt.encryptor.";

/** What jasypt-spring-boot 2.x did unless told otherwise. */
const VERSION_2_DEFAULTS = new Map([
  ["algorithm", "PBEWithMD5AndDES"],
  ["iv-generator-classname", "org.jasypt.iv.NoIvGenerator"],
]);

/** The settings in force, those under `jasypt.plugin.old`, or the 2.x defaults with the current password. */
export function readEncryptor(context: GoalContext, which: "current" | "old" | "2.x" = "current"): Encryptor {
  const environment = springEnvironment(context);
  const prefix = which === "old" ? "jasypt.plugin.old." : CURRENT;
  const get = (name: string): string | undefined =>
    which === "2.x" && name !== "password" ? VERSION_2_DEFAULTS.get(name) : environment(prefix + name);
  const invalid = (name: string, problem: string, fix: string): BuildError =>
    new BuildError({ code: "jasypt-setting", message: `${prefix}${name} ${problem}`, location: context.location, fix });
  const unsupported = (name: string, problem: string, fix: string): BuildError =>
    new BuildError({ ...invalid(name, problem, fix).diagnostic, lacks: prefix + name });

  /** The first option is the default. */
  function choice<T>(name: string, options: Readonly<Record<string, T>>): T {
    const names = Object.keys(options);
    const value = (get(name) ?? names[0])?.toLowerCase();
    const chosen = names.find((option) => option.toLowerCase() === value);
    if (chosen !== undefined) return options[chosen] as T;
    throw unsupported(name, "has a value that jarsmith does not support", `Use ${names.join(" or ")}.`);
  }

  const password = get("password");
  if (password === undefined) {
    const key = OTHER_KEYS.find((name) => get(name) !== undefined);
    if (key) throw unsupported(key, "is not supported", "Use a password: RSA and GCM keys need Maven.");
    const variable = `${prefix}password`.replaceAll(".", "_").toUpperCase();
    throw invalid("password", "is not set", `Set ${variable}, or pass it with -D.`);
  }
  if (/[^ -~]/.test(password)) throw invalid("password", "is not ASCII", "Choose another: the JDK refuses this one.");
  const algorithm = algorithmNamed(get("algorithm") ?? "PBEWITHHMACSHA512ANDAES_256");
  if (!algorithm) {
    throw unsupported("algorithm", "is not supported", "Use PBEWITHHMACSHA512ANDAES_256 or PBEWithMD5AndDES.");
  }
  const iterations = Number(get("key-obtention-iterations") ?? 1000);
  if (!Number.isInteger(iterations) || iterations < 1 || iterations >= 2 ** 31) {
    throw invalid("key-obtention-iterations", "is not a positive whole number", "The default is 1000.");
  }
  const randomIv = choice("iv-generator-classname", {
    "org.jasypt.iv.RandomIvGenerator": true,
    "org.jasypt.iv.NoIvGenerator": false,
  });
  if (algorithm.kind === "aes" && !randomIv) {
    throw invalid("iv-generator-classname", "gives no IV, which AES needs", "Use org.jasypt.iv.RandomIvGenerator.");
  }
  const randomSalt = choice("salt-generator-classname", {
    "org.jasypt.salt.RandomSaltGenerator": true,
    "org.jasypt.salt.ZeroSaltGenerator": false,
  });
  const output = choice("string-output-type", { base64: "base64", hexadecimal: "hex" } as const);
  return { password, algorithm, iterations, randomSalt, randomIv, output };
}
