import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { promisify } from "node:util";
import type { Log } from "../../diagnostics/diagnostic.ts";
import { packageRoot } from "../../formats/package-root.ts";
import { readProperties } from "../../formats/properties.ts";
import { attachArtifact, setMainArtifact } from "../../goals/artifacts.ts";
import { isFolder, readIfPresent } from "../../maven/files.ts";
import { findJdk } from "../../maven/jdk.ts";
import type { Project, Resource } from "../../maven/project.ts";
import type { MavenSession } from "../../maven/session.ts";

const CLASS_PATH_PROPERTY = "maven.ext.class.path";

/** Maven's interface, so that javac needs none of Maven's jars. The real one takes its place at run time. */
const EVENT_SPY = `package org.apache.maven.eventspy;
public interface EventSpy { interface Context {} }`;

const COMPONENTS = `<component-set><components><component>
<role>org.apache.maven.eventspy.EventSpy</role><role-hint>jarsmith</role-hint>
<implementation>jarsmith.ModelSpy</implementation>
</component></components></component-set>`;

/**
 * Plugins change Maven's model as well as files: they set properties for the manifest, add source roots, swap the
 * POM. A small extension, ModelSpy.java, reports those changes so that the packaging steps see them too.
 */
export class ModelSpy {
  readonly #session: MavenSession;
  readonly #log: Log;
  /** Only the user can read it, which matters since properties may be secrets. */
  readonly #folder = mkdtempSync(join(tmpdir(), "jarsmith-"));

  constructor(session: MavenSession, log: Log) {
    this.#session = session;
    this.#log = log;
  }

  /** Compiles the extension, and returns the flags that make Maven load it. */
  async install(signal: AbortSignal): Promise<string[]> {
    const { env, properties } = this.#session.request;
    const jdk = findJdk(env);
    const classes = join(this.#folder, "classes");
    const stub = join(this.#folder, "EventSpy.java");
    mkdirSync(join(classes, "META-INF/plexus"), { recursive: true });
    writeFileSync(join(classes, "META-INF/plexus/components.xml"), COMPONENTS);
    writeFileSync(stub, EVENT_SPY);
    const options = ["-J-XX:TieredStopAtLevel=1", "-proc:none", "-nowarn", "-source", "8", "-target", "8"];
    const sources = [stub, join(packageRoot(), "src/build/hand-over/ModelSpy.java")];
    try {
      const javac = jdk ? join(jdk.home, "bin", "javac") : "javac";
      await promisify(execFile)(javac, [...options, "-d", classes, ...sources], { env, signal });
    } catch (error) {
      signal.throwIfAborted();
      this.#log.debug(`The extension that reads Maven's model did not compile: ${(error as Error).message}`);
      return [];
    }
    rmSync(join(classes, "org"), { recursive: true });
    const classPath = [properties.get(CLASS_PATH_PROPERTY) ?? [], classes].flat().join(delimiter);
    return [`-D${CLASS_PATH_PROPERTY}=${classPath}`, `-Djarsmith.models=${this.#folder}`];
  }

  updateProjects(projects: Iterable<Project>): void {
    for (const project of projects) {
      const file = join(this.#folder, `${project.groupId}+${project.artifactId}.properties`);
      const bytes = readIfPresent(file);
      if (bytes) update(project, readProperties(bytes, { file }));
      else {
        this.#log.notice({
          code: "maven-model-unread",
          message: "Maven did not report its model, so properties that its plugins set are unknown while packaging",
          fix: "Run with a JDK, not a JRE. -X shows the cause.",
        });
      }
    }
  }

  remove(): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }
}

function update(project: Project, model: ReadonlyMap<string, string>): void {
  const { build, basedir } = project;
  const list = (key: string): string[] => model.get(key)?.split("\0").slice(0, -1) ?? [];
  const indices = (key: string): string[] => Array.from({ length: Number(model.get(key)) }, (_, at) => `${key}.${at}`);
  const readResource = (key: string): Resource => ({
    directory: resolve(basedir, model.get(`${key}.directory`) ?? ""),
    targetPath: model.get(`${key}.targetPath`),
    filtering: model.get(`${key}.filtering`) === "true",
    includes: list(`${key}.includes`),
    excludes: list(`${key}.excludes`),
  });

  for (const [key, value] of model) if (key.startsWith("property.")) project.properties.set(key.slice(9), value);
  for (const key of ["sourceRoots", "testSourceRoots"] as const) {
    build[key].splice(0, Infinity, ...list(key).map((root) => resolve(basedir, root)));
  }
  for (const key of ["resources", "testResources"] as const) {
    build[key].splice(0, Infinity, ...indices(key).map(readResource));
  }
  const pom = model.get("pom");
  if (pom && resolve(pom) !== project.pomFile) project.publishedPom = pom;
  const artifact = model.get("artifact");
  if (artifact && !isFolder(artifact)) setMainArtifact(project, artifact);
  for (const key of indices("attached")) {
    const file = model.get(`${key}.file`);
    if (file) attachArtifact(project, file, model.get(`${key}.type`) ?? "jar", model.get(`${key}.classifier`));
  }
}
