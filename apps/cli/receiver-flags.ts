import type { Command } from "commander";
import type { z } from "zod";
import { addFlags } from "./flags.js";

const EVERYDAY = ["detector", "workers", "maxLatency", "nats", "realtime", "speed"];

/** Like `addFlags`, with the many that are seldom wanted under a heading of their own. Add it last, so they come last. */
export function addReceiverFlags<Schema extends z.ZodObject>(command: Command, schema: Schema): () => z.input<Schema> {
  const earlier = command.options.length;
  const flags = addFlags(command, schema);
  const added = command.options.slice(earlier);
  for (const option of added)
    option.helpGroup(
      EVERYDAY.includes(option.attributeName()) ? "Receiver:" : "Tuning, of which none needs to be set:",
    );
  return flags;
}
