// Writes the addons that the tarball carries into prebuilds/. It needs Debian's compilers and libdeflate-dev.
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { libdeflateUnder, unpackLibdeflate } from "./libdeflate.js";
import { compileAddon } from "./node-gyp.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const TARGETS = [
  { architecture: "x64", cpu: "x86_64", debian: "amd64" },
  { architecture: "arm64", cpu: "aarch64", debian: "arm64" },
];

/** The newest symbol versions that the addon may ask for: what Node 20's own binaries are promised. */
const OLDEST_SYSTEM = { GLIBC: "2.28", GLIBCXX: "3.4.25", CXXABI: "1.3.11" };
const LICENSE = "share/doc/libdeflate-dev/copyright";

/** A tarball for one's own use may fall short. One that is published may not. */
function fallShort(problem) {
  console.error(problem);
  if (process.env.npm_command === "publish") process.exit(1);
}

function libdeflateFor({ cpu, debian }, work) {
  const unpacked = join(work, "libdeflate");
  const prefixes = ["/usr", join(unpacked, "usr")];
  const find = () =>
    prefixes
      .map((prefix) => ({ ...libdeflateUnder(prefix, cpu), license: join(prefix, LICENSE) }))
      .find(({ library, license }) => library?.includes(cpu) && existsSync(license));
  if (!find()) unpackLibdeflate(unpacked, debian);
  return find();
}

function tooNewVersions(readelf, addon) {
  const needs = execFileSync(readelf, ["--version-info", addon], { encoding: "utf8" });
  return Array.from(needs.matchAll(/Name: (GLIBC|GLIBCXX|CXXABI)_([\d.]+)/g))
    .filter(([, library, version]) => version.localeCompare(OLDEST_SYSTEM[library], "en", { numeric: true }) > 0)
    .map(([, library, version]) => `${library}_${version}`);
}

function prebuild(target) {
  const name = `linux-${target.architecture}`;
  const tool = (program) => `${target.cpu}-linux-gnu-${program}`;
  if (spawnSync(tool("g++"), ["--version"]).status !== 0) {
    return fallShort(`No addon for ${name}: it needs Debian's package g++-${target.cpu.replace("_", "-")}-linux-gnu.`);
  }
  const work = resolve(".deps", name);
  const libdeflate = libdeflateFor(target, work);
  if (!libdeflate) return fallShort(`No addon for ${name}: apt could not fetch libdeflate-dev:${target.debian}.`);

  mkdirSync(work, { recursive: true });
  copyFileSync("binding.gyp", join(work, "binding.gyp"));
  if (!existsSync(join(work, "native"))) symlinkSync("../../native", join(work, "native"));
  execFileSync(tool("g++"), ["-O2", "-fPIC", "-c", "scripts/old-runtime.cc", "-o", join(work, "old-runtime.o")]);
  // make does not know that the link depends on that object.
  rmSync(join(work, "build/Release/obj.target/jarsmith.node"), { force: true });
  const env = {
    CXX: tool("g++"),
    LINK: tool("g++"),
    // The packer's own flags, such as -march=native, must not reach other people's machines.
    CPPFLAGS: "",
    CXXFLAGS: "",
    LDFLAGS: "../old-runtime.o -Wl,--strip-all -Wl,--exclude-libs,ALL",
  };
  if (!compileAddon(work, { libdeflate, architecture: target.architecture, env })) process.exit(1);

  const addon = join("prebuilds", name, "jarsmith.node");
  mkdirSync(join("prebuilds", name), { recursive: true });
  copyFileSync(join(work, "build/Release/jarsmith.node"), addon);
  copyFileSync(libdeflate.license, join("prebuilds", name, "libdeflate-license.txt"));
  const tooNew = tooNewVersions(tool("readelf"), addon);
  if (tooNew.length > 0) {
    fallShort(`${addon} needs ${tooNew.join(", ")}, which older systems lack. Add to scripts/old-runtime.cc.`);
  }
}

rmSync("prebuilds", { recursive: true, force: true });
for (const target of TARGETS) prebuild(target);
