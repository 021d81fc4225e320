import { map } from "rxjs";
import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { covarianceSettings } from "../src/receive/settings.js";
import { tiler } from "../src/receive/stages.js";

export const covariance = defineOperator({
  name: "covariance",
  description: "Tracks each user's spatial covariance: per burst, or over a sliding or exponential window",
  input: ports.observed,
  output: ports.tiles,
  settings: z.strictObject(covarianceSettings),
  create: (settings) => map(tiler(settings)),
});
