import { map } from "rxjs";
import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { decoderSettings } from "../src/receive/settings.js";
import { decodeUser } from "../src/receive/stages.js";

export const decode = defineOperator({
  name: "decode",
  description: "Removes each user's cover and interleaver, and decodes",
  input: ports.llrs,
  output: ports.decoded,
  settings: z.strictObject(decoderSettings),
  create: (settings) => map((user) => decodeUser(user, settings)),
});
