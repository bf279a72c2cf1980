/** File systems that count in whole seconds may count in two. The others follow a clock that ticks in milliseconds. */
const COARSE_TICK_MS = 2500;
const FINE_TICK_MS = 50;

/** Whether any edit after `since` gives another change time to a file that was last changed at `changed`. */
export function isSettled(changed: number, since: number): boolean {
  return since - changed > (changed % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS);
}
