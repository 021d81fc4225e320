// The limit of every beamformer: a linear MMSE receiver that is told every channel and the noise.
import { llrsOf } from "../detect/soft-bits.js";
import type { DecoderSettings } from "../fec/code.js";
import {
  addScaled,
  adjoint,
  correlateRows,
  energy,
  product,
  solveHermitian,
  times,
} from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { Link } from "../link/link.js";
import type { Codeword } from "../receive/codeword.js";
import { checkUser, decodeUser } from "../receive/stages.js";
import type { IdealFrame } from "./ideal-burst.js";

/**
 * The beam cᴴ = aᴴHᴴ(HHᴴ + λI)⁻¹ towards the mix Ha of the true channels. With fewer users than antennas it is found as
 * aᴴ(HᴴH + λI)⁻¹Hᴴ, which float32 can still solve when λ is tiny.
 */
export function beamTowards(channels: ComplexMatrix, users: readonly number[], loading: number): ComplexMatrix {
  const rows = adjoint(channels);
  const all =
    channels.columns <= channels.rows
      ? solveHermitian(correlateRows(rows, rows), rows, loading)
      : adjoint(solveHermitian(correlateRows(channels, channels), channels, loading));
  return users.map((user) => all.band(user)).reduce((sum, beam) => addScaled(sum, beam, 1));
}

/** A user's power through a beam, over that of all the others and the noise. */
export function sinrOf(beam: ComplexMatrix, { channels, noiseVariance }: IdealFrame, user: number): number {
  const gains = product(beam, channels);
  const powerOf = (column: number) => gains.re(0, column) ** 2 + gains.im(0, column) ** 2;
  let rest = noiseVariance * energy(beam);
  for (let column = 0; column < gains.columns; column++) if (column !== user) rest += powerOf(column);
  return powerOf(user) / rest || 0;
}

export function receiveAtLimit(link: Link, frame: IdealFrame, user: number, settings: DecoderSettings): Codeword[] {
  const reception = { user: link.users[user], sample: 0 };
  const beam = beamTowards(frame.channels, [user], frame.noiseVariance);
  const gain = product(beam, frame.channels).re(0, user);
  if (!(gain > 0)) return [];
  const symbols = times(product(beam, frame.received.slice(link.pilotSymbols)), 1 / gain);
  const variance = 1 / sinrOf(beam, frame, user);
  const soft = { llrs: llrsOf({ symbols, variance }, link.modulation), symbols, variance };
  return checkUser(decodeUser({ reception, detector: "limit", soft }, settings), true);
}
