// Bursts with perfect synchronisation, as in the papers: the first user is the target, and the second shares its pilot.
import { fromDecibels } from "../../src/dsp/decibels.js";
import { addScaled, product } from "../../src/kernels/complex-algebra.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { burstSymbols } from "../../src/link/transmitter.js";
import { complexNoise } from "./numbers.js";

export function drawBurst(link, { antennas, powers, snr }, random) {
  const noiseVariance = fromDecibels(-snr);
  const channels = ComplexMatrix.blank(antennas, powers.length);
  const sent = ComplexMatrix.blank(powers.length, link.burstSymbols);
  const payloads = link.users.map(({ coding }) =>
    Array.from({ length: coding.codewords }, () => random.bytes(coding.payloadBytes)),
  );
  for (const [index, user] of link.users.entries()) {
    channels.slice(index, 1).copyFrom(complexNoise(random, antennas, 1, powers[index]));
    sent.band(index).copyFrom(burstSymbols(link, user, payloads[index]));
  }
  const received = addScaled(product(channels, sent), complexNoise(random, antennas, sent.columns, noiseVariance), 1);
  return { received, channels, noiseVariance, payloads };
}
