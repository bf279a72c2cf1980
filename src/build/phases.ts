const CLEAN: readonly string[] = ["pre-clean", "clean", "post-clean"];

const DEFAULT: readonly string[] = `validate initialize generate-sources process-sources generate-resources
  process-resources compile process-classes generate-test-sources process-test-sources generate-test-resources
  process-test-resources test-compile process-test-classes test prepare-package package pre-integration-test
  integration-test post-integration-test verify install`.split(/\s+/);

/** The phases that jarsmith runs. */
export const PHASES: readonly string[] = [...CLEAN, ...DEFAULT];

/** The phases that a command line's `phase` stands for, in order. */
export function phasesUpTo(phase: string): readonly string[] {
  const lifecycle = isCleanPhase(phase) ? CLEAN : DEFAULT;
  return lifecycle.slice(0, lifecycle.indexOf(phase) + 1);
}

export function isCleanPhase(phase: string): boolean {
  return CLEAN.includes(phase);
}

/** Whether Maven can run this phase in jarsmith's place. */
export function isBeforePackage(phase: string | undefined): boolean {
  return phase !== undefined && PHASES.indexOf(phase) < PHASES.indexOf("package");
}

/** Whether naming this phase on the command line asks for the test classes themselves. */
export function isTestBuildPhase(phase: string): boolean {
  const at = PHASES.indexOf(phase);
  return at >= PHASES.indexOf("generate-test-sources") && at < PHASES.indexOf("test");
}
