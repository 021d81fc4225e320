import { z } from "zod";
import type { SampleEvent } from "../src/dsp/stream.js";
import { defineOperator } from "../src/graph/block.js";
import { runStage } from "../src/graph/operators.js";
import { ports } from "../src/graph/ports.js";
import { linkSetting } from "../src/link/setting.js";
import { matchedFilterFor } from "../src/receive/geometry.js";

export const matchedFilter = defineOperator({
  name: "matched-filter",
  description: "Filters with the link's pulse, and leaves two samples per symbol",
  input: ports.samples,
  output: ports.filtered,
  settings: z.strictObject({ link: linkSetting }),
  create({ link }) {
    const stage = matchedFilterFor(link);
    return runStage<SampleEvent>(stage, (gap) => [{ ...gap, start: stage.outputIndex(gap.start) }]);
  },
});
