// Who is on the air where pilots are shared, from the data of each tile.
import { addScaled, adjoint, correlateRows, product, times } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import { withScratch } from "../../kernels/memory.js";
import { cube } from "../../kernels/symbols.js";
import { orthonormalise } from "../pilot-fit.js";
import { Subspace } from "../subspace.js";
import type { Estimate } from "./equaliser.js";
import type { Plan } from "./plan.js";
import type { TimeRamp } from "./ramp.js";
import type { Smoothed } from "./smoother.js";

/** Steps towards the least kurtosis: in the first tile, and in each that starts from its neighbour's result. */
const FIRST_STEPS = 12;
const NEXT_STEPS = 2;
/** A direction with less than this share of the strongest one's power may be only its change across the tile. */
const FAINTEST = 0.01;

/** One transmit antenna, as far as it is known. Whose it is, only a code can tell. */
export interface Sender extends Smoothed, TimeRamp {
  /** An index into the link's pilots. */
  readonly pilot: number;
  readonly stream: number;
  /** Its grid, if it has been equalised with this channel and ramp. */
  readonly heard?: Estimate | undefined;
}

/** The senders of one transmitter's streams, which share a ramp over time. */
export type Track = readonly Sender[];

/** One way to separate senders blindly. */
export interface Approach {
  /** Where in the band it starts, from 0 to 1. */
  readonly start: number;
  /** It takes narrow tiles. */
  readonly narrow?: boolean;
  /** How many sources it allows for that are not listed. */
  readonly strangers: number;
}

/** Rows made orthonormal with none favoured: a few of Newton's steps, from a scale at which they converge. */
function balanced(rows: ComplexMatrix): ComplexMatrix {
  const products = correlateRows(rows, rows);
  const sizes = Array.from({ length: rows.rows }, (_, i) => 1 / Math.sqrt(products.re(i, i) + 1e-30));
  const scales = ComplexMatrix.zeros(rows.rows, rows.rows);
  let largest = 1;
  for (let i = 0; i < rows.rows; i++) {
    let sum = 0;
    for (let j = 0; j < rows.rows; j++)
      sum += Math.sqrt(products.re(i, j) ** 2 + products.im(i, j) ** 2) * sizes[i] * sizes[j];
    largest = Math.max(largest, sum);
  }
  for (const [i, size] of sizes.entries()) scales.set(i, i, size / Math.sqrt(largest), 0);
  let result = product(scales, rows);
  for (let step = 0; step < 3; step++)
    result = addScaled(times(result, 1.5), product(correlateRows(result, result), result), -0.5);
  return orthonormalise(result, result);
}

/** Beams, in rows, that each pass one source of a white mixture: the fixed point of `extractSource`, for all at once. */
function unmix(white: ComplexMatrix, start: ComplexMatrix, steps: number): ComplexMatrix {
  const beams = balanced(start);
  for (let step = 0; step < steps; step++) {
    withScratch(() => {
      const outputs = product(beams, white);
      for (let row = 0; row < outputs.rows; row++) outputs.band(row).copyFrom(cube(outputs.band(row)));
      beams.copyFrom(balanced(addScaled(beams, correlateRows(outputs, white, 1 / white.columns), -0.5)));
    });
  }
  return beams;
}

/** Asked for more sources than there are, separation would cut one in two. */
function sourcesIn({ powers, sources }: Subspace): number {
  // One direction is always taken for noise, and may be a user.
  const aboveNoise = sources >= powers.length - 1 ? powers.length : Math.max(sources, 1);
  return powers.slice(0, aboveNoise).filter((power) => power >= FAINTEST * powers[0]).length;
}

/**
 * Splits a grid's pilot cells among its sources: as many of those `expected` as are seen, and any strangers.
 * They are pulled apart blindly in each tile's data, outwards from the start. Each tile starts from the directions
 * found in its neighbour, which keeps the sources in one order.
 */
export function separatePilots(
  plan: Plan,
  grid: ComplexMatrix,
  expected: number,
  { start, narrow, strangers }: Approach,
): ComplexMatrix[] {
  const { pilotTiles, dataTiles } = narrow ? plan.narrow : plan;
  const seed = Math.floor(start * dataTiles.count);
  const data = dataTiles.split(grid.slice(plan.link.pilotSymbols));
  const pilots = pilotTiles.split(grid);
  const subspaces = data.map((cells) => new Subspace(cells));
  const count = Math.min(grid.rows, Math.min(expected, Math.max(...subspaces.map(sourcesIn))) + strangers);
  const directions: ComplexMatrix[] = [];
  const parts: ComplexMatrix[][] = Array.from({ length: count }, () => []);
  const identity = ComplexMatrix.zeros(count, count);
  for (let i = 0; i < count; i++) identity.set(i, i, 1, 0);

  function separate(tile: number, neighbour?: ComplexMatrix): void {
    const subspace = subspaces[tile];
    const whitener = subspace.beams(count, (power) => 1 / Math.sqrt(power));
    const white = product(whitener, data[tile]);
    const beams = neighbour
      ? unmix(white, adjoint(product(whitener, neighbour)), NEXT_STEPS)
      : unmix(white, identity, FIRST_STEPS);
    directions[tile] = adjoint(product(beams, subspace.beams(count, Math.sqrt)));
    // A direction times its output is free of the phase that blind separation leaves open.
    const outputs = product(product(beams, whitener), pilots[tile]);
    for (const [source, own] of parts.entries())
      own[tile] = product(directions[tile].slice(source, 1), outputs.band(source));
  }

  separate(seed);
  for (let tile = seed + 1; tile < data.length; tile++) separate(tile, directions[tile - 1]);
  for (let tile = seed - 1; tile >= 0; tile--) separate(tile, directions[tile + 1]);
  return parts.map((own) => pilotTiles.join(own));
}
