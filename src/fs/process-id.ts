import { readFileSync } from "node:fs";

/**
 * A process id with its start time where the system tells it, since ids are reused. Undefined once the process has
 * ended, even if nobody has reaped it, as happens in a container with no init.
 */
export function identityOf(pid: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = status.slice(status.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? undefined : `${pid}:${fields[19]}`;
  } catch {
    return pid > 0 && acceptsSignals(pid) ? `${pid}:` : undefined;
  }
}

function acceptsSignals(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
