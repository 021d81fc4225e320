import { map } from "rxjs";
import { z } from "zod";
import { defineOperator } from "../src/graph/block.js";
import { ports } from "../src/graph/ports.js";
import { softenUser } from "../src/receive/stages.js";

export const llr = defineOperator({
  name: "llr",
  description: "Fits the symbols' gain and variance, and turns them into log-likelihood ratios",
  input: ports.symbols,
  output: ports.llrs,
  settings: z.strictObject({}),
  create: () => map(softenUser),
});
