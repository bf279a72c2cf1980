import { readFileSync, rmSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync } from "node:zlib";
import { crc32 } from "@node-rs/crc32";
import { describe, expect, test } from "vitest";
import { ROW_BYTES } from "../../src/kernel/entry-table.ts";
import { FILTERED, resource, tags } from "../filtering/project.ts";
import { classFile } from "../support/class-file.ts";
import { transact } from "../support/engine.ts";
import { folder, type Tree, unzip } from "../support/files.ts";
import { kernels, open } from "../support/kernels.ts";
import { BIN, isolatedEnv, pom } from "../support/project.ts";
import { rawZip } from "../support/raw-zip.js";
import { has, run } from "../support/tools.ts";
import { readWithJdk } from "./jdk.js";

const KERNELS = kernels.map(({ name }) => name);
const MIB = 1 << 20;

/** Runs a command line with 1.5 GiB of memory and 40 s of CPU, which is far too little for anything quadratic. */
function capped(root: string, args: string[], kernel = "") {
  const limits = [`--data=${1536 * MIB}`, "--cpu=40", "--core=0"];
  const env = { ...isolatedEnv(root), JARSMITH_KERNEL: kernel };
  return run("prlimit", [...limits, process.execPath, BIN, ...args, "--no-cache", "--threads=1"], { cwd: root, env });
}

function filtering(files: Tree, properties = "") {
  const build = tags({ properties, build: tags({ resources: resource("r", FILTERED) }) });
  return folder({ "pom.xml": pom(build), ...files });
}

function repacking(entries: object[], archive = {}) {
  const archives = [{ output: "out.zip", inputs: [{ from: "in.zip", unpack: true }], ...archive }];
  return folder({ "in.zip": rawZip(entries as never), "jarsmith.config.json": JSON.stringify({ archives }) });
}

function zeros(name: string, mebibytes: number) {
  const content = Buffer.alloc(mebibytes * MIB);
  return { name, data: deflateRawSync(content, { level: 1 }), method: 8, size: content.length, crc: crc32(content) };
}

