// Sets a project up so that a plain `mvn` loads jarsmith's extension, and undoes that.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { writeProperties } from "../../formats/properties.ts";
import { copyAtomically, writeAtomically } from "../../fs/atomic-files.ts";
import { readIfPresent } from "../../fs/files.ts";
import { packageRoot } from "../../fs/package-root.ts";
import { topFolder } from "../../maven/settings/top-folder.ts";
import { CLASS_PATH_PROPERTY, EXTENSION_JAR, extensionJar } from "./extension-jar.ts";

const FOLDER = ".mvn/jarsmith";
const CONFIG = ".mvn/maven.config";
/** How far below the top folder Maven 3.8 still finds the extension. */
const DEPTHS = [0, 1, 2, 3];

/**
 * The flags that load the jar. They hold no path of this machine, since they are committed.
 *
 * Maven 3.9 knows the top folder, and takes the whole second line as one harmless property. Maven 3.8 splits that line,
 * and so gets a list of relative paths, once with Unix's separator and once with Windows'. It skips those that are missing.
 */
function configLines(others: readonly string[]): string[] {
  const jar = `${FOLDER}/${EXTENSION_JAR}`;
  const relative = [...others, ...DEPTHS.map((depth) => "../".repeat(depth) + jar)];
  return [
    `-D${CLASS_PATH_PROPERTY}=${[...others, `\${session.rootDirectory}/${jar}`].join(delimiter)}`,
    `-Djarsmith-on-maven-3.8=true -D${CLASS_PATH_PROPERTY}=${relative.join(":")}:;${relative.join(";")}`,
  ];
}

/** Read byte for byte, so that the user's lines stay as they are in any encoding that Maven reads. */
function usersConfig(root: string): string {
  const file = join(root, CONFIG);
  const text = Buffer.from(readIfPresent(file) ?? []).toString("latin1");
  if (text.includes("\0")) {
    const fix = "Save it as UTF-8.";
    throw new BuildError({
      code: "input-invalid",
      message: "Maven cannot read this file, which is in UTF-16",
      location: { file },
      fix,
    });
  }
  return text
    .split(/(?<=\n|\r(?!\n))/)
    .filter((line) => !line.includes(EXTENSION_JAR))
    .join("");
}

/** The folder whose `.mvn` Maven reads for this POM. */
export function projectRoot(pom: string): string {
  if (existsSync(pom)) return topFolder(dirname(pom));
  const fix = "Run jarsmith in the project's top folder, or name its POM with -f.";
  throw new BuildError({ code: "pom-missing", message: `There is no POM at ${pom}`, fix });
}

/** Returns the files to commit. */
export function addExtension(root: string): string[] {
  const jar = extensionJar();
  const config = usersConfig(root);
  const jvmConfig = existsSync(join(root, ".mvn/jvm.config"))
    ? readFileSync(join(root, ".mvn/jvm.config"), "latin1")
    : "";
  // The property holds one list, so the user's own extensions are repeated in jarsmith's.
  const others =
    [...`${jvmConfig}\n${config}`.matchAll(/^[^#\r\n]*?-D ?maven\.ext\.class\.path=(\S+)/gm)].at(-1)?.slice(1) ?? [];
  const end = /\r\n/.exec(config)?.[0] ?? "\n";
  const lines = configLines(others).map((line) => line + end);

  mkdirSync(join(root, FOLDER), { recursive: true });
  copyAtomically(jar, join(root, FOLDER, EXTENSION_JAR));
  // Many projects ignore *.jar, and a colleague must get this one.
  writeAtomically(join(root, FOLDER, ".gitignore"), `local.properties\n!${EXTENSION_JAR}\n`);
  const command = [
    ["node", process.execPath],
    ["jarsmith", join(packageRoot(), "dist/jarsmith.cjs")],
  ] as const;
  writeAtomically(join(root, FOLDER, "local.properties"), writeProperties(command, { unicode: true }));
  const text = config + (/(^|[\r\n])$/.test(config) ? "" : end) + lines.join("");
  writeAtomically(join(root, CONFIG), Buffer.from(text, "latin1"));
  return [CONFIG, FOLDER].map((path) => join(root, path));
}

/** Returns whether there was anything to remove. */
export function removeExtension(root: string): boolean {
  const file = join(root, CONFIG);
  const config = usersConfig(root);
  const isNamed = config.length < (readIfPresent(file)?.length ?? 0);
  if (!isNamed && !existsSync(join(root, FOLDER))) return false;
  if (isNamed && config === "") rmSync(file);
  else if (isNamed) writeAtomically(file, Buffer.from(config, "latin1"));
  rmSync(join(root, FOLDER), { recursive: true, force: true });
  if (readdirSync(join(root, ".mvn")).length === 0) rmdirSync(join(root, ".mvn"));
  return true;
}
