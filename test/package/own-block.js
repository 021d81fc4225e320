// A module for a graph file, which imports Kedge, and has an RxJS and a Zod of its own.
import { defineOperator, ports, setting } from "kedge";
import { take } from "rxjs";
import { z } from "zod";

export const first = defineOperator({
  name: "first",
  description: "Passes the first few codewords",
  input: ports.codewords,
  output: ports.codewords,
  settings: z.strictObject({ count: setting(z.int().min(1), "How many") }),
  create: ({ count }) => take(count),
});
