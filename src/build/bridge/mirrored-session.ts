import { BuildError, type Location } from "../../diagnostics/diagnostic.ts";
import { Expressions, type PomValues } from "../../maven/expressions.ts";
import type { Artifact, Project, ResolvedDependency } from "../../maven/project.ts";
import { artifactType, describeCoordinates } from "../../maven/repositories/layout.ts";
import type { ArtifactRequest, MavenRequest, MavenSession } from "../../maven/session.ts";
import { remembered } from "../../memo/per-key.ts";
import { CallFailure, type Channel } from "./channel.ts";
import { applyChanges, MirroredProject, type Mirrors, parseModel } from "./mirrored-project.ts";
import type { Hello, JarsmithCalls, ProjectChanges, ProjectUpdate, ResolvedArtifact } from "./protocol.ts";

/** A parent from a repository has no folder. */
interface Values extends PomValues {
  readonly project: MirroredProject;
}

function valuesOf(project: MirroredProject): Values {
  return { project, basedir: project.basedir || undefined, file: project.file, value: (path) => project.value(path) };
}

function withoutPasswords(message: string): string {
  return message.replace(/(?<=:\/\/)[^\s/@]+@/g, "");
}

/** Stands for a dependency outside the scope that was asked for, of which Maven tells only the id. */
function fromId(id: string): ResolvedArtifact {
  const [groupId = "", artifactId = "", type = "jar", ...rest] = id.split(":");
  const version = rest.pop() ?? "";
  const { extension, onClassPath } = artifactType(type);
  const names = { id, groupId, artifactId, version, baseVersion: version, type, classifier: rest[0] ?? "", extension };
  return { ...names, file: "", scope: "compile", optional: false, onClassPath, trail: [] };
}

/** A running Maven's session, as jarsmith's goals know a session. Maven resolves whatever they ask for. */
export class MirroredSession implements Mirrors {
  readonly userProperties: Map<string, string>;
  readonly #hello: Hello;
  readonly #channel: Channel;
  readonly #request: MavenRequest;
  readonly #systemProperties: Map<string, string>;
  readonly #all = new Map<number, MirroredProject>();
  readonly #byPath = new Map<string, MirroredProject>();
  readonly #upstream = new Map<MirroredProject, readonly MirroredProject[]>();
  readonly #touched = new Set<MirroredProject>();
  /** In a dry run Maven knows archives by their temporary paths. */
  readonly #finalPaths = new Map<string, string>();
  #modules: MirroredProject[] = [];
  #expressions: Expressions<Values> | undefined;

  constructor(hello: Hello, channel: Channel, request: MavenRequest) {
    this.#hello = hello;
    this.#channel = channel;
    this.userProperties = new Map(Object.entries(hello.userProperties));
    this.#systemProperties = new Map(Object.entries(hello.systemProperties));
    // An IDE runs Maven on a JDK of its own choice, and that one compiles.
    const env = { ...request.env, JAVA_HOME: hello.systemProperties["java.home"] };
    this.#request = { ...request, env, offline: hello.offline, properties: this.userProperties };
  }

  /** The calls by which Maven keeps this mirror up to date. */
  get calls(): Pick<JarsmithCalls, "project" | "properties" | "reactor"> {
    return {
      project: (update) => this.#update(update),
      properties: ({ user, system }) => {
        applyChanges(this.userProperties, user);
        applyChanges(this.#systemProperties, system);
      },
      reactor: (modules) => {
        this.#modules = modules.map(({ id }) => this.project(id));
        for (const { id, upstream } of modules)
          this.#upstream.set(
            this.project(id),
            upstream.map((other) => this.project(other)),
          );
      },
    };
  }

  project(id: number): MirroredProject {
    return this.#all.get(id) as MirroredProject;
  }

  moduleAt(path: string): MirroredProject | undefined {
    return this.#byPath.get(path);
  }

  evaluate(project: Project, text: string): string {
    return this.#expressionsOf().evaluate({ project, model: valuesOf(project as MirroredProject) }, text);
  }

  touched(project: MirroredProject): void {
    this.#touched.add(project);
  }

