import { chmodSync, existsSync, realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { decode, decodeText, detectCharset, encode } from "../../formats/encodings.ts";
import { parseProperties } from "../../formats/properties.ts";
import { writeAtomically } from "../../fs/atomic-files.ts";
import { readIfPresent } from "../../fs/files.ts";
import type { Goal, GoalContext, Goals } from "../goal.ts";
import { decrypt, type Encryptor, encrypt } from "./cipher.ts";
import { readEncryptor } from "./encryptor.ts";

const MARKER_SETTINGS = ["encryptPrefix", "encryptSuffix", "decryptPrefix", "decryptSuffix"];
const FILE_SETTINGS = [...MARKER_SETTINGS, "path"];

interface Markers {
  readonly prefix: string;
  readonly suffix: string;
}

function markers({ settings }: GoalContext, kind: "encrypt" | "decrypt"): Markers {
  return {
    prefix: settings.text(`${kind}Prefix`, `jasypt.plugin.${kind}.prefix`) ?? (kind === "encrypt" ? "ENC(" : "DEC("),
    suffix: settings.text(`${kind}Suffix`, `jasypt.plugin.${kind}.suffix`) ?? ")",
  };
}

function wrap(text: string, { prefix, suffix }: Markers): string {
  return prefix + text + suffix;
}

function unwrap(text: string, { prefix, suffix }: Markers): string {
  return text.startsWith(prefix) && text.endsWith(suffix) ? text.slice(prefix.length, -suffix.length) : text;
}

/** Replaces each marked stretch, which ends at the first suffix. */
function replaceMarked(text: string, { prefix, suffix }: Markers, replace: (inner: string) => string): string {
  let result = "";
  let done = 0;
  for (let start = text.indexOf(prefix); start >= 0; start = text.indexOf(prefix, done)) {
    const end = text.indexOf(suffix, start + prefix.length);
    if (end < 0) break;
    result += text.slice(done, start) + replace(text.slice(start + prefix.length, end));
    done = end + suffix.length;
  }
  return result + text.slice(done);
}

function decryptOrFail(encryptor: Encryptor, encrypted: string, what: string, location?: Location): string {
  const plain = decrypt(encryptor, encrypted);
  if (plain !== undefined) return plain;
  throw new BuildError({
    code: "jasypt-decrypt",
    message: `Cannot decrypt ${what}: the password or the algorithm is wrong`,
    location,
    fix: "Check jasypt.encryptor.password. Values from jasypt-spring-boot 2.x need the algorithm PBEWithMD5AndDES and org.jasypt.iv.NoIvGenerator.",
  });
}

/** Spring takes a relative path from the working directory; the module's own folder is tried next. */
function readSource({ settings, session }: GoalContext): { file: string; bytes: Buffer } {
  const url = settings.text("path", "jasypt.plugin.path") ?? "file:src/main/resources/application.properties";
  if (/^(?!file:)[a-z]{2,}:/.test(url)) {
    throw settings.error("path", `jasypt's <path> must be a file, not ${url}`, "Write it as file:PATH.");
  }
  const path = url.replace(/^file:(?:\/\/(?=\/))?/, "");
  const fromStart = resolve(session.request.cwd, path);
  const file = existsSync(fromStart) ? fromStart : settings.resolvePath(path);
  const bytes = readIfPresent(file);
  if (bytes) return { file, bytes };
  throw settings.error("path", `jasypt's file ${file} does not exist`, "Name it in <path> or -Djasypt.plugin.path.");
}

/** A goal that edits the source file, in its own encoding. */
function rewritingGoal(rewrite: (context: GoalContext, text: string, file: string) => string): Goal {
  return {
    defaultPhase: "process-resources",
    supported: FILE_SETTINGS,
    async run(context) {
      const { file, bytes } = readSource(context);
      const charset = detectCharset(bytes);
      const text = decode(bytes, charset);
      const rewritten = rewrite(context, text, file);
      if (rewritten === text) return;
      const { mode } = statSync(file);
      writeAtomically(realpathSync(file), encode(rewritten, charset), mode);
      chmodSync(file, mode);
      context.log.info(`Encrypted ${file}`);
    },
  };
}

function reencryptingGoal(from: "old" | "2.x"): Goal {
  return rewritingGoal((context, text, file) => {
    const [old, current] = [readEncryptor(context, from), readEncryptor(context)];
    const encrypted = markers(context, "encrypt");
    return replaceMarked(text, encrypted, (value) =>
      wrap(encrypt(current, decryptOrFail(old, value, "a value", { file })), encrypted),
    );
  });
}

function valueGoal(convert: (context: GoalContext, value: string) => string): Goal {
  return {
    defaultPhase: "process-resources",
    supported: [...MARKER_SETTINGS, "value"],
    run: async (context) =>
      context.log.info(convert(context, context.settings.required("value", "jasypt.plugin.value"))),
  };
}

export const goals: Goals = {
  load: {
    supported: [...FILE_SETTINGS, "keyPrefix"],
    async run(context) {
      const { file, bytes } = readSource(context);
      const encryptor = readEncryptor(context);
      const prefix = context.settings.text("keyPrefix", "jasypt.plugin.keyPrefix") ?? "";
      const encrypted = markers(context, "encrypt");
      for (const { key, value, line } of parseProperties(decodeText(bytes), { file })) {
        const plain = replaceMarked(value, encrypted, (inner) => decryptOrFail(encryptor, inner, key, { file, line }));
        context.project.properties.set(prefix + key, plain);
      }
    },
  },
  encrypt: rewritingGoal((context, text) => {
    const encryptor = readEncryptor(context);
    const encrypted = markers(context, "encrypt");
    return replaceMarked(text, markers(context, "decrypt"), (plain) => wrap(encrypt(encryptor, plain), encrypted));
  }),
  reencrypt: reencryptingGoal("old"),
  upgrade: reencryptingGoal("2.x"),
  decrypt: {
    defaultPhase: "process-resources",
    supported: FILE_SETTINGS,
    async run(context) {
      const { file, bytes } = readSource(context);
      const encryptor = readEncryptor(context);
      const text = replaceMarked(decodeText(bytes), markers(context, "encrypt"), (value) =>
        wrap(decryptOrFail(encryptor, value, "a value", { file }), markers(context, "decrypt")),
      );
      for (const line of text.split(/\r?\n/)) context.log.info(line);
    },
  },
  "encrypt-value": valueGoal((context, value) =>
    wrap(encrypt(readEncryptor(context), unwrap(value, markers(context, "decrypt"))), markers(context, "encrypt")),
  ),
  "decrypt-value": valueGoal((context, value) =>
    decryptOrFail(readEncryptor(context), unwrap(value, markers(context, "encrypt")), "the value"),
  ),
};
