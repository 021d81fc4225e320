// The limit for OFDM: a linear MMSE receiver on each subcarrier that is told every channel, ramp and the noise.
import type { DelayLine } from "../channel/delay-line.js";
import type { Random } from "../dsp/random.js";
import type { DecoderSettings } from "../fec/code.js";
import { addScaled, sideBySide, times } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { productOnSubcarriers } from "../kernels/subcarriers.js";
import type { Link } from "../link/link.js";
import type { OfdmLayout } from "../link/ofdm.js";
import type { Codeword } from "../receive/codeword.js";
import { equaliseSubcarriers, softBitsOf } from "../receive/ofdm/equaliser.js";
import { checkUser, decodeUser } from "../receive/stages.js";
import { complexNoise, type IdealFrame } from "./ideal-burst.js";

/** A grid through a perfect radio, with every path inside the prefix. The channels have a run for each user. */
export function throughSubcarriers(
  { bins, fftSize, subcarriers, cells }: OfdmLayout,
  lines: readonly DelayLine[],
  sent: ComplexMatrix,
  noiseVariance: number,
  random: Random,
): Omit<IdealFrame, "payloads"> {
  for (const tap of lines.flatMap(({ taps }) => taps)) tap.redraw();
  const channels = lines.map((line) => line.response(bins.map((bin) => bin / fftSize))).reduce(sideBySide);
  const grid = sideBySide(sent, ComplexMatrix.zeros(sent.rows, cells - sent.columns));
  const noise = complexNoise(random, channels.rows, cells, noiseVariance);
  return { received: addScaled(productOnSubcarriers(channels, grid, subcarriers), noise, 1), channels, noiseVariance };
}

export function receiveAtOfdmLimit(link: Link, frame: IdealFrame, user: number, settings: DecoderSettings): Codeword[] {
  const { channels, received, noiseVariance } = frame;
  const unknown = link.users.map(() => 1);
  const soft = softBitsOf(
    link,
    equaliseSubcarriers(channels, times(channels, 1 / noiseVariance), received, unknown)[user],
  );
  const reception = { user: link.users[user], sample: 0 };
  return checkUser(decodeUser({ reception, detector: "limit", soft }, settings), true);
}
