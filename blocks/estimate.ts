import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { mapEach } from "../src/graph/operators.js";
import { ports } from "../src/graph/ports.js";
import { observeUsers } from "../src/receive/observation.js";

export const estimate = defineOperator({
  name: "estimate",
  description: "Estimates channels and noise by least squares over all pilots, and samples the data for each user",
  input: ports.tracked,
  output: ports.observed,
  settings: z.strictObject({}),
  create: () => mapEach(observeUsers),
});
