import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";

/** A log that keeps what it is told. */
export function recordingLog() {
  const warnings: Diagnostic[] = [];
  const notices: Diagnostic[] = [];
  const lines: string[] = [];
  return {
    warnings,
    notices,
    lines,
    warn: (diagnostic: Diagnostic) => void warnings.push(diagnostic),
    notice: (diagnostic: Diagnostic) => void notices.push(diagnostic),
    info: (line: string) => void lines.push(line),
    debug: (line: string) => void lines.push(line),
    progress: () => {},
  };
}
