package jarsmith.maven;

import jarsmith.maven.Json.Fields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.maven.RepositoryUtils;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.building.ModelBuildingRequest;
import org.apache.maven.project.DefaultDependencyResolutionRequest;
import org.apache.maven.project.DefaultProjectBuildingRequest;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectBuilder;
import org.apache.maven.project.ProjectBuildingRequest;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.graph.DependencyFilter;
import org.eclipse.aether.graph.DependencyNode;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.resolution.VersionRangeRequest;
import org.eclipse.aether.transfer.ArtifactNotFoundException;
import org.eclipse.aether.version.Version;

/** Answers {@code MavenCalls} of protocol.ts with Maven's own resolver, so that its transports and extensions apply. */
final class Lookups {
  private final MavenSession session;
  private final Components components;
  private final Projects projects;

  Lookups(MavenSession session, Components components, Projects projects) {
    this.session = session;
    this.components = components;
    this.projects = projects;
  }

  Object serve(String call, Fields question) throws Exception {
    MavenProject project = projects.get(question.number("project"));
    switch (call) {
      case "dependencies":
        return dependencies(project, scopes(question.text("scope")));
      case "resolve":
        return resolve(project, question.list("roots"), question.flag("managed"));
      case "artifact":
        return artifact(project, Models.dependency(question));
      case "managedDependencies":
        return management(project).stream().map(Models::describe).collect(Collectors.toList());
      case "effectivePom":
        return effectivePom(project, question);
      case "originalPom":
        return Models.xml(project.getOriginalModel());
      default:
        throw new IllegalArgumentException("The extension does not know the call " + call);
    }
  }

  /** The dependency scopes within one of Maven's resolution scopes. */
  private static List<String> scopes(String resolution) {
    switch (String.valueOf(resolution)) {
      case "compile":
        return Arrays.asList("compile", "provided", "system");
      case "runtime":
        return Arrays.asList("compile", "runtime");
      case "runtime+system":
        return Arrays.asList("compile", "runtime", "system");
      case "compile+runtime":
        return Arrays.asList("compile", "provided", "system", "runtime");
      case "test":
        return Arrays.asList("compile", "provided", "system", "runtime", "test");
      default:
        return Collections.emptyList();
    }
  }

  private static List<Dependency> management(MavenProject project) {
    if (project.getDependencyManagement() == null) return Collections.emptyList();
    return project.getDependencyManagement().getDependencies();
  }

  private RepositorySystemSession repositories() {
    return session.getRepositorySession();
  }

  private List<Fields> dependencies(MavenProject project, List<String> scopes) throws Exception {
    // Maven has resolved these for the current goal.
    if (scopes(projects.resolvedScope(project)).containsAll(scopes)) return describe(project.getArtifacts(), scopes);
    DependencyFilter filter = (node, parents) -> node.getDependency() == null || scopes.contains(node.getDependency().getScope());
    DefaultDependencyResolutionRequest request = new DefaultDependencyResolutionRequest(project, repositories());
    request.setResolutionFilter(filter);
    return describe(flatten(components.get(ProjectDependenciesResolver.class).resolve(request).getDependencyGraph()), scopes);
  }

  private List<Fields> resolve(MavenProject project, List<Fields> roots, boolean managed) throws Exception {
    CollectRequest request = new CollectRequest().setRepositories(remotes(project));
    for (Fields root : roots) request.addDependency(forResolver(Models.dependency(root)));
    if (managed) for (Dependency entry : management(project)) request.addManagedDependency(forResolver(entry));
    RepositorySystem system = components.get(RepositorySystem.class);
    return describe(flatten(system.resolveDependencies(repositories(), new DependencyRequest(request, null)).getRoot()), scopes("test"));
  }

  private Fields artifact(MavenProject project, Dependency wanted) throws Exception {
    RepositorySystem system = components.get(RepositorySystem.class);
    org.eclipse.aether.artifact.Artifact artifact = forResolver(wanted).getArtifact();
    VersionRangeRequest range = new VersionRangeRequest(artifact, remotes(project), null);
    Version highest = system.resolveVersionRange(repositories(), range).getHighestVersion();
    if (highest == null) return Json.object().with("missing", "No repository has a version for " + artifact);
    try {
      ArtifactRequest request = new ArtifactRequest(artifact.setVersion(highest.toString()), remotes(project), null);
      return Models.artifact(RepositoryUtils.toArtifact(system.resolveArtifact(repositories(), request).getArtifact()));
    } catch (ArtifactResolutionException failure) {
      if (!failure.getResult().getExceptions().stream().allMatch(ArtifactNotFoundException.class::isInstance)) throw failure;
      return Json.object().with("missing", failure.getMessage());
    }
  }

  private String effectivePom(MavenProject project, Fields wanted) throws Exception {
    String groupId = wanted.text("groupId");
    String artifactId = wanted.text("artifactId");
    String version = wanted.text("version");
    for (MavenProject module : session.getProjects()) {
      boolean isSame = module.getGroupId().equals(groupId) && module.getArtifactId().equals(artifactId);
      if (isSame && module.getVersion().equals(version)) return Models.forGoals(module.getModel());
    }
    ProjectBuildingRequest request = new DefaultProjectBuildingRequest(session.getProjectBuildingRequest());
    request.setProject(null);
    request.setRemoteRepositories(project.getRemoteArtifactRepositories());
    request.setValidationLevel(ModelBuildingRequest.VALIDATION_LEVEL_MINIMAL);
    request.setProcessPlugins(false);
    request.setResolveDependencies(false);
    // A library's author foresaw none of this build's profiles and properties.
    request.setProfiles(null);
    request.setActiveProfileIds(null);
    request.setUserProperties(new Properties());
    Artifact pom = RepositoryUtils.toArtifact(new DefaultArtifact(groupId, artifactId, "pom", version));
    return Models.forGoals(components.get(ProjectBuilder.class).build(pom, request).getProject().getModel());
  }

  /** A plugin's dependencies come from the plugin repositories, and all else from the others. */
  private static List<RemoteRepository> remotes(MavenProject project) {
    Set<RemoteRepository> all = new LinkedHashSet<>(project.getRemoteProjectRepositories());
    for (RemoteRepository remote : project.getRemotePluginRepositories()) {
      if (all.stream().noneMatch(known -> known.getId().equals(remote.getId()))) all.add(remote);
    }
    return new ArrayList<>(all);
  }

  private org.eclipse.aether.graph.Dependency forResolver(Dependency dependency) {
    return RepositoryUtils.toDependency(dependency, repositories().getArtifactTypeRegistry());
  }

  private static Set<Artifact> flatten(DependencyNode root) {
    Set<Artifact> artifacts = new LinkedHashSet<>();
    RepositoryUtils.toArtifacts(artifacts, root.getChildren(), Collections.singletonList("root"), null);
    return artifacts;
  }

  private static List<Fields> describe(Collection<Artifact> artifacts, List<String> scopes) {
    return artifacts.stream()
        .filter(artifact -> scopes.contains(artifact.getScope()))
        .map(Models::resolved)
        .collect(Collectors.toList());
  }
}
