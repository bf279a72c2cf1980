import { BuildError, type Diagnostic } from "../diagnostics/diagnostic.ts";
import { SYSTEM_ERRORS } from "../fs/system-errors.ts";

/** Several things went wrong, as in the modules of one reactor. `diagnostic` is the first. */
class BuildErrors extends BuildError {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly [Diagnostic, ...Diagnostic[]]) {
    super(diagnostics[0]);
    this.diagnostics = diagnostics;
  }
}

function systemDiagnostic(error: Error): Diagnostic | undefined {
  const { code, errno, syscall, path, dest } = error as NodeJS.ErrnoException & { dest?: string };
  const known = SYSTEM_ERRORS.get(code ?? "");
  if (!known && errno === undefined) return undefined;
  const file = dest ?? path;
  return {
    code: "system-error",
    message: known ? `${known[0]} (${code}${syscall ? ` in ${syscall}` : ""})` : error.message,
    location: file === undefined ? undefined : { file },
    fix: known?.[1],
  };
}

/** Whatever was thrown, as data. Only a fault of jarsmith's own has a stack trace, among its details. */
export function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof BuildErrors) return error.diagnostics;
  if (error instanceof BuildError) return [error.diagnostic];
  const thrown = error instanceof Error ? error : new Error(String(error));
  return [
    systemDiagnostic(thrown) ?? {
      code: "internal-error",
      message: `jarsmith failed by a fault of its own: ${thrown.message}`,
      details: thrown.stack?.split("\n"),
      fix: "Please report it, with the output of the same command under -X.",
    },
  ];
}

/** The parts of an error that only say what jarsmith lacks, so that Maven may yet build the project. */
export function lacksOf(error: unknown): Diagnostic[] {
  return error instanceof BuildError ? diagnosticsOf(error).filter(({ lacks }) => lacks !== undefined) : [];
}

/** Throws all of these as one error, if there are any. */
export function throwAll(errors: readonly unknown[]): void {
  if (errors.length === 1) throw errors[0];
  const [first, ...rest] = errors.flatMap(diagnosticsOf);
  if (first) throw new BuildErrors([first, ...rest]);
}
