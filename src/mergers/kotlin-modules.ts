// A `.kotlin_module` file tells the compiler which classes hold each package's top-level declarations. It is a
// version, a word of flags since Kotlin 1.4, and the message `Module` of Kotlin's jvm_module.proto.
import { type Field, readFields, readVarints, writeFields, writeVarints } from "../formats/protobuf-fields.ts";
import type { Relocator } from "../formats/relocator.ts";
import type { Merger } from "../plan/plan.ts";
import { reportCorrection } from "./corrections.ts";
import { firstCopies } from "./first-copies.ts";
import { sameBytes } from "./inputs.ts";

const MODULE = { packageParts: 1, metadataParts: 2, jvmPackageName: 3 };
const PARTS = { packageName: 1, className: 2, facadeIds: 3, facadeName: 4 };
const ANY_CLASS = "PackageKt";

function textField(number: number, text: string): Field {
  return { number, wireType: 2, value: Buffer.from(text) };
}

function movedPackage(name: string, className: string, relocator: Relocator): string {
  const path = relocator.path(name === "" ? className : `${name.replaceAll(".", "/")}/${className}`);
  return path.slice(0, Math.max(0, path.lastIndexOf("/"))).replaceAll("/", ".");
}

/** Includes and excludes can send the classes of one package to several, so one message may become several. */
function relocateParts(parts: Field, relocator: Relocator): Field[] {
  const fields = readFields(parts.value);
  const all = (number: number): Field[] => fields.filter((field) => field.number === number);
  const name = all(PARTS.packageName)[0]?.value.toString() ?? "";
  const classes = all(PARTS.className);
  const targets = classes.map((field) => movedPackage(name, field.value.toString(), relocator));
  const distinct = targets.length > 0 ? [...new Set(targets)] : [movedPackage(name, ANY_CLASS, relocator)];
  if (distinct.length === 1 && distinct[0] === name) return [parts];
  const facadeIds = all(PARTS.facadeIds).flatMap((field) => readVarints(field.value));
  const others = fields.filter((field) => field.number > PARTS.facadeName);
  return distinct.map((target, position) => {
    const here = (_: unknown, index: number): boolean => targets[index] === target;
    const ids = writeVarints(facadeIds.filter(here));
    const value = writeFields([
      textField(PARTS.packageName, target),
      ...classes.filter(here),
      ...(ids.length > 0 ? [{ number: PARTS.facadeIds, wireType: 2, value: ids }] : []),
      ...all(PARTS.facadeName),
      ...(position === 0 ? others : []),
    ]);
    return { ...parts, value };
  });
}

function relocateModule(bytes: Buffer, relocator: Relocator): Buffer {
  const [count, major, minor] = [bytes.readUInt32BE(0), bytes.readUInt32BE(4), bytes.readUInt32BE(8)];
  const start = 4 * (1 + count + (major > 1 || (major === 1 && minor >= 4) ? 1 : 0));
  const fields = readFields(bytes.subarray(start)).flatMap((field) => {
    if (field.number === MODULE.packageParts || field.number === MODULE.metadataParts) {
      return relocateParts(field, relocator);
    }
    if (field.number !== MODULE.jvmPackageName) return field;
    return textField(field.number, movedPackage(field.value.toString(), ANY_CLASS, relocator));
  });
  return Buffer.concat([bytes.subarray(0, start), writeFields(fields)]);
}

/** C3. A file that is not in this format stays as it is. */
export function kotlinModulesMerger(): Merger {
  return {
    name: "kotlin-modules",
    paths: ["META-INF/*.kotlin_module"],
    merge(inputs, { relocator, log }) {
      const changed: string[] = [];
      const files = firstCopies(inputs, log).map((input) => {
        try {
          const content = relocateModule(Buffer.from(input.content), relocator);
          if (sameBytes(content, input.content)) return input;
          changed.push(input.path);
          return { path: input.path, content };
        } catch (error) {
          if (!(error instanceof RangeError)) throw error;
          log.debug(`${input.path} of ${input.source} is not a Kotlin module file, and is copied as it is`);
          return input;
        }
      });
      const describe = (count: string): string => `Relocated the packages in ${count} (C3)`;
      reportCorrection(log, "kotlin-modules-relocated", "Kotlin module file", changed, describe);
      return files;
    },
  };
}
