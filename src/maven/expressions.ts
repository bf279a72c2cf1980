import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { formatJavaDate } from "../formats/java-date.ts";
import { child } from "../formats/xml-element.ts";
import { type Definition, Interpolator } from "./model/interpolation.ts";
import { elementAt, withoutModelPrefix } from "./model/model-path.ts";
import type { Project } from "./project.ts";
import type { UserSettings } from "./settings/user-settings.ts";

/** The effective values of one POM: a module's, or a parent's. */
export interface PomValues {
  /** Undefined for a POM in a repository. */
  readonly basedir: string | undefined;
  readonly file: string;
  /** The text at a path such as `build.finalName`. */
  value(path: string): string | undefined;
}

interface Module<Values> {
  readonly project: Project;
  readonly model: Values;
}

export interface ExpressionSources<Values> {
  readonly settings: Pick<UserSettings, "localRepository" | "offline">;
  readonly executionRoot: string;
  readonly startTime: number;
  readonly top: Module<Values>;
  systemProperty(name: string): string | undefined;
  parentModel(model: Values): Values | undefined;
}

const OBJECT = /^(?:(?:project|pom|settings|session)\.|basedir$|localRepository$)/;
const NEEDS_EFFECTIVE = /^(?:dependencies|build\.plugins)\b/;

/** The values that Maven's plugins see, which are more than a POM's own expressions do. */
export class Expressions<Values extends PomValues> {
  readonly #sources: ExpressionSources<Values>;

  constructor(sources: ExpressionSources<Values>) {
    this.#sources = sources;
  }

  modelValue(module: Module<Values>, expression: string): string | undefined {
    if (expression === "localRepository") return this.#sources.settings.localRepository;
    if (expression.startsWith("settings.")) return this.#setting(expression.slice(9));
    if (expression.startsWith("session.")) return this.#ofSession(module, expression.slice(8));
    return this.#ofProject(module, withoutModelPrefix(expression) ?? expression);
  }

  /** `$${x}` gives `${x}`, and after the last expression `$$` gives `$`. */
  evaluate(module: Module<Values>, text: string): string {
    if (!text.includes("${")) return text.replaceAll("$$", "$$");
    // A fast path, since goals look up many properties that are not set.
    const isOne = text.startsWith("${") && text.indexOf("}") === text.length - 1;
    if (isOne && !this.#define(module, text.slice(2, -1))) return text;
    const interpolator = new Interpolator((name) => this.#define(module, name));
    let result = "";
    let position = 0;
    for (let start = text.indexOf("${"); start >= 0; start = text.indexOf("${", position)) {
      const end = text.indexOf("}", start) + 1;
      if (end === 0) break;
      const escaped = start > position && text[start - 1] === "$";
      const expression = text.slice(start, end);
      result += text.slice(position, start) + (escaped ? expression.slice(1) : interpolator.text(expression));
      position = end;
    }
    return result + text.slice(position).replaceAll("$$", "$$");
  }

  #define(module: Module<Values>, name: string): Definition | undefined {
    const fromModel = OBJECT.test(name) ? this.modelValue(module, name) : undefined;
    const value = fromModel ?? this.#sources.systemProperty(name) ?? module.project.properties.get(name);
    return value === undefined ? undefined : { text: value, file: module.project.pomFile };
  }

  #ofProject({ project, model }: Module<Values>, path: string): string | undefined {
    if (path.startsWith("artifact.")) return ofArtifact(project, path.slice(9));
    const key = /^properties\((.*)\)$/.exec(path)?.[1];
    if (key !== undefined) return project.properties.get(key);
    if (NEEDS_EFFECTIVE.test(path)) return elementAt(path, (name) => child(project.model, name))?.text;
    return this.#ofModel(model, path);
  }

  #ofModel(model: Values, path: string): string | undefined {
    const { file } = model;
    if (path === "basedir") return model.basedir;
    if (path === "file") return model.basedir && file;
    if (path === "baseUri") return model.basedir && pathToFileURL(join(model.basedir, "/")).href.replace("///", "/");
    if (path === "name") return model.value("name") ?? model.value("artifactId");
    if (path.startsWith("model.")) return model.value(path.slice(6));
    const onFile = /^(basedir|file)\.(name|parent|parentFile|path|absolutePath|canonicalPath)$/.exec(path);
    if (onFile && model.basedir) return fileProperty(onFile[1] === "file" ? file : model.basedir, onFile[2]);
    if (!path.startsWith("parent.") || /^parent\.(?:groupId|artifactId|version)$/.test(path)) return model.value(path);
    const parent = this.#sources.parentModel(model);
    return parent && this.#ofModel(parent, path.slice(7));
  }

  #setting(name: string): string | undefined {
    const { localRepository, offline } = this.#sources.settings;
    if (name === "localRepository") return localRepository;
    return name === "offline" ? String(offline) : undefined;
  }

  #ofSession(module: Module<Values>, path: string): string | undefined {
    const { executionRoot, startTime, top, systemProperty } = this.#sources;
    const [, owner, rest = ""] = /^(settings|currentProject|topLevelProject)\.(.*)/.exec(path) ?? [];
    if (owner)
      return owner === "settings"
        ? this.#setting(rest)
        : this.#ofProject(owner === "currentProject" ? module : top, rest);
    switch (path) {
      case "executionRootDirectory":
      case "request.baseDirectory":
        return executionRoot;
      case "request.multiModuleProjectDirectory":
        return systemProperty("maven.multiModuleProjectDirectory");
      case "offline":
        return this.#setting(path);
      case "startTime":
      case "request.startTime":
        return formatJavaDate("EEE MMM dd HH:mm:ss zzz yyyy", startTime);
      default:
        return undefined;
    }
  }
}

function fileProperty(path: string, name: string | undefined): string {
  if (name === "name") return basename(path);
  return name?.startsWith("parent") ? dirname(path) : path;
}

function ofArtifact(project: Project, name: string): string | undefined {
  if (name === "groupId" || name === "artifactId" || name === "version") return project[name];
  if (name === "baseVersion") return project.version;
  if (name === "type") return project.packaging;
  if (name === "file") return project.artifact?.file;
  const part = ["majorVersion", "minorVersion", "incrementalVersion"].indexOf(name.replace("selectedVersion.", ""));
  return part < 0
    ? undefined
    : String(Number(/^(\d+)(?:\.(\d+))?(?:\.(\d+))?(?:-|$)/.exec(project.version)?.[part + 1] ?? 0));
}
