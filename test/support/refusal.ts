import { Command } from "commander";
import { asFlagError } from "../../apps/cli/flags.js";
import { KedgeError } from "../../src/config/errors.js";

/** The message with which a command refuses its arguments. It runs in this process, which saves starting one. */
export async function refusalOf(addCommand, args) {
  const program = new Command().exitOverride();
  addCommand(program);
  try {
    await program.parseAsync(args.map(String), { from: "user" });
  } catch (error) {
    if (error instanceof KedgeError) return asFlagError(error).message;
    throw error;
  }
  throw new Error("The command was not refused.");
}
