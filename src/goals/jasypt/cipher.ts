import { isUtf8 } from "node:buffer";
import { createCipheriv, createDecipheriv, createHash, pbkdf2Sync, randomBytes } from "node:crypto";

/** The settings of jasypt's password-based encryptor. */
export interface Encryptor {
  readonly password: string;
  readonly algorithm: Algorithm;
  readonly iterations: number;
  /** A random salt or IV is stored in front of the ciphertext. Otherwise the salt is zeros. */
  readonly randomSalt: boolean;
  readonly randomIv: boolean;
  readonly output: "base64" | "hex";
}

export type Algorithm =
  { readonly kind: "des" } | { readonly kind: "aes"; readonly digest: string; readonly bits: number };

/** By its JCE name, in any letter case. */
export function algorithmNamed(name: string): Algorithm | undefined {
  if (name.toUpperCase() === "PBEWITHMD5ANDDES") return { kind: "des" };
  const [, digest, bits] = /^pbewithhmac(sha(?:1|224|256|384|512))andaes_(128|256)$/.exec(name.toLowerCase()) ?? [];
  return digest === undefined ? undefined : { kind: "aes", digest, bits: Number(bits) };
}

function blockSize({ algorithm }: Encryptor): number {
  return algorithm.kind === "des" ? 8 : 16;
}

/** The cipher's name, key and IV. */
function derive({ password, algorithm, iterations }: Encryptor, salt: Buffer, iv: Buffer): [string, Buffer, Buffer] {
  if (algorithm.kind === "aes") {
    const { bits, digest } = algorithm;
    return [`aes-${bits}-cbc`, pbkdf2Sync(password, salt, iterations, bits / 8, digest), iv];
  }
  // PBKDF1 gives the IV too. OpenSSL 3 has dropped single DES; triple DES with one key thrice is the same cipher.
  let hash = Buffer.concat([Buffer.from(password), salt]);
  for (let round = 0; round < iterations; round++) hash = createHash("md5").update(hash).digest();
  const key = hash.subarray(0, 8);
  return ["des-ede3-cbc", Buffer.concat([key, key, key]), hash.subarray(8)];
}

export function encrypt(encryptor: Encryptor, plain: string): string {
  const size = blockSize(encryptor);
  const salt = encryptor.randomSalt ? randomBytes(size) : Buffer.alloc(size);
  const iv = randomBytes(encryptor.randomIv ? size : 0);
  const cipher = createCipheriv(...derive(encryptor, salt, iv));
  const bytes = Buffer.concat([...(encryptor.randomSalt ? [salt] : []), iv, cipher.update(plain), cipher.final()]);
  return encryptor.output === "hex" ? bytes.toString("hex").toUpperCase() : bytes.toString("base64");
}

/** Undefined for a wrong password or algorithm. With no MAC, only the padding and the UTF-8 can show that. */
export function decrypt(encryptor: Encryptor, encrypted: string): string | undefined {
  const bytes = Buffer.from(encrypted, encryptor.output);
  const size = blockSize(encryptor);
  const ivStart = encryptor.randomSalt ? size : 0;
  const textStart = ivStart + (encryptor.randomIv ? size : 0);
  const salt = encryptor.randomSalt ? bytes.subarray(0, size) : Buffer.alloc(size);
  try {
    const cipher = createDecipheriv(...derive(encryptor, salt, bytes.subarray(ivStart, textStart)));
    const plain = Buffer.concat([cipher.update(bytes.subarray(textStart)), cipher.final()]);
    return isUtf8(plain) ? plain.toString() : undefined;
  } catch {
    return undefined;
  }
}
