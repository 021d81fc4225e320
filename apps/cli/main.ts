#!/usr/bin/env node
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { Command } from "commander";
import { KedgeError, messageOf } from "../../src/config/errors.js";
import { log } from "../../src/config/log.js";
import { addBer } from "./ber.js";
import { addBlocks } from "./blocks.js";
import { addDecode } from "./decode.js";
import { addDemo } from "./demo.js";
import { addDevices } from "./devices.js";
import { addEmulate } from "./emulate.js";
import { addEvents } from "./events.js";
import { asFlagError } from "./flags.js";
import { addInfo } from "./info.js";
import { addLoopback } from "./loopback.js";
import { addReceive } from "./receive.js";
import { addRecord } from "./record.js";
import { addRun } from "./run.js";
import { addStation } from "./station.js";
import { addTransmit } from "./transmit.js";
import { addWorker } from "./worker.js";

// V8's usual inlining makes the receiver no faster, and nearly doubles the time until it reaches full speed.
setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");

const { version, description } = createRequire(import.meta.url)("#package.json");
const program = new Command("kedge").description(description).version(version);
for (const add of [
  addDemo,
  addDecode,
  addInfo,
  addEvents,
  addDevices,
  addReceive,
  addRecord,
  addTransmit,
  addEmulate,
  addLoopback,
  addBer,
  addWorker,
  addStation,
  addRun,
  addBlocks,
])
  add(program);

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
