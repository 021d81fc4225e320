import { z } from "zod";
import { checkKey, endpointSettings } from "../hw/zeromq/endpoint.js";
import { receivePieces } from "../hw/zeromq/receive.js";
import { quantity } from "../src/config/quantity.js";
import { setting } from "../src/config/settings.js";
import { defineSource } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { liveEvents } from "./live-events.js";

const SENDERS = { pull: "PUSH", sub: "PUB" };

export const zeromqSource = defineSource({
  name: "zeromq-source",
  description: "Receives complex floats from GNU Radio's ZMQ PUSH Sink or ZMQ PUB Sink",
  output: ports.samples,
  settings: z.strictObject({
    ...endpointSettings,
    pattern: setting(z.enum(["pull", "sub"]).default("pull"), "This end's kind of socket"),
    bind: setting(z.boolean().default(false), "Listen at the address, and let the sender connect"),
    rate: setting(quantity(z.number().gt(0)), "The sample rate", "samples per second"),
    channels: setting(z.int().min(1).max(256).default(1), "Antennas: the vector length in GNU Radio"),
    live: setting(z.boolean().optional(), "The sender can't wait, as with a radio. Unset, true for sub only"),
    buffer: setting(z.number().gt(0).max(60).default(1), "When live, how much may wait before it is lost", "seconds"),
    idle: setting(z.number().gt(0).max(1e6).optional(), "End when the samples have stopped for this long", "seconds"),
  }),
  check: checkKey,
  open(settings, context) {
    const { address, pattern, key, rate, live = pattern === "sub" } = settings;
    const sender = `a ZMQ ${SENDERS[pattern]} Sink${key ? ` with the key "${key}"` : ""}`;
    const onSilence = () => context.log.warn(`Nothing has come from ${address} yet. Is ${sender} running there?`);
    return liveEvents(receivePieces({ ...settings, live }, context.stopping, onSilence), { rate, live }, context);
  },
});
