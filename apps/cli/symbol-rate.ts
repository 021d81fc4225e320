// Decoding a recording whose rate is not the symbol rate times the link's samplesPerSymbol.
import { z } from "zod";
import { resample } from "../../blocks/resample.js";
import { KedgeError } from "../../src/config/errors.js";
import { quantity } from "../../src/config/quantity.js";
import { setting } from "../../src/config/settings.js";
import type { SampleEvent } from "../../src/dsp/stream.js";
import { defineOperator } from "../../src/graph/block.js";
import type { Outlet } from "../../src/graph/graph.js";
import { mapEach } from "../../src/graph/operators.js";
import { ports } from "../../src/graph/ports.js";
import type { Link } from "../../src/link/link.js";
import type { Codeword } from "../../src/receive/codeword.js";

export const symbolRateSettings = z.strictObject({
  symbolRate: setting(
    quantity(z.number().gt(0)).optional(),
    "What the users send. Unset, the recording's rate over the link's samplesPerSymbol",
    "symbols per second",
  ),
});

const renumber = defineOperator({
  name: "renumber",
  description: "Counts each codeword's place in the recording's own samples",
  input: ports.codewords,
  output: ports.codewords,
  settings: z.strictObject({ step: z.number() }),
  create: ({ step }) => mapEach((codeword: Codeword) => [{ ...codeword, sample: Math.round(codeword.sample * step) }]),
});

/** Has `receive` decode the samples at the rate that the link expects. `sample` stays in the recording's own. */
export function atLinkRate(
  samples: Outlet<SampleEvent>,
  link: Link,
  { sampleRate, symbolRate }: { sampleRate: number; symbolRate: number | undefined },
  receive: (samples: Outlet<SampleEvent>) => Outlet<Codeword>,
): Outlet<Codeword> {
  if (symbolRate === undefined) return receive(samples);
  if (symbolRate > sampleRate)
    throw new KedgeError(`--symbol-rate is ${symbolRate}, but the recording has only ${sampleRate} samples a second.`);
  const rate = symbolRate * link.waveform.samplesPerSymbol;
  return receive(samples.to(resample({ rate }))).to(renumber({ step: sampleRate / rate }));
}
