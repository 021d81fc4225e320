#!/usr/bin/env node
import { setFlagsFromString } from "node:v8";
import { KedgeError, messageOf } from "../../src/config/errors.js";
import { log } from "../../src/config/log.js";
import { asFlagError } from "./flags.js";
import { createProgram } from "./program.js";

// V8's usual inlining makes the receiver no faster, and nearly doubles the time until it reaches full speed.
setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");
// Almost nothing survives a young collection, so waking other threads for it costs more than they save.
setFlagsFromString("--no-parallel-scavenge");

const program = createProgram().hook("preAction", (_, command) => {
  // The NATS client copies each burst, and V8 would answer that with one full collection after another.
  if (command.getOptionValue("nats") !== undefined) setFlagsFromString("--heap-growing-percent=400");
});

// A reader that closes the pipe early, as `head` does, has all that it wanted.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exitCode = 1;
});

try {
  await program.parseAsync();
} catch (error) {
  const hint = error instanceof KedgeError ? "" : " (This is a fault in Kedge. KEDGE_DEBUG=1 shows where.)";
  log.error(messageOf(asFlagError(error)) + hint);
  if (process.env.KEDGE_DEBUG) console.error(error);
  process.exitCode = 1;
}
