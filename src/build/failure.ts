import { BuildError, type Diagnostic } from "../diagnostics/diagnostic.ts";

/** Several things went wrong, as in the modules of one reactor. `diagnostic` is the first. */
class BuildErrors extends BuildError {
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly [Diagnostic, ...Diagnostic[]]) {
    super(diagnostics[0]);
    this.diagnostics = diagnostics;
  }
}

const SYSTEM_ERRORS = new Map<string, readonly [message: string, fix?: string]>([
  ["ENOSPC", ["The disk is full", "Free some space and build again."]],
  ["EDQUOT", ["The disk quota is used up", "Free some space and build again."]],
  ["EFBIG", ["The file is larger than the file system or `ulimit -f` allows"]],
  ["EACCES", ["Permission denied", "Check the owner and mode of this path and of its folder."]],
  ["EPERM", ["The operation is not permitted", "Check who owns this path, and that no other program holds it open."]],
  ["EROFS", ["The file system is read-only", "Build in a folder that can be written."]],
  ["ENOENT", ["There is no such file or folder"]],
  ["EEXIST", ["A file is in the way", "Remove it and build again."]],
  ["ENOTDIR", ["A file stands where a folder is needed", "Remove it and build again."]],
  ["EISDIR", ["A folder stands where a file is needed", "Remove it and build again."]],
  ["ENOTEMPTY", ["The folder is not empty", "Check that no other program is writing to it."]],
  ["EBUSY", ["Another program is using this path", "Close it and build again."]],
  ["ELOOP", ["Symbolic links lead in a circle"]],
  ["ENAMETOOLONG", ["The name is too long for this file system"]],
  ["EMFILE", ["Too many files are open", "Raise the limit with `ulimit -n`, or lower --threads."]],
  ["ENFILE", ["The system has too many files open"]],
  ["ENOMEM", ["There is not enough memory", "Lower --threads, or give the build more memory."]],
  ["EIO", ["The disk reported an input or output error"]],
]);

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
