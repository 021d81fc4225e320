import { extractSource } from "../dsp/kurtosis.js";
import { addScaled, adjoint, correlateRows, energy, product, times } from "../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { Geometry } from "./geometry.js";
import { orthonormalise, symbolSpaced } from "./pilot-fit.js";
import { type PilotFix, searchPilots } from "./pilot-search.js";

/** One transmitter, pulled out of the mix. */
export interface Sender {
  /** The whole burst as a beam on it alone sees it. */
  readonly beam: ComplexMatrix;
  readonly fix: PilotFix;
  /** What it brings to all antennas together. */
  readonly power: number;
}

/**
 * The transmitters that sent one pilot, one by one. They differ in the data, so the beams are whitened there. Each is
 * pulled out starting from the pilot's direction, and then projected away, until the pilot is heard no more.
 */
export function* sendersOf(geometry: Geometry, beams: ComplexMatrix, pilot: number): Generator<Sender> {
  const { margin, oversampling, link, templates } = geometry;
  const count = link.dataSymbols * oversampling;
  const data = (rows: ComplexMatrix) => rows.slice(margin + link.pilotSymbols * oversampling, count);
  let rest = times(orthonormalise(data(beams), beams), Math.sqrt(count));
  for (let found = 0; found < beams.rows; found++) {
    const { heard, column, template } = searchPilots(geometry, rest)[pilot];
    if (!heard) return;
    const start = correlateRows(symbolSpaced(rest, column, link.pilotSymbols, oversampling), templates.band(template));
    const direction = extractSource(data(rest), start);
    const beam = product(adjoint(direction), rest);
    const fix = searchPilots(geometry, beam)[pilot];
    if (fix.heard) yield { beam, fix, power: energy(correlateRows(data(beams), data(beam), 1 / count)) };
    rest = addScaled(rest, product(direction, beam), -1);
  }
}
