import { z } from "zod";
import { parseAddress, UdpSender } from "../hw/udp.js";
import { setting } from "../src/config/settings.js";
import { defineSink } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { usersSetting } from "./output-settings.js";

export const udpSink = defineSink({
  name: "udp-sink",
  description: "Sends each payload that was delivered as one UDP datagram",
  input: ports.codewords,
  settings: z.strictObject({
    address: setting(
      z.preprocess((port) => (typeof port === "number" ? String(port) : port), z.string()),
      "host:port, or a port of this machine",
    ),
    users: usersSetting,
  }),
  check: ({ address }) => void parseAddress(address),
  open({ address, users }) {
    const sender = new UdpSender(address);
    return {
      write: ({ user, payload }) => payload && (users?.includes(user) ?? true) && sender.send(payload),
      close: () => sender.close(),
    };
  },
});
