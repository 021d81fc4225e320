// The two rates of a command that makes its own samples, or asks a radio for them.
import { z } from "zod";
import { quantity } from "../../src/config/quantity.js";
import { parseSettings, SettingError, setting } from "../../src/config/settings.js";
import type { Link } from "../../src/link/link.js";

export const rateSettings = z.strictObject({
  rate: setting(
    quantity(z.number().gt(0)).optional(),
    "The sample rate. Unset, --symbol-rate times the link's samplesPerSymbol, or else the link's rate",
    "samples per second",
  ),
  symbolRate: setting(
    quantity(z.number().gt(0)).optional(),
    "What the users send. Unset, --rate over the link's samplesPerSymbol",
    "symbols per second",
  ),
});

/** The rate that was asked for, and the one at which there are the link's `samplesPerSymbol`. */
export function ratesOf({ description, waveform }: Link, flags: z.input<typeof rateSettings>) {
  const { rate, symbolRate } = parseSettings(rateSettings, flags);
  if (symbolRate === undefined) return { rate, linkRate: rate ?? description.rate };
  if (rate !== undefined && symbolRate > rate)
    throw new SettingError(["symbolRate"], `This must be at most the sample rate, ${rate}.`);
  return { rate, linkRate: symbolRate * waveform.samplesPerSymbol };
}
