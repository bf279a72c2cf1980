import { version } from "../../package.json";
import { describeKernel, kernelWarning } from "../kernel/load.ts";
import type { TerminalLog } from "./terminal-log.ts";

export function warnOfKernel(log: TerminalLog): void {
  const warning = kernelWarning();
  if (warning) log.warn(warning);
}

export function printVersion(log: TerminalLog): void {
  log.print([
    `jarsmith ${version}`,
    describeKernel(),
    `Node ${process.version} on ${process.platform}-${process.arch}`,
  ]);
  warnOfKernel(log);
}
