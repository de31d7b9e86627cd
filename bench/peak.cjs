// Loaded before the command; at exit it writes the peak resident size, in kilobytes, to descriptor 3.
// getrusage would not do: on Linux it includes the size of the parent at the time of the fork.
const { readFileSync, writeSync } = require("node:fs");

if (require("node:worker_threads").isMainThread) {
  process.on("exit", () => writeSync(3, /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]));
}
