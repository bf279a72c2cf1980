// The first inputs of each fuzz target: small valid files that between them hold every structure.
import { existsSync, readFileSync } from "node:fs";
import { constants, deflateRawSync } from "node:zlib";
import { unzipSync } from "fflate";
import { rawZip } from "../test/support/raw-zip.js";

const JARS = ["guava", "kotlin-stdlib", "lucene-core-8.7.0", "scala-library"].map(
  (name) => `/usr/share/java/${name}.jar`,
);
const STRUCTURES = [
  "$deserializeLambda$",
  "AnnotationDefault",
  "BootstrapMethods",
  "EnclosingMethod",
  "LocalVariableTypeTable",
  "Lkotlin/Metadata;",
  "MethodParameters",
  "RuntimeVisibleParameterAnnotations",
  "RuntimeVisibleTypeAnnotations",
  "ScalaSignature",
  "StackMapTable",
  "getSignature",
  "java/util/Map$Entry",
  ">.",
];

function classes() {
  const all = JARS.filter(existsSync)
    .map((jar) =>
      unzipSync(readFileSync(jar), { filter: (entry) => entry.name.endsWith(".class") && entry.originalSize < 8000 }),
    )
    .flatMap((entries) => Object.values(entries).map((bytes) => Buffer.from(bytes)))
    .sort((a, b) => a.length - b.length);
  if (all.length === 0) throw new Error(`The seeds need some of ${JARS.join(", ")}`);
  return STRUCTURES.flatMap((structure) => {
    const holders = all.filter((bytes) => bytes.includes(structure));
    return [0, 0.05, 0.2, 0.5].flatMap((rank) => holders[Math.floor(rank * holders.length)] ?? []);
  });
}

/** The constant that starts with the version of a pickle. */
function pickleOf(bytes) {
  const start = bytes.includes("ScalaSignature") ? bytes.indexOf("\x06\x01", bytes.indexOf("bytes")) : -1;
  return start < 2 ? [] : bytes.subarray(start, start + bytes.readUInt16BE(start - 2));
}

export const SEEDS = {
  class: () => classes().flatMap((bytes) => [bytes].concat(pickleOf(bytes))),
  deflate: () => {
    // Counts that double give the longest codes, and a repeat at the window's edge is pushed out of it by an edit.
    const skewed = Buffer.from(Array.from({ length: 5000 }, (_, at) => Math.clz32(Math.imul(at, at * 0x9e3779b1))));
    const far = Buffer.concat([classes()[0], Buffer.alloc(32000), classes()[0]]);
    const shapes = [{}, { memLevel: 1 }, { strategy: constants.Z_FIXED }, { level: 0 }];
    return [...classes().filter((_, at) => at % 4 === 0), skewed, far].flatMap((content) =>
      shapes.map((shape) =>
        Buffer.concat([Buffer.from("\x05\x40\x00\x0d\x20\x03\x09\x00", "latin1"), deflateRawSync(content, shape)]),
      ),
    );
  },
  placeholders: () =>
    ["\x01\\\x00\xff\x02\x02${\x01}\x01@\x01@", "\x00\x01\x08\x01\x02{{\x02}}"].flatMap((syntax) =>
      [`a=\${b}\n@c@ \\\${d} {{e\nf}} \${`, `\${é€😀} @ü@ {{ß}} ${"plain ".repeat(20)}`].map((text) =>
        Buffer.concat([Buffer.from(syntax, "latin1"), Buffer.from(text)]),
      ),
    ),
  zip: () => {
    const entries = [
      { name: "META-INF/MANIFEST.MF", content: "Manifest-Version: 1.0\n" },
      { name: "org/a/" },
      { name: "org/a/B.txt", content: "text ".repeat(20), deflate: true },
      { name: "org/A/b.txt", content: "link", mode: 0o120777 },
      { name: "META-INF/versions/9/org/C.class", content: classes()[0], deflate: true },
      { name: "a/in.jar", content: rawZip([{ name: "x", content: "y" }]) },
    ];
    const shapes = [
      {},
      { zip64: true },
      { descriptors: true },
      { prefix: "#!/bin/sh\n", comment: "note", suffix: "\0" },
    ];
    return shapes.flatMap((shape) => [[], entries.slice(0, 4), entries.slice(3)].map((some) => rawZip(some, shape)));
  },
};
