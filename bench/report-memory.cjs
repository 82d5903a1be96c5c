// Loaded before a benchmarked command: at its exit, writes its peak memory in kilobytes to descriptor 3.
const { existsSync, readFileSync, writeSync } = require("node:fs");
const { isMainThread } = require("node:worker_threads");

const STATUS = "/proc/self/status";

/** On Linux, maxRSS starts from the size of the parent process. */
const peak = () =>
  existsSync(STATUS) ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))[1] : process.resourceUsage().maxRSS;

if (isMainThread) process.on("exit", () => writeSync(3, String(peak())));
