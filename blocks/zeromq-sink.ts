import { z } from "zod";
import { checkKey, endpointSettings } from "../hw/zeromq/endpoint.js";
import { ZeromqSender } from "../hw/zeromq/send.js";
import { setting } from "../src/config/settings.js";
import { counted } from "../src/config/table.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";

const RECEIVERS = { push: "PULL", pub: "SUB" };

export const zeromqSink = defineSink({
  name: "zeromq-sink",
  description: "Sends complex floats to GNU Radio's ZMQ PULL Source or ZMQ SUB Source. Only a live stream won't wait",
  input: ports.samples,
  settings: z.strictObject({
    ...endpointSettings,
    pattern: setting(z.enum(["push", "pub"]).default("push"), "This end's kind of socket"),
    bind: setting(z.boolean().default(true), "Listen at the address, and let the receiver connect"),
  }),
  check: checkKey,
  open(settings, context) {
    const mayWait = () => context.clock.arrival === undefined && !context.stopping.aborted;
    let sender: ZeromqSender | undefined;
    let unsent = 0;
    return {
      async write(event) {
        if (!sender && event.kind === "chunk") {
          sender = await ZeromqSender.open(settings);
          // Nothing comes back along the socket, so a disagreement can only show at the other end.
          context.log.info(
            `Sending on ${settings.address} to a ZMQ ${RECEIVERS[settings.pattern]} Source, which needs type complex, ` +
              `vector length ${event.samples.rows} and Pass Tags ${settings.tags ? "Yes" : "No"}.`,
          );
        }
        const count = (await sender?.send(event, mayWait)) ?? 0;
        unsent += count;
        if (count > 0) context.count("unsentSamples", count);
      },
      close() {
        sender?.close(!mayWait());
        if (unsent > 0) context.log.warn(`${settings.address} wasn't ready for ${counted(unsent, "sample")}.`);
      },
    };
  },
});
