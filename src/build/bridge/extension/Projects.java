package jarsmith.maven;

import jarsmith.maven.Json.Fields;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Resource;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.MavenProjectHelper;

/** Keeps Maven's projects and jarsmith's copies of them equal, by sending and applying what has changed. */
final class Projects {
  /** What jarsmith has of one project. A fork runs on a clone, which is a project of its own. */
  private static final class Copy {
    final MavenProject project;
    final int id;
    final Map<String, String> properties = new HashMap<>();
    final Map<String, Object> fields = new HashMap<>();
    /** Writing the model is slow, so it is looked at only after a goal of Maven's. */
    boolean modelMayDiffer = true;

    Copy(MavenProject project, int id) {
      this.project = project;
      this.id = id;
    }
  }

  private final MavenSession session;
  private final Components components;
  // MavenProject.equals compares coordinates, which a clone shares.
  private final Map<MavenProject, Copy> byProject = new IdentityHashMap<>();
  private final List<Copy> byId = new ArrayList<>();
  private final Map<String, Integer> moduleIds = new HashMap<>();
  private final Map<String, String> userProperties = new HashMap<>();
  private final Map<String, String> systemProperties = new HashMap<>();
  private final Map<MavenProject, String> resolvedScopes = new IdentityHashMap<>();

  Projects(MavenSession session, Components components) {
    this.session = session;
    this.components = components;
  }

  synchronized MavenProject get(int id) {
    return byId.get(id).project;
  }

  synchronized void mayChange(MavenProject project) {
    byProject.get(project).modelMayDiffer = true;
  }

  /** Notes which scope {@code getArtifacts()} holds during the current goal. */
  synchronized void setResolvedScope(MavenProject project, String scope) {
    resolvedScopes.put(project, scope);
  }

  synchronized String resolvedScope(MavenProject project) {
    return resolvedScopes.get(project);
  }

  synchronized Fields withProperties(Fields hello) {
    return hello
        .with("userProperties", changes(session.getUserProperties(), userProperties))
        .with("systemProperties", changes(session.getSystemProperties(), systemProperties));
  }

  /** Sends what jarsmith has not heard yet, and returns the project's id. */
  synchronized int send(MavenProject project, Channel channel) throws IOException {
    // Not earlier, since other extensions change the projects after they are read.
    if (byId.isEmpty()) sendReactor(channel);
    Fields user = changes(session.getUserProperties(), userProperties);
    Fields system = changes(session.getSystemProperties(), systemProperties);
    if (!user.isEmpty() || !system.isEmpty()) channel.tell("properties", Json.object().with("user", user).with("system", system));
    boolean isKnown = byProject.containsKey(project);
    Copy copy = isKnown ? byProject.get(project) : introduce(project, moduleIds.get(project.getId()), channel);
    if (isKnown) update(copy, Json.object(), channel);
    return copy.id;
  }

  synchronized void apply(List<Fields> changes) {
    for (Fields change : changes) {
      Copy copy = byId.get(change.number("id"));
      MavenProject project = copy.project;
      change.fields("properties").forEach((key, value) -> {
        if (value == null) project.getProperties().remove(key);
        else project.getProperties().put(key, value);
        copy.properties.compute(key, (same, old) -> (String) value);
      });
      addNew(change.list("sourceRoots"), project.getCompileSourceRoots(), project::addCompileSourceRoot);
      addNew(change.list("testSourceRoots"), project.getTestCompileSourceRoots(), project::addTestCompileSourceRoot);
      addNew(change.list("resources"), project.getResources(), (Fields item) -> project.addResource(resource(item)));
      addNew(change.list("testResources"), project.getTestResources(), (Fields item) -> project.addTestResource(resource(item)));
      for (Fields main : orNone(change.<Fields>list("artifact"))) project.getArtifact().setFile(new File(main.text("file")));
      for (Fields item : orNone(change.<Fields>list("attached"))) attach(project, item);
      // setFile would move the project's folder too.
      if (change.containsKey("pomFile")) project.setPomFile(new File(change.text("pomFile")));
      if (change.size() > 2) state(project).forEach((name, value) -> {
        if (change.containsKey(name)) copy.fields.put(name, value);
      });
    }
  }

  /** Until a module is packaged, its classes stand for its artifact, as after Maven's own compiler. */
  static void offerClasses(MavenProject project) {
    File classes = new File(project.getBuild().getOutputDirectory());
    if (project.getArtifact().getFile() == null && classes.isDirectory()) project.getArtifact().setFile(classes);
  }

  private void sendReactor(Channel channel) throws IOException {
    List<MavenProject> all = new ArrayList<>(session.getProjects());
    // Those that -pl leaves out still lead an assembly to the modules below them.
    if (session.getAllProjects() != null) all.addAll(session.getAllProjects());
    for (MavenProject project : all) moduleIds.putIfAbsent(project.getId(), introduce(project, null, channel).id);
    List<Fields> modules = new ArrayList<>();
    for (MavenProject project : session.getProjects()) {
      List<Integer> upstream = new ArrayList<>();
      for (MavenProject other : session.getProjectDependencyGraph().getUpstreamProjects(project, false)) {
        upstream.add(moduleIds.get(other.getId()));
      }
      modules.add(Json.object().with("id", byProject.get(project).id).with("upstream", upstream));
    }
    channel.tell("reactor", modules);
  }

