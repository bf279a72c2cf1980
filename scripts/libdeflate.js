// Finds libdeflate's header and static library for the addon's build.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { machine } from "node:os";
import { join, resolve } from "node:path";

const SYSTEM_PREFIXES = ["/usr/local", "/usr", "/opt/homebrew", "/opt/local"];

export function libdeflateUnder(prefix, cpu = machine()) {
  const include = join(prefix, "include");
  const library = [`lib/${cpu}-linux-gnu`, "lib64", "lib"]
    .map((folder) => join(prefix, folder, "libdeflate.a"))
    .find(existsSync);
  return library && existsSync(join(include, "libdeflate.h")) ? { include, library } : undefined;
}

/** Unpacks the distribution's package into `folder`. apt keeps its lists there too, so this needs no root. */
export function unpackLibdeflate(folder, architecture) {
  const lists = join(folder, "lists");
  mkdirSync(join(lists, "partial"), { recursive: true });
  const settings = [`Dir::State::Lists=${lists}`, `Dir::Cache=${folder}`, "Debug::NoLocking=1"];
  if (architecture) settings.push(`APT::Architecture=${architecture}`, `APT::Architectures=${architecture}`);
  const succeeds = (command, ...args) => spawnSync(command, args, { cwd: folder, stdio: "ignore" }).status === 0;
  const apt = (...args) => succeeds("apt-get", ...settings.flatMap((setting) => ["-o", setting]), ...args);
  // One unreachable source fails the update, yet another may well have the package.
  apt("update");
  if (!apt("download", "libdeflate-dev")) return;
  const archive = readdirSync(folder).find((name) => name.endsWith(".deb"));
  if (archive) succeeds("dpkg-deb", "-x", archive, ".");
}

/** JARSMITH_LIBDEFLATE names a prefix to look in, or is `download` to pass over the system's, or `none`. */
export function findLibdeflate(wanted = process.env.JARSMITH_LIBDEFLATE) {
  if (wanted === "none") return undefined;
  if (wanted && wanted !== "download") {
    const found = libdeflateUnder(resolve(wanted));
    if (!found) throw new Error(`JARSMITH_LIBDEFLATE: ${wanted} lacks include/libdeflate.h or lib/libdeflate.a`);
    return found;
  }
  const unpacked = resolve(".deps/libdeflate");
  const prefixes = [...(wanted ? [] : SYSTEM_PREFIXES), join(unpacked, "usr")];
  const find = () => prefixes.map((prefix) => libdeflateUnder(prefix)).find(Boolean);
  if (!find()) unpackLibdeflate(unpacked);
  return find();
}
