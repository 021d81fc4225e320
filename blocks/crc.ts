import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { mapEach } from "../src/graph/operators.js";
import { ports } from "../src/graph/ports.js";
import { checkUser, type DecodedUser } from "../src/receive/stages.js";

export const crc = defineOperator({
  name: "crc",
  description: "Checks each message, and gives a verdict on every codeword",
  input: ports.decoded,
  output: ports.codewords,
  settings: z.strictObject({}),
  create: () => mapEach((user: DecodedUser) => checkUser(user)),
});
