import { Command } from "commander";
import { withoutCredentials } from "../../src/config/log.js";
import { RELEASE } from "../../src/config/release.js";
import { addBer } from "./ber.js";
import { addBlocks } from "./blocks.js";
import { addDecode } from "./decode.js";
import { addDemo } from "./demo.js";
import { addDevices } from "./devices.js";
import { addEmulate } from "./emulate.js";
import { addEvents } from "./events.js";
import { addInfo } from "./info.js";
import { addLoopback } from "./loopback.js";
import { addReceive } from "./receive.js";
import { addRecord } from "./record.js";
import { addRun } from "./run.js";
import { addStation } from "./station.js";
import { addTransmit } from "./transmit.js";
import { addWorker } from "./worker.js";

const COMMANDS = {
  "Simulating:": [addDemo, addLoopback, addBer],
  "Recordings:": [addDecode, addInfo, addEvents, addTransmit, addEmulate],
  "Radios:": [addDevices, addReceive, addRecord],
  "Graphs:": [addRun, addBlocks],
  "Several machines:": [addWorker, addStation],
};

export function createProgram(): Command {
  const program = new Command("kedge")
    .description("A multi-antenna receiver that uses each user's error-correcting code as a signature")
    .version(RELEASE)
    .configureOutput({ outputError: (text, write) => write(withoutCredentials(text)) })
    .helpCommand(false)
    .addHelpText("after", "\n`kedge COMMAND --help` lists a command's flags.");
  for (const [heading, commands] of Object.entries(COMMANDS)) {
    program.commandsGroup(heading);
    for (const add of commands) add(program);
  }
  return program;
}
