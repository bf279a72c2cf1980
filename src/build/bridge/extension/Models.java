package jarsmith.maven;

import jarsmith.maven.Json.Fields;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Exclusion;
import org.apache.maven.model.Model;
import org.apache.maven.model.io.xpp3.MavenXpp3Writer;

/** Translates Maven's model into the forms of jarsmith's src/maven/project.ts, and back. */
final class Models {
  private Models() {}

  static String xml(Model model) throws IOException {
    StringWriter text = new StringWriter();
    new MavenXpp3Writer().write(text, model);
    return text.toString();
  }

  /**
   * Without the dependency management, which can hold thousands of entries and is asked for when it is needed, and
   * without the properties, which travel apart and need not be valid XML.
   */
  static String forGoals(Model model) throws IOException {
    Model part = new Model();
    part.setModelVersion(model.getModelVersion());
    part.setParent(model.getParent());
    part.setGroupId(model.getGroupId());
    part.setArtifactId(model.getArtifactId());
    part.setVersion(model.getVersion());
    part.setPackaging(model.getPackaging());
    part.setName(model.getName());
    part.setDescription(model.getDescription());
    part.setUrl(model.getUrl());
    part.setInceptionYear(model.getInceptionYear());
    part.setOrganization(model.getOrganization());
    part.setLicenses(model.getLicenses());
    part.setDevelopers(model.getDevelopers());
    part.setContributors(model.getContributors());
    part.setMailingLists(model.getMailingLists());
    part.setPrerequisites(model.getPrerequisites());
    part.setModules(model.getModules());
    part.setScm(model.getScm());
    part.setIssueManagement(model.getIssueManagement());
    part.setCiManagement(model.getCiManagement());
    part.setDistributionManagement(model.getDistributionManagement());
    part.setDependencies(model.getDependencies());
    part.setRepositories(model.getRepositories());
    part.setPluginRepositories(model.getPluginRepositories());
    part.setBuild(model.getBuild());
    part.setReporting(model.getReporting());
    part.setProfiles(model.getProfiles());
    return xml(part);
  }

  static Fields artifact(Artifact artifact) {
    return Json.object()
        .with("groupId", artifact.getGroupId())
        .with("artifactId", artifact.getArtifactId())
        .with("version", artifact.getVersion())
        .with("baseVersion", artifact.getBaseVersion())
        .with("type", artifact.getType())
        .with("classifier", artifact.hasClassifier() ? artifact.getClassifier() : "")
        .with("extension", artifact.getArtifactHandler().getExtension())
        .with("file", artifact.getFile() == null ? "" : artifact.getFile().getAbsolutePath());
  }

  static Fields resolved(Artifact artifact) {
    List<String> trail = artifact.getDependencyTrail();
    // The trail starts with the project and ends with the artifact itself.
    boolean isDirect = trail == null || trail.size() <= 2;
    return artifact(artifact)
        .with("id", artifact.getId())
        .with("scope", artifact.getScope())
        .with("optional", artifact.isOptional())
        .with("onClassPath", artifact.getArtifactHandler().isAddedToClasspath())
        .with("trail", isDirect ? new ArrayList<>() : trail.subList(1, trail.size() - 1));
  }

  static Fields describe(Dependency dependency) {
    List<Fields> exclusions = new ArrayList<>();
    for (Exclusion exclusion : dependency.getExclusions()) {
      exclusions.add(Json.object().with("groupId", exclusion.getGroupId()).with("artifactId", exclusion.getArtifactId()));
    }
    return Json.object()
        .with("groupId", dependency.getGroupId())
        .with("artifactId", dependency.getArtifactId())
        .with("version", dependency.getVersion() == null ? "" : dependency.getVersion())
        .with("type", dependency.getType())
        .with("classifier", dependency.getClassifier() == null ? "" : dependency.getClassifier())
        .with("scope", dependency.getScope() == null ? "compile" : dependency.getScope())
        .with("optional", dependency.isOptional())
        .with("systemPath", dependency.getSystemPath())
        .with("exclusions", exclusions);
  }

  /** Also reads a request for one artifact, which has no scope and no exclusions. */
  static Dependency dependency(Fields described) {
    Dependency dependency = new Dependency();
    dependency.setGroupId(described.text("groupId"));
    dependency.setArtifactId(described.text("artifactId"));
    dependency.setVersion(described.text("version"));
    dependency.setType(described.text("type"));
    dependency.setClassifier(described.text("classifier").isEmpty() ? null : described.text("classifier"));
    dependency.setScope(described.text("scope"));
    dependency.setOptional(described.flag("optional"));
    dependency.setSystemPath(described.text("systemPath"));
    if (!described.containsKey("exclusions")) return dependency;
    for (Fields item : described.<Fields>list("exclusions")) {
      Exclusion exclusion = new Exclusion();
      exclusion.setGroupId(item.text("groupId"));
      exclusion.setArtifactId(item.text("artifactId"));
      dependency.addExclusion(exclusion);
    }
    return dependency;
  }
}