describe.runIf(has("prlimit", "java"))("under a cap on memory and time", () => {
  const PACKAGE = ["-o", "package"];
  const doubling = Array.from({ length: 40 }, (_, at) => tags({ [`p${at}`]: `\${p${at + 1}}\${p${at + 1}}` })).join("");
  const entities = Array.from({ length: 30 }, (_, at) => `<!ENTITY e${at} "&e${at + 1};&e${at + 1};">`).join("");

  test.each([
    ["XML nested without end", () => filtering({}, "<a>".repeat(1e6)), /limit of 500/],
    ["XML with countless elements", () => filtering({}, "<a/>".repeat(3e6)), /limit of 2,?000,?000/],
    [
      "XML entities that double",
      () => folder({ "pom.xml": `<!DOCTYPE project [${entities}]>${pom("<name>&e0;</name>")}` }),
      /pom\.xml:\d/,
    ],
    ["properties that double", () => filtering({ "r/a.txt": `\${p0}` }, `${doubling}<p40>x</p40>`), /limit of/],
    ["countless placeholders", () => filtering({ "r/a.txt": "@a@".repeat(16e6) }), /a\.txt.*limit of 5,000,000/s],
    [
      "countless placeholders in UTF-16",
      () => filtering({ "r/a.txt": Buffer.from("@a@".repeat(6e6), "utf16le") }),
      /limit of 5,000,000/,
    ],
  ])("%s is refused", (_, make, message) => {
    const { status, output } = capped(make(), PACKAGE);
    expect([status, output]).toEqual([1, expect.stringMatching(message)]);
  });

  test("text of over 256 MiB is not filtered", () => {
    const root = filtering({ "r/a.txt": "a".repeat(2 * MIB) });
    truncateSync(join(root, "r/a.txt"), 257 * MIB);
    expect(capped(root, PACKAGE).output).toContain("a.txt is larger than the limit of 256 MiB");
  });

  test("service files that inflate to gigabytes are refused", () => {
    const bomb = zeros("", 30);
    const root = repacking(Array.from({ length: 100 }, (_, at) => ({ ...bomb, name: `META-INF/services/s${at}` })));
    expect(capped(root, ["merge", "-o", "out.jar", "in.zip"]).output).toContain("the limit of 256 MiB an archive");
  });

  test.each(["out.zip", "out.tar", "out/"])(
    "a large entry that outgrows its stated size does not reach %s",
    (output) => {
      const root = repacking([{ ...zeros("a.bin", 40), size: 33 * MIB }], { output, compress: false });
      const result = capped(root, ["build"]);
      expect([result.status, result.output]).toEqual([
        1,
        expect.stringMatching(/a\.bin in .*does not inflate to the stated size/),
      ]);
    },
  );

  test("a file of unresolved placeholders gets 100 warnings", () => {
    const root = filtering({ "r/a.txt": Array.from({ length: 5000 }, (_, at) => `\${key${at}}`).join("") });
    const { status, output } = capped(root, PACKAGE);
    expect([status, output.match(/stays unresolved/g)?.length]).toEqual([0, 100]);
    expect(output).toContain("Any further ones in this file are not listed.");
  });

  describe.each(KERNELS)("the %s kernel", (kernel) => {
    test.each(["${", "@"])("filters a line of 50 MB of %s", (opener) => {
      const line = opener.repeat(50e6 / opener.length);
      const root = filtering({ "r/a.txt": `${line}\n\${project.version}` });
      expect(capped(root, ["-o", "process-resources"], kernel).status).toBe(0);
      expect(readFileSync(join(root, "target/classes/a.txt"), "latin1") === `${line}\n1.0`).toBe(true);
    });

    test("writes and reads 65,535 and 65,536 entries, whose names differ only in case", () => {
      const spelling = (bits: number) => bits.toString(2).padStart(16, "0").replaceAll("0", "a").replaceAll("1", "A");
      const files = [65_535, 65_536].map((count) => {
        const root = repacking(Array.from({ length: count }, (_, at) => ({ name: spelling(at) })));
        expect(capped(root, ["build"], kernel).output).toContain(`and ${count - 2} more`);
        for (const reader of kernels)
          expect(reader.indexZip(open(join(root, "out.zip"))).rows.length).toBe(count * ROW_BYTES);
        return join(root, "out.zip");
      });
      expect(readWithJdk(files)).toEqual(["65535 0 0", "65536 0 0"]);
    });

    test("leaves a Scala signature alone that repeats one chunk into gigabytes", () => {
      const once = classFile({ name: "org/A", annotation: ["Lscala/reflect/ScalaLongSignature;", "a".repeat(60_000)] });
      const content = Buffer.concat([
        once.subarray(0, -3),
        Buffer.from("[\xff\xff", "latin1"),
        Buffer.alloc(0xffff * 3, once.subarray(-3)),
      ]);
      const attributeLength = once.length - 15;
      content.writeUInt32BE(content.length - attributeLength - 4, attributeLength);
      const root = repacking([{ name: "org/A.class", content }]);
      expect(capped(root, ["merge", "-o", "out.jar", "--relocate=org.=app.", "in.zip"], kernel).status).toBe(0);
      expect(unzip(join(root, "out.jar"))["app/A.class"]?.length).toBe(content.length);
    });

    test("takes the deepest paths, and refuses one that is deeper", () => {
      const deep = (levels: number) =>
        Array.from({ length: 100 }, (_, at) => ({ name: `${at}/${"a/".repeat(levels - 1)}b` }));
      expect(capped(repacking(deep(256)), ["build"], kernel).status).toBe(0);
      expect(capped(repacking(deep(30_000)), ["build"], kernel).output).toContain("the limit of 256 folders");
    });
  });
});

test.runIf(has("java", "tar"))(
  "entries of over 32 MiB are streamed from a file and from a zip into every format",
  async () => {
    const content = Buffer.alloc(33 * MIB, "0123456789 streamed\n");
    const root = folder({
      "in/loose.bin": content,
      "in.zip": rawZip([
        { name: "packed.bin", content, deflate: true, mode: 0o100666 },
        { name: "stored.bin", content },
      ]),
    });
    const layers = [
      { kind: "folder", path: join(root, "in") },
      { kind: "archive", path: join(root, "in.zip") },
    ] as const;
    const write = async (name: string, format: string, compress = true) => {
      const output = join(root, name);
      await transact((outputs) => outputs.write({ output, format: format as never, layers, compress }), {
        verify: true,
        compression: 1,
      });
      return output;
    };
    const zips = [await write("deflated.zip", "zip"), await write("stored.zip", "zip", false)];
    expect(readWithJdk(zips)).toEqual(zips.map(() => `3 ${3 * content.length} ${3 * crc32(content)}`));

    const expectFiles = (output: string) => {
      for (const name of ["loose", "packed", "stored"])
        expect(readFileSync(join(output, `${name}.bin`)).equals(content), name).toBe(true);
      expect(statSync(join(output, "packed.bin")).mode & 0o777).toBe(0o666);
      rmSync(output, { recursive: true });
    };
    expectFiles(await write("out", "directory"));
    // The other codecs get the same blocks as gzip, and test/assembly has them read back.
    for (const format of ["tar", "tar.gz"]) {
      const output = folder();
      expect(run("tar", ["-xpf", await write(`out.${format}`, format), "-C", output]).status).toBe(0);
      expectFiles(output);
    }
  },
);