  /** What goals have changed, for Maven. `locate` is given in a dry run, where no archive reaches its final path. */
  async takeChanges(project: MirroredProject, locate?: (file: string) => Promise<string>): Promise<ProjectChanges[]> {
    const remembering = async (file: string): Promise<string> => {
      const path = (await locate?.(file)) ?? file;
      this.#finalPaths.set(path, file);
      return path;
    };
    const own = await project.takeChanges(locate && remembering);
    const others = [...this.#touched].filter((other) => other !== project);
    this.#touched.clear();
    return [own, ...others.map((other) => other.takePropertyChanges())];
  }

  /** The session for one step of this project. In a forked lifecycle, the fork takes its module's place. */
  forStep(current: MirroredProject): MavenSession {
    const { localRepository, startTime } = this.#hello;
    const channel = this.#channel;
    const idOf = (project: Project): number => (project as MirroredProject).id;
    const resolved = new Map<string, Promise<ResolvedDependency[]>>();
    return {
      request: this.#request,
      localRepository,
      startTime,
      projects:
        current.original === current
          ? this.#modules
          : this.#modules.map((module) => (module === current.original ? current : module)),
      upstream: (project) => this.#upstream.get((project as MirroredProject).original) ?? [],
      systemProperty: (name) => this.#systemProperty(name),
      modelValue: (project, expression) =>
        this.#expressionsOf().modelValue({ project, model: valuesOf(project as MirroredProject) }, expression),
      evaluate: (project, text) => this.evaluate(project, text),
      dependencies: (project, scope) =>
        remembered(resolved, `${idOf(project)} ${scope}`, () =>
          this.#linked(project, channel.call("dependencies", { project: idOf(project), scope })),
        ),
      resolve: (project, roots, managed = false) =>
        this.#linked(project, channel.call("resolve", { project: idOf(project), roots, managed })),
      artifact: (project, request) => this.#artifact(project as MirroredProject, request),
      managedDependencies: (project) => asked(project, channel.call("managedDependencies", { project: idOf(project) })),
      originalPom: async (project) =>
        parseModel(await asked(project, channel.call("originalPom", { project: idOf(project) })), project.pomFile),
      effectivePom: async (project, { groupId, artifactId, version }) => {
        const question = { project: idOf(project), groupId, artifactId, version };
        return parseModel(await asked(project, channel.call("effectivePom", question)), describeCoordinates(question));
      },
    };
  }

  #update(update: ProjectUpdate): void {
    const project = remembered(this.#all, update.id, () => new MirroredProject(update, this));
    const { artifact, attached } = update;
    project.update({
      ...update,
      ...(artifact && { artifact: artifact.map((item) => this.#underFinalPath(item)) }),
      ...(attached && { attached: attached.map((item) => this.#underFinalPath(item)) }),
    });
    if (project.original !== project || project.basedir === "") return;
    for (const path of [project.basedir, project.pomFile]) if (!this.#byPath.has(path)) this.#byPath.set(path, project);
  }

  #underFinalPath<T extends Artifact>(artifact: T): T {
    const file = this.#finalPaths.get(artifact.file);
    return file === undefined ? artifact : { ...artifact, file };
  }

  #systemProperty(name: string): string | undefined {
    return this.userProperties.get(name) ?? this.#systemProperties.get(name);
  }

  #expressionsOf(): Expressions<Values> {
    const { localRepository, offline, executionRoot, startTime } = this.#hello;
    const top = this.moduleAt(executionRoot) ?? (this.#modules[0] as MirroredProject);
    this.#expressions ??= new Expressions({
      settings: { localRepository, offline },
      executionRoot,
      startTime,
      top: { project: top, model: valuesOf(top) },
      systemProperty: (name) => this.#systemProperty(name),
      parentModel: ({ project: { parentProject } }) => parentProject && valuesOf(parentProject),
    });
    return this.#expressions;
  }

  /** Turns the ids in each trail into dependencies. */
  async #linked(project: Project, answer: Promise<readonly ResolvedArtifact[]>): Promise<ResolvedDependency[]> {
    const known = new Map<string, ResolvedDependency>();
    const link = ({ id, trail, ...artifact }: ResolvedArtifact): ResolvedDependency => {
      const above = trail.map(
        (other, depth) => known.get(other) ?? link({ ...fromId(other), trail: trail.slice(0, depth) }),
      );
      const dependency = { ...this.#underFinalPath(artifact), trail: above };
      known.set(id, dependency);
      return dependency;
    };
    return (await asked(project, answer)).map(link);
  }

  async #artifact(project: MirroredProject, request: ArtifactRequest): Promise<Artifact> {
    const { groupId, artifactId, version, type = "jar", location } = request;
    const { extension, classifier: usual } = artifactType(type);
    const classifier = request.classifier || usual;
    // Maven would not find an archive of this module that is not published yet.
    const own = [project.artifact, ...project.attached].find(
      (item) => item?.extension === extension && item.classifier === classifier,
    );
    if (own && describeCoordinates(project) === describeCoordinates(request)) return own;
    const question = { project: project.id, groupId, artifactId, version, type, classifier };
    const answer = await asked(project, this.#channel.call("artifact", question), location);
    if ("missing" in answer) throw failure("dependency-missing", answer.missing, project, location);
    return this.#underFinalPath(answer);
  }
}

function failure(code: string, message: string, project: Project, location?: Location): BuildError {
  return new BuildError({ code, message: withoutPasswords(message), location: location ?? { file: project.pomFile } });
}

async function asked<T>(project: Project, answer: Promise<T>, location?: Location): Promise<T> {
  try {
    return await answer;
  } catch (error) {
    throw error instanceof CallFailure ? failure("maven-failed", error.message, project, location) : error;
  }
}
