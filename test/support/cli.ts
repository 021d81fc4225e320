import { spawn } from "node:child_process";
import { KEDGE } from "./paths.js";

/** Starts the built command. `done` resolves with its status and all that it printed. */
export function startKedge(args, options = {}) {
  const child = spawn(process.execPath, [KEDGE, ...args.map(String)], options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name]?.setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const done = new Promise((resolve) => child.on("close", (status) => resolve({ status, ...output })));
  return { child, output, done };
}

export function kedge(args, { input = "", ...options } = {}) {
  const { child, done } = startKedge(args, options);
  child.stdin.on("error", () => {}).end(input);
  return done;
}

export function linesOf(text) {
  return text
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
