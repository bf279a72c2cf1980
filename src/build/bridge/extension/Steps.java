package jarsmith.maven;

import jarsmith.maven.Json.Fields;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.maven.model.InputLocation;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.descriptor.MojoDescriptor;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.configuration.PlexusConfiguration;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Describes a goal that Maven is going to run, as {@code StepDescription} in protocol.ts. */
final class Steps {
  private Steps() {}

  static Fields describe(MojoExecution execution, MavenProject project) {
    MojoDescriptor mojo = execution.getMojoDescriptor();
    return Json.object()
        .with("groupId", execution.getGroupId())
        .with("artifactId", execution.getArtifactId())
        .with("version", execution.getVersion())
        .with("goal", execution.getGoal())
        .with("executionId", execution.getExecutionId())
        .with("phase", execution.getLifecyclePhase())
        .with("defaultPhase", mojo.getPhase())
        .with("hasTestScope", "test".equals(mojo.getDependencyResolutionRequired()))
        .with("forks", !execution.getForkedExecutions().isEmpty())
        .with("configuration", configuration(execution, String.valueOf(project.getFile())))
        .with("location", location(declaration(execution)));
  }

  /** Maven has merged the goal's defaults into the POM's settings. jarsmith has defaults of its own. */
  private static Fields configuration(MojoExecution execution, String pom) {
    Xpp3Dom settings = new Xpp3Dom("configuration");
    Xpp3Dom merged = execution.getConfiguration();
    for (Xpp3Dom setting : merged == null ? new Xpp3Dom[0] : merged.getChildren()) {
      PlexusConfiguration usual = execution.getMojoDescriptor().getMojoConfiguration().getChild(setting.getName(), false);
      boolean hasUsualText = Objects.equals(orEmpty(setting.getValue()), usual == null ? "" : orEmpty(usual.getValue(null)));
      if (hasUsualText && setting.getChildCount() == 0 && inputLocation(setting) == null) continue;
      Xpp3Dom own = new Xpp3Dom(setting);
      if (hasUsualText && setting.getChildCount() > 0) own.setValue(null);
      settings.addChild(own);
    }
    return element(settings, pom);
  }

  /** As {@code XmlElement} in jarsmith. */
  private static Fields element(Xpp3Dom node, String pom) {
    Fields attributes = Json.object();
    for (String name : node.getAttributeNames()) attributes.with(name, node.getAttribute(name));
    List<Fields> children = new ArrayList<>();
    for (Xpp3Dom child : node.getChildren()) children.add(element(child, pom));
    Fields place = location(inputLocation(node));
    return (place == null ? Json.object().with("file", pom).with("line", 0) : place)
        .with("name", node.getName())
        .with("attributes", attributes)
        .with("children", children)
        .with("text", orEmpty(node.getValue()));
  }

  private static InputLocation inputLocation(Xpp3Dom node) {
    try {
      return node.getInputLocation() instanceof InputLocation ? (InputLocation) node.getInputLocation() : null;
    } catch (NoSuchMethodError beforeMaven361) {
      return null;
    }
  }

  private static InputLocation declaration(MojoExecution execution) {
    Plugin plugin = execution.getPlugin();
    for (PluginExecution declared : plugin.getExecutions()) {
      InputLocation location = declared.getLocation("");
      if (declared.getId().equals(execution.getExecutionId()) && location(location) != null) return location;
    }
    return plugin.getLocation("");
  }

  /** Null for what no POM declares, such as a packaging's own executions. */
  private static Fields location(InputLocation location) {
    if (location == null || location.getLineNumber() <= 0 || location.getSource() == null) return null;
    String file = location.getSource().getLocation();
    return file == null ? null : Json.object().with("file", file).with("line", location.getLineNumber());
  }

  private static String orEmpty(String text) {
    return text == null ? "" : text;
  }
}
