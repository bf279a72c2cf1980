import { existsSync } from "node:fs";
import { join } from "node:path";
import { BuildError } from "../../diagnostics/diagnostic.ts";
import { packageRoot } from "../../fs/package-root.ts";

export const EXTENSION_JAR = "jarsmith-extension.jar";

/** The property by which Maven loads core extensions from files. */
export const CLASS_PATH_PROPERTY = "maven.ext.class.path";

/** The jar that scripts/build-extension.js makes of extension/. */
export function extensionJar(): string {
  const jar = join(packageRoot(), "dist", EXTENSION_JAR);
  if (existsSync(jar)) return jar;
  throw new BuildError({
    code: "extension-missing",
    message: "This copy of jarsmith was built without its Maven extension",
    fix: `With a JDK and Maven on the PATH, run: npm run build:extension --prefix "${packageRoot()}"`,
  });
}
