package jarsmith.maven;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.inject.Inject;
import javax.inject.Named;
import javax.inject.Provider;
import javax.inject.Singleton;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.execution.ProjectExecutionEvent;
import org.apache.maven.execution.ProjectExecutionListener;
import org.apache.maven.lifecycle.LifecycleExecutionException;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.plugin.InvalidPluginDescriptorException;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugin.MojoNotFoundException;
import org.apache.maven.plugin.PluginConfigurationException;
import org.apache.maven.plugin.PluginDescriptorParsingException;
import org.apache.maven.plugin.PluginManagerException;
import org.apache.maven.plugin.PluginNotFoundException;
import org.apache.maven.plugin.PluginResolutionException;
import org.apache.maven.plugin.descriptor.MojoDescriptor;
import org.apache.maven.plugin.descriptor.PluginDescriptor;
import org.codehaus.plexus.PlexusContainer;
import org.codehaus.plexus.classworlds.realm.ClassRealm;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.repository.RemoteRepository;
import org.eclipse.sisu.Priority;

/** jarsmith's core extension: the three places at which it hooks into Maven. {@link Bridge} does the work. */
public final class Extension {
  private Extension() {}

  /** The bridge of each build. A Maven daemon runs many in one JVM, and each has a request of its own. */
  @Named
  @Singleton
  public static final class Bridges {
    private final Map<MavenExecutionRequest, Bridge> byRequest = new ConcurrentHashMap<>();

    /** Null where no session was started, as in an IDE's import. */
    Bridge of(MavenSession session) {
      return byRequest.get(session.getRequest());
    }
  }

  @Named("jarsmith")
  @Singleton
  public static final class Sessions extends AbstractMavenLifecycleParticipant {
    @Inject Bridges bridges;
    @Inject PlexusContainer container;

    @Override
    public void afterSessionStart(MavenSession session) {
      bridges.byRequest.put(session.getRequest(), new Bridge(session, container));
    }

    @Override
    public void afterProjectsRead(MavenSession session) throws MavenExecutionException {
      Bridge bridge = bridges.of(session);
      if (bridge != null) bridge.greet();
    }

    @Override
    public void afterSessionEnd(MavenSession session) throws MavenExecutionException {
      Bridge bridge = bridges.byRequest.remove(session.getRequest());
      if (bridge != null) bridge.close();
    }
  }

  @Named("jarsmith")
  @Singleton
  public static final class Modules implements ProjectExecutionListener {
    @Inject Bridges bridges;

    @Override
    public void beforeProjectExecution(ProjectExecutionEvent event) {}

    @Override
    public void beforeProjectLifecycleExecution(ProjectExecutionEvent event) throws LifecycleExecutionException {
      Bridge bridge = bridges.of(event.getSession());
      if (bridge != null) bridge.begin(event.getProject(), event.getExecutionPlan());
    }

    @Override
    public void afterProjectExecutionSuccess(ProjectExecutionEvent event) throws LifecycleExecutionException {
      Bridge bridge = bridges.of(event.getSession());
      if (bridge != null) bridge.end(event.getProject(), false);
    }

    @Override
    public void afterProjectExecutionFailure(ProjectExecutionEvent event) {
      Bridge bridge = bridges.of(event.getSession());
      try {
        if (bridge != null) bridge.end(event.getProject(), true);
      } catch (LifecycleExecutionException second) {
        // The module's first failure is the one to report.
      }
    }
  }

  /** Takes the place of Maven's manager, and offers each goal to jarsmith before that runs it. */
  @Named("jarsmith")
  @Singleton
  @Priority(100)
  public static final class Goals implements BuildPluginManager {
    /** Set while a goal of Maven's runs. The goals that it calls itself are not offered. */
    private final ThreadLocal<Boolean> isInGoal = ThreadLocal.withInitial(() -> false);

    @Inject Bridges bridges;
    @Inject Provider<Map<String, BuildPluginManager>> managers;
    private volatile BuildPluginManager next;

    @Override
    public void executeMojo(MavenSession session, MojoExecution execution)
        throws MojoFailureException, MojoExecutionException, PluginConfigurationException, PluginManagerException {
      Bridge bridge = isInGoal.get() ? null : bridges.of(session);
      if (bridge != null && bridge.offer(session, execution)) return;
      boolean wasInGoal = isInGoal.get();
      isInGoal.set(true);
      try {
        next().executeMojo(session, execution);
      } finally {
        isInGoal.set(wasInGoal);
      }
    }

    @Override
    public PluginDescriptor loadPlugin(Plugin plugin, List<RemoteRepository> remotes, RepositorySystemSession session)
        throws PluginNotFoundException, PluginResolutionException, PluginDescriptorParsingException,
            InvalidPluginDescriptorException {
      return next().loadPlugin(plugin, remotes, session);
    }

    @Override
    public MojoDescriptor getMojoDescriptor(
        Plugin plugin, String goal, List<RemoteRepository> remotes, RepositorySystemSession session)
        throws PluginNotFoundException, PluginResolutionException, PluginDescriptorParsingException,
            MojoNotFoundException, InvalidPluginDescriptorException {
      return next().getMojoDescriptor(plugin, goal, remotes, session);
    }

    @Override
    public ClassRealm getPluginRealm(MavenSession session, PluginDescriptor plugin)
        throws PluginResolutionException, PluginManagerException {
      return next().getPluginRealm(session, plugin);
    }

    /** The next by rank, which may be another extension's wrapper. */
    private BuildPluginManager next() {
      if (next != null) return next;
      boolean isBelow = false;
      for (Map.Entry<String, BuildPluginManager> manager : managers.get().entrySet()) {
        if (manager.getKey().equals("jarsmith")) isBelow = true;
        else if (isBelow) return next = manager.getValue();
      }
      throw new IllegalStateException("Maven has no BuildPluginManager of its own");
    }
  }
}
