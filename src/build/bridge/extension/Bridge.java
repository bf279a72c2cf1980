package jarsmith.maven;

import jarsmith.maven.Json.Fields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.lifecycle.LifecycleExecutionException;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.ToolchainManager;
import org.codehaus.plexus.PlexusContainer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One build's conversation with jarsmith. protocol.ts describes the calls. */
final class Bridge {
  private static final int PROTOCOL = 1;
  private static final Logger LOG = LoggerFactory.getLogger("jarsmith");

  private final MavenSession session;
  private final Components components;
  private final Projects projects;
  private final Map<MavenProject, List<MojoExecution>> plans = Collections.synchronizedMap(new IdentityHashMap<>());
  private final List<String> printed = Collections.synchronizedList(new ArrayList<>());
  private Connection connection;
  /** Why jarsmith takes no part. */
  private String absence;
  private boolean isGreeted;

  /** Starts jarsmith at once, so that it loads while Maven reads the POMs. */
  Bridge(MavenSession session, PlexusContainer container) {
    this.session = session;
    components = new Components(container);
    projects = new Projects(session, components);
    Lookups lookups = new Lookups(session, components, projects);
    Channel.Server server = (call, argument) -> call.equals("log") ? log(argument) : lookups.serve(call, argument);
    String port = session.getUserProperties().getProperty("jarsmith.bridge");
    String skip = session.getUserProperties().getProperty("jarsmith.skip", System.getProperty("jarsmith.skip"));
    try {
      if (port != null) connection = Connection.toParent(Integer.parseInt(port), server);
      else if (skip != null && !skip.equalsIgnoreCase("false")) absence = "jarsmith.skip is set";
      else connection = Connection.toChild(session.getRequest().getMultiModuleProjectDirectory(), server, printed::add);
    } catch (IOException missing) {
      absence = missing.getMessage();
    }
  }

  void greet() throws MavenExecutionException {
    if (connection == null) return;
    Fields answer;
    try {
      answer = connection.channel.call("hello", hello());
    } catch (IOException ended) {
      goOnAlone("jarsmith did not start (-X shows why)");
      return;
    } catch (Channel.Failure failure) {
      throw new MavenExecutionException(failure.getMessage(), (Throwable) null);
    }
    if (answer.number("protocol") != PROTOCOL) {
      goOnAlone("The project's extension is of another jarsmith release (`jarsmith maven-extension` renews it)");
      return;
    }
    isGreeted = true;
    List<String> unbound = answer.list("unbind");
    for (MavenProject project : session.getProjects()) {
      if (project.getBuild().getPlugins().removeIf(plugin -> unbound.contains(plugin.getKey()))) {
        project.getBuild().flushPluginMap();
      }
    }
  }

  void begin(MavenProject project, List<MojoExecution> plan) throws LifecycleExecutionException {
    if (!isGreeted) return;
    plans.put(project, plan);
    List<Fields> steps = new ArrayList<>();
    for (MojoExecution execution : plan) steps.add(Steps.describe(execution, project));
    try {
      call("begin", project, Json.object().with("steps", steps));
    } catch (IOException | Channel.Failure failure) {
      throw new LifecycleExecutionException(explain(failure));
    }
  }

  /** Returns whether the goal is dealt with, so that Maven must not run it. */
  boolean offer(MavenSession current, MojoExecution execution) throws MojoFailureException {
    if (!isGreeted) return false;
    MavenProject project = current.getCurrentProject();
    int index = plans.getOrDefault(project, Collections.emptyList()).indexOf(execution);
    Fields offer = Json.object()
        .with("step", index < 0 ? Steps.describe(execution, project) : (Object) index)
        .with("hasToolchain", components.get(ToolchainManager.class).getToolchainFromBuildContext("jdk", current) != null);
    String doer;
    try {
      projects.setResolvedScope(project, execution.getMojoDescriptor().getDependencyResolutionRequired());
      doer = call("offer", project, offer).text("doer");
    } catch (IOException | Channel.Failure failure) {
      throw new MojoFailureException(explain(failure));
    }
    if (doer.equals("maven")) {
      projects.mayChange(project);
      return false;
    }
    if (doer.equals("skipped")) LOG.info("Skipped by jarsmith");
    if (execution.getArtifactId().equals("maven-compiler-plugin") && execution.getGoal().equals("compile")) {
      Projects.offerClasses(project);
    }
    return true;
  }

  void end(MavenProject project, boolean failed) throws LifecycleExecutionException {
    if (!isGreeted) return;
    plans.remove(project);
    try {
      call("end", project, Json.object().with("failed", failed));
    } catch (IOException | Channel.Failure failure) {
      throw new LifecycleExecutionException(explain(failure));
    }
  }

  void close() throws MavenExecutionException {
    try {
      if (isGreeted) connection.channel.call("close", Json.object());
      else if (absence != null) LOG.info("{}, so Maven's own goals ran.", absence);
    } catch (IOException | Channel.Failure failure) {
      if (!session.getResult().hasExceptions()) throw new MavenExecutionException(explain(failure), (Throwable) null);
    } finally {
      if (connection != null) connection.close();
    }
  }

  /** Brings jarsmith's copy of the project up to date, makes the call, and applies what jarsmith changed. */
  private Fields call(String name, MavenProject project, Fields argument) throws IOException {
    int id = projects.send(project, connection.channel);
    Fields outcome = connection.channel.call(name, argument.with("project", id));
    if (outcome != null) projects.apply(outcome.list("changes"));
    return outcome;
  }

  private Fields hello() {
    Map<String, Fields> plugins = new LinkedHashMap<>();
    for (MavenProject project : session.getProjects()) {
      for (Plugin plugin : project.getBuildPlugins()) {
        plugins.put(plugin.getKey(), Json.object().with("groupId", plugin.getGroupId()).with("artifactId", plugin.getArtifactId()));
      }
    }
    String defaultGoal = session.getTopLevelProject() == null ? null : session.getTopLevelProject().getDefaultGoal();
    boolean usesDefault = session.getGoals().isEmpty() && defaultGoal != null;
    return projects.withProperties(Json.object())
        .with("protocol", PROTOCOL)
        .with("goals", usesDefault ? Arrays.asList(defaultGoal.trim().split("\\s+")) : session.getGoals())
        .with("plugins", plugins.values())
        .with("executionRoot", session.getExecutionRootDirectory())
        .with("localRepository", session.getRepositorySession().getLocalRepository().getBasedir().getAbsolutePath())
        .with("offline", session.isOffline())
        .with("debug", LOG.isDebugEnabled())
        .with("startTime", session.getStartTime().getTime());
  }

  private void goOnAlone(String reason) {
    connection.close();
    connection = null;
    absence = reason;
    for (String line : new ArrayList<>(printed)) LOG.debug(line);
  }

  private String explain(Exception failure) {
    if (failure instanceof Channel.Failure) return failure.getMessage();
    return "jarsmith ended in the middle of the build. -Djarsmith.skip builds without it.\n"
        + String.join("\n", new ArrayList<>(printed));
  }

  private static Object log(Fields message) {
    for (String line : message.text("text").split("\n")) {
      if (message.text("level").equals("error")) LOG.error(line);
      else if (message.text("level").equals("warn")) LOG.warn(line);
      else LOG.info(line);
    }
    return null;
  }
}
