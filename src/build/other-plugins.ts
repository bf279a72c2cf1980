/** What jarsmith knows of the plugins that it does not implement, by artifactId. docs/compatibility.md repeats it. */

const ALL = "*";

/** Goals that test, check, report or publish. `*` is every goal, and `-GOAL` an exception to it. */
const HARMLESS_GOALS: Readonly<Record<string, string>> = {
  "airstyle-maven-plugin": "check",
  "allure-maven": ALL,
  "animal-sniffer-maven-plugin": "check",
  "apache-rat-plugin": ALL,
  "arch-unit-maven-plugin": ALL,
  "central-publishing-maven-plugin": ALL,
  "clirr-maven-plugin": ALL,
  "cobertura-maven-plugin": "check clean cobertura",
  "coveralls-maven-plugin": ALL,
  "dependency-check-maven": ALL,
  "dependency-management-maven-plugin": "analyze",
  "dependency-scope-maven-plugin": ALL,
  "dependency-versions-check-maven-plugin": ALL,
  "detekt-maven-plugin": "check",
  "duplicate-finder-maven-plugin": ALL,
  "editorconfig-maven-plugin": "check",
  "findbugs-maven-plugin": ALL,
  "fmt-maven-plugin": "check",
  forbiddenapis: ALL,
  "formatter-maven-plugin": "validate",
  "gatling-maven-plugin": "test verify",
  "git-build-hook-maven-plugin": ALL,
  "git-code-format-maven-plugin": "install-hooks validate-code-format",
  "githook-maven-plugin": ALL,
  "impsort-maven-plugin": "check",
  "jacoco-maven-plugin": "* -instrument -restore-instrumented-classes",
  "japicmp-maven-plugin": ALL,
  "jdepend-maven-plugin": ALL,
  "jmeter-maven-plugin": ALL,
  "junit-platform-maven-plugin": ALL,
  "ktlint-maven-plugin": "check ktlint",
  "license-maven-plugin": "check check-file-header",
  "maven-artifact-plugin": "check-buildplan compare",
  "maven-changes-plugin": "changes-check changes-validate",
  "maven-checkstyle-plugin": ALL,
  "maven-dependency-plugin": `analyze analyze-only analyze-dep-mgt analyze-duplicate analyze-exclusions
    analyze-report collect display-ancestors go-offline list list-classes list-repositories resolve resolve-plugins
    resolve-sources sources tree`,
  "maven-dependency-versions-check-plugin": ALL,
  "maven-deploy-plugin": ALL,
  "maven-duplicate-finder-plugin": ALL,
  "maven-enforcer-plugin": ALL,
  "maven-failsafe-plugin": ALL,
  "maven-invoker-plugin": ALL,
  "maven-jdeprscan-plugin": ALL,
  "maven-jdeps-plugin": ALL,
  "maven-jxr-plugin": ALL,
  "maven-karma-plugin": ALL,
  "maven-pmd-plugin": ALL,
  "maven-project-info-reports-plugin": ALL,
  "maven-release-plugin": ALL,
  "maven-scm-publish-plugin": ALL,
  // Many parent POMs bind it, and it touches no archive.
  "maven-site-plugin": "attach-descriptor",
  "maven-surefire-plugin": ALL,
  "maven-surefire-report-plugin": ALL,
  "maven-verifier-plugin": ALL,
  "missinglink-maven-plugin": ALL,
  "modernizer-maven-plugin": ALL,
  "munit-maven-plugin": ALL,
  "nexus-staging-maven-plugin": ALL,
  "ossindex-maven-plugin": ALL,
  "pgpverify-maven-plugin": ALL,
  "pitest-maven": ALL,
  "prettier-maven-plugin": "check",
  "revapi-maven-plugin": "check report",
  "rewrite-maven-plugin": "dryRun dryRunNoFork",
  "scalastyle-maven-plugin": ALL,
  "scalatest-maven-plugin": ALL,
  "serenity-maven-plugin": ALL,
  "sonar-maven-plugin": ALL,
  "sortpom-maven-plugin": "verify",
  "specs2-maven-plugin": ALL,
  "spotbugs-maven-plugin": ALL,
  "spotless-maven-plugin": "check",
  "spring-boot-maven-plugin": "start stop",
  "spring-javaformat-maven-plugin": "validate",
  "taglist-maven-plugin": ALL,
  "tidy-maven-plugin": "check",
  "tycho-surefire-plugin": ALL,
  "versions-maven-plugin": "display-dependency-updates display-plugin-updates display-property-updates",
  "xml-maven-plugin": "validate check-format",
};

export function isHarmlessGoal(artifactId: string, goal: string): boolean {
  const goals = Object.hasOwn(HARMLESS_GOALS, artifactId) ? (HARMLESS_GOALS[artifactId]?.split(/\s+/) ?? []) : [];
  return goal === "help" || goals.includes(goal) || (goals.includes(ALL) && !goals.includes(`-${goal}`));
}

/** Transports, timers, caches, and plugins whose extension only defines a packaging or replaces `deploy`. */
const HARMLESS_EXTENSION = new RegExp(
  `^(${[
    "wagon-.+|.+-wagon(-provider)?|aws-maven|maven-scm-.+",
    "(gradle-enterprise|develocity|common-custom-user-data|maven-build-cache|opentelemetry-maven)(-maven)?-extension",
    "takari-(smart-builder|local-repository)|maven-(profiler|buildtime-extension|notifier)",
    "(nexus-staging|central-publishing|bnd|karaf|quarkus|native|nar|nbm|liberty|jmod)-maven-plugin",
    "maven-(bundle|hpi|plugin|jlink|jmod|archetype)-plugin|archetype-packaging",
  ].join("|")})$`,
);

export function isHarmlessExtension(artifactId: string): boolean {
  return HARMLESS_EXTENSION.test(artifactId) || HARMLESS_GOALS[artifactId] === ALL;
}
