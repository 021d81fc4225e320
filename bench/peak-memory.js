// Loaded into a command that is being measured. getrusage would also count the peak of the process that started it.
import { readFileSync } from "node:fs";
import { isMainThread } from "node:worker_threads";

if (isMainThread)
  process.on("exit", () => console.error("peak", /VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]));
