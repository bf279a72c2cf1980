import { createDecipheriv, createHash } from "node:crypto";
import { dirname, resolve } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { parseXml } from "../../formats/xml.ts";
import { childText, type XmlElement } from "../../formats/xml-element.ts";
import { readIfPresent } from "../../fs/files.ts";
import { locationOf } from "../model/elements.ts";

const ENCRYPTED = /(?<!\\)\{([A-Za-z0-9+/=\s]{32,})\}/;
const MASTER_PASSPHRASE = "settings.security";
const MAX_RELOCATIONS = 5;

/** The text of a `<password>`, decrypted if it came from `mvn --encrypt-password`. */
export function decryptPassword(password: XmlElement, securityFile: string): string {
  if (!ENCRYPTED.test(password.text)) return password.text;
  const master = decrypt(readMaster(securityFile, MAX_RELOCATIONS), MASTER_PASSPHRASE);
  const clear = master === undefined ? undefined : decrypt(password.text, master);
  if (clear !== undefined) return clear;
  throw new BuildError({
    code: "password-unreadable",
    message: `The password cannot be decrypted with the master password in ${securityFile}`,
    location: locationOf(password),
    fix: "Encrypt it again with mvn --encrypt-password.",
  });
}

function readMaster(file: string, relocations: number): string {
  const bytes = readIfPresent(file);
  const security = bytes && parseXml(bytes, file);
  const relocation = childText(security, "relocation");
  if (relocation && relocations > 0) return readMaster(resolve(dirname(file), relocation), relocations - 1);
  return childText(security, "master") ?? "";
}

/** The bytes are 8 of salt, a count of filler bytes, AES-128-CBC data, and the filler. */
function decrypt(text: string, passphrase: string): string | undefined {
  const bytes = Buffer.from(ENCRYPTED.exec(text)?.[1] ?? "", "base64");
  const secret = createHash("sha256").update(passphrase).update(bytes.subarray(0, 8)).digest();
  try {
    const cipher = createDecipheriv("aes-128-cbc", secret.subarray(0, 16), secret.subarray(16));
    return Buffer.concat([cipher.update(bytes.subarray(9, bytes.length - (bytes[8] ?? 0))), cipher.final()]).toString();
  } catch {
    return undefined;
  }
}
