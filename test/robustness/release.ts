import { createHash } from "node:crypto";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { bound, descriptor } from "../assembly/projects.ts";
import { relocations, shadePlugin } from "../shade/project.ts";
import { classFile } from "../support/class-file.ts";
import { folder, type Tree, writeTree } from "../support/files.ts";
import { dependency, jarsmith, library, pom } from "../support/project.ts";
import { temporaryFiles } from "./builds.ts";

export const KIT = ".repository/example/kit/1/kit-1.jar";
const ARTIFACTS = ["original-app-1.0.jar", "app-1.0.jar", "app-1.0-x.tar.gz"];

/** Bytes that do not compress. */
export function noise(size: number, seed = "") {
  return createHash("shake256", { outputLength: size }).update(seed).digest();
}

/** The environment and flags under which mishap.cjs strikes. */
export function mishap(what: { action: string; match?: string; count?: number; file?: string }, env = {}) {
  return {
    flags: ["--require", join(import.meta.dirname, "mishap.cjs")],
    env: { MISHAP: JSON.stringify(what), ...env },
  };
}

/** A project with resources, a relocated fat jar and a tarball. It has been built, and edited since. */
export function editedRelease(more: Tree = {}) {
  const sets = "<files><file><source>target/app-1.0.jar</source></file></files>";
  const assembly = bound("assembly", "single", "<descriptors><descriptor>a.xml</descriptor></descriptors>");
  const root = folder({
    "pom.xml": pom(`<properties><project.build.outputTimestamp>1700000000</project.build.outputTimestamp></properties>
      <dependencies>${dependency("example:kit:1")}</dependencies>
      <build><plugins>${shadePlugin(relocations({ "org.kit.": "app.kit." }))}${assembly}</plugins></build>`),
    "a.xml": descriptor(sets, "tar.gz"),
    "src/main/resources/version.txt": "one",
    "src/main/resources/own.bin": noise(50_000),
    ...library("example:kit:1", {
      "big.bin": noise(300_000, "kit"),
      "org/kit/A.class": classFile({ name: "org/kit/A" }),
      ...more,
    }),
  });
  const digests = () =>
    ARTIFACTS.map((name) =>
      createHash("sha1")
        .update(readFileSync(join(root, "target", name)))
        .digest("hex"),
    );
  const build = (env = {}) => {
    const { status, output } = jarsmith(root, ["package"], env);
    expect(status, output).toBe(0);
    return digests();
  };
  const earlier = build();
  const saved = folder();
  cpSync(join(root, "target"), saved, { recursive: true, preserveTimestamps: true });
  const rewind = () => {
    for (const name of ["target", ".cache"]) rmSync(join(root, name), { recursive: true, force: true });
    cpSync(saved, join(root, "target"), { recursive: true, preserveTimestamps: true });
  };
  writeTree(root, { "src/main/resources/version.txt": "two", "src/main/resources/new/file.txt": "new" });
  const later = build();
  rewind();
  return {
    root,
    /** Back to the moment after the edit. */
    rewind,
    expectEarlier: () => expect([digests(), temporaryFiles(root)]).toEqual([earlier, []]),
    expectWhole() {
      for (const [at, digest] of digests().entries()) expect([earlier[at], later[at]]).toContain(digest);
    },
    expectLater: () => expect(digests()).toEqual(later),
    expectRecovery: () => expect([build(), temporaryFiles(root)]).toEqual([later, []]),
  };
}
