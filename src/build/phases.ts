const CLEAN: readonly string[] = ["pre-clean", "clean", "post-clean"];

const DEFAULT: readonly string[] = `validate initialize generate-sources process-sources generate-resources
  process-resources compile process-classes generate-test-sources process-test-sources generate-test-resources
  process-test-resources test-compile process-test-classes test prepare-package package pre-integration-test
  integration-test post-integration-test verify install deploy`.split(/\s+/);

/** The phases that jarsmith plans. Those of the site are Maven's alone. */
export const PHASES: readonly string[] = [...CLEAN, ...DEFAULT];

export const SITE_PHASES: readonly string[] = ["pre-site", "site", "post-site", "site-deploy"];

/** The phases that a command line's `phase` stands for, in order. */
export function phasesUpTo(phase: string): readonly string[] {
  const lifecycle = isCleanPhase(phase) ? CLEAN : DEFAULT;
  return lifecycle.slice(0, lifecycle.indexOf(phase) + 1);
}

export function isCleanPhase(phase: string): boolean {
  return CLEAN.includes(phase);
}

function isBetween(phase: string | undefined, first: string, last: string): boolean {
  const at = DEFAULT.indexOf(phase ?? "");
  return at >= DEFAULT.indexOf(first) && at <= DEFAULT.indexOf(last);
}

export function isBeforePackage(phase: string | undefined): boolean {
  return isBetween(phase, "validate", "prepare-package");
}

/** Whether the phase makes the test classes and resources. */
export function isTestBuildPhase(phase: string | undefined): boolean {
  return isBetween(phase, "generate-test-sources", "process-test-classes");
}

/** Whether the phase builds, prepares or runs tests. */
export function isTestPhase(phase: string | undefined): boolean {
  return (
    isTestBuildPhase(phase) || phase === "test" || isBetween(phase, "pre-integration-test", "post-integration-test")
  );
}
