// The entry of the pool's threads.
export { runTask as default } from "./tasks.ts";
