// The entry of the pool's threads.
import { type Outcome, runTask, type Task } from "./tasks.ts";

export default function runBatch(tasks: readonly Task[]): Promise<Outcome[]> {
  return Promise.all(tasks.map(runTask));
}
