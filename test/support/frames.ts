import { fromDecibels } from "../../src/dsp/decibels.js";
import { addScaled, product, sideBySide } from "../../src/kernels/complex-algebra.js";
import { complexNoise, randomPayloads, sentSymbols } from "../../src/lab/ideal-burst.js";

/** One frame of a link's single-stream users through still Rayleigh channels, for tests that need no scenario. */
export function drawFrame(link, { antennas, powers, snr }, random) {
  const noiseVariance = fromDecibels(-snr);
  const payloads = randomPayloads(link, random);
  const channels = powers.map((power) => complexNoise(random, antennas, 1, power)).reduce(sideBySide);
  const noise = complexNoise(random, antennas, link.burstSymbols, noiseVariance);
  const received = addScaled(product(channels, sentSymbols(link, payloads)), noise, 1);
  return { received, channels, noiseVariance, payloads };
}