  private Copy introduce(MavenProject project, Integer forkOf, Channel channel) throws IOException {
    if (byProject.containsKey(project)) return byProject.get(project);
    Set<String> profiles = new LinkedHashSet<>();
    project.getInjectedProfileIds().values().forEach(profiles::addAll);
    Fields origin = Json.object()
        .with("basedir", project.getBasedir())
        .with("parent", project.getParent() == null ? null : introduce(project.getParent(), null, channel).id)
        .with("forkOf", forkOf)
        .with("activeProfiles", profiles);
    Copy copy = new Copy(project, byId.size());
    byId.add(copy);
    byProject.put(project, copy);
    update(copy, Json.object().with("origin", origin), channel);
    return copy;
  }

  private static void update(Copy copy, Fields update, Channel channel) throws IOException {
    Fields state = state(copy.project);
    if (copy.modelMayDiffer) state.with("model", Models.forGoals(copy.project.getModel()));
    copy.modelMayDiffer = false;
    state.forEach((name, value) -> {
      if (!value.equals(copy.fields.put(name, value))) update.with(name, value);
    });
    Fields properties = changes(copy.project.getProperties(), copy.properties);
    if (!properties.isEmpty()) update.with("properties", properties);
    if (!update.isEmpty()) channel.tell("project", update.with("id", copy.id));
  }

  /** What goals change beside the properties, as {@code ProjectChanges} in protocol.ts. */
  private static Fields state(MavenProject project) {
    List<Artifact> main = new ArrayList<>();
    if (project.getArtifact() != null) main.add(project.getArtifact());
    return Json.object()
        .with("sourceRoots", new ArrayList<>(project.getCompileSourceRoots()))
        .with("testSourceRoots", new ArrayList<>(project.getTestCompileSourceRoots()))
        .with("resources", resources(project, project.getResources()))
        .with("testResources", resources(project, project.getTestResources()))
        .with("artifact", artifacts(main))
        .with("attached", artifacts(project.getAttachedArtifacts()))
        .with("pomFile", project.getFile() == null ? null : project.getFile().getAbsolutePath());
  }

  private static List<Fields> artifacts(Collection<Artifact> artifacts) {
    return artifacts.stream()
        .filter(artifact -> artifact.getFile() != null && !artifact.getFile().isDirectory())
        .map(Models::artifact)
        .collect(Collectors.toList());
  }

  private static List<Fields> resources(MavenProject project, List<Resource> resources) {
    List<Fields> described = new ArrayList<>();
    for (Resource resource : resources) {
      File folder = new File(String.valueOf(resource.getDirectory()));
      String targetPath = resource.getTargetPath();
      described.add(Json.object()
          .with("directory", (folder.isAbsolute() ? folder : new File(project.getBasedir(), folder.getPath())).getPath())
          .with("targetPath", targetPath == null || targetPath.isEmpty() ? null : targetPath)
          .with("filtering", resource.isFiltering())
          .with("includes", new ArrayList<>(resource.getIncludes()))
          .with("excludes", new ArrayList<>(resource.getExcludes())));
    }
    return described;
  }

  private static Resource resource(Fields described) {
    Resource resource = new Resource();
    resource.setDirectory(described.text("directory"));
    resource.setTargetPath(described.text("targetPath"));
    resource.setFiltering(described.flag("filtering"));
    resource.setIncludes(described.list("includes"));
    resource.setExcludes(described.list("excludes"));
    return resource;
  }

  private void attach(MavenProject project, Fields item) {
    File file = new File(item.text("file"));
    for (Artifact attached : project.getAttachedArtifacts()) {
      Fields known = Models.artifact(attached);
      if (known.get("extension").equals(item.get("extension")) && known.get("classifier").equals(item.get("classifier"))) {
        attached.setFile(file);
        return;
      }
    }
    String classifier = item.text("classifier").isEmpty() ? null : item.text("classifier");
    components.get(MavenProjectHelper.class).attachArtifact(project, item.text("type"), classifier, file);
  }

  /** jarsmith's goals only ever append to these lists. */
  private static <T> void addNew(List<T> items, List<?> known, Consumer<T> add) {
    if (items != null && items.size() > known.size()) items.subList(known.size(), items.size()).forEach(add);
  }

  private static <T> List<T> orNone(List<T> items) {
    return items == null ? new ArrayList<>() : items;
  }

  /** The keys whose values differ from {@code sent}, which is brought up to date. A removed one has null. */
  private static Fields changes(Properties properties, Map<String, String> sent) {
    Map<String, String> now = new HashMap<>();
    // Another module's thread may be setting one.
    ((Properties) properties.clone()).forEach((key, value) -> now.put(key.toString(), value.toString()));
    Fields changes = Json.object();
    for (String key : sent.keySet()) if (!now.containsKey(key)) changes.put(key, null);
    now.forEach((key, value) -> {
      if (!Objects.equals(value, sent.get(key))) changes.put(key, value);
    });
    sent.clear();
    sent.putAll(now);
    return changes;
  }
}
