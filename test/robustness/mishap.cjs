// Loaded with --require, this makes something go wrong at an exact moment, so the product needs no hook for it.
// MISHAP is JSON: `action` happens before the `count`th change to the disk whose arguments hold `match`.
const fs = require("node:fs");
const { isMainThread, Worker } = require("node:worker_threads");

const { action, match = "", count = 1, file } = JSON.parse(process.env.MISHAP);
const { appendFileSync, existsSync, readFileSync, truncateSync, writeFileSync } = fs;

const ACTIONS = {
  kill: () => process.kill(process.pid, "SIGKILL"),
  interrupt: () => process.kill(process.pid, "SIGINT"),
  cut: () => truncateSync(file, 100),
  grow: () => appendFileSync(file, "more"),
  overwrite: () => writeFileSync(file, readFileSync(file).fill(7, 200, 300)),
  pause() {
    writeFileSync(file, "");
    while (existsSync(file)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  },
};

let seen = 0;
if (action === "crash" && isMainThread) {
  // Holds the main thread's share of the tasks back until a worker has died, so that one gets a task on any machine.
  const { setImmediate } = globalThis;
  const { on } = Worker.prototype;
  let [started, died] = [false, false];
  Worker.prototype.on = function (...args) {
    if (!started)
      on.call(this, "exit", () => {
        died = true;
      });
    started = true;
    return on.apply(this, args);
  };
  globalThis.setImmediate = function later(work) {
    return started && !died ? setTimeout(later, 10, work) : setImmediate(work);
  };
} else if (action === "crash") {
  const { dlopen } = process;
  process.dlopen = (module, ...args) => {
    dlopen(module, ...args);
    if (module.exports.relocateEntries) module.exports.relocateEntries = () => process.exit(1);
  };
} else if (isMainThread) {
  const changes = "appendFile chmod mkdir open rename rm rmdir symlink unlink utimes write writeFile";
  for (const name of changes.split(" ").map((change) => `${change}Sync`)) {
    const original = fs[name];
    fs[name] = (...args) => {
      const reads = name === "openSync" && (args[1] ?? "r") === "r";
      const words = [name, ...args.filter((arg) => typeof arg === "string")].join(" ");
      if (!reads && new RegExp(match).test(words) && ++seen === count) ACTIONS[action]();
      return original(...args);
    };
  }
  process.on("exit", () => action === "count" && writeFileSync(file, String(seen)));
}
