// A burst as the sum of its senders: y = Σ h(k)·ramp(t, k)·s(t, k), plus noise and whatever else is on the air.
import { splitStreams } from "../../detect/mimo/model.js";
import type { SoftBits } from "../../detect/soft-bits.js";
import { combine } from "../../kernels/algebra.js";
import { addScaled, adjoint, energy, product, stacked, times } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import { productOnSubcarriers } from "../../kernels/subcarriers.js";
import { Subspace } from "../subspace.js";
import { equaliseSubcarriers, joinSoftBits, softBitsOf } from "./equaliser.js";
import type { Plan } from "./plan.js";
import { corrected, turned } from "./ramp.js";
import type { Sender } from "./senders.js";

/** Noise is never taken as weaker than this share of the channels' power, which float32 could not resolve. */
const SMALLEST_NOISE = 1e-5;

/** Only a CRC leaves less. */
const LEAST_DOUBT = 1e-6;

/** A sender, and what it is believed to have sent. */
export interface Belief {
  readonly sender: Sender;
  /** The expected grid. */
  readonly sent: ComplexMatrix;
  /** The variance that this leaves in a data symbol: 1 if nothing is known, and 0 if all is. */
  readonly doubt: number;
}

/** A sender's grid as the equaliser gives it. */
export interface Heard {
  readonly grid: ComplexMatrix;
  readonly variances: Float32Array;
  /** Of all of its user's streams. */
  readonly soft: SoftBits;
}

/** @param data In sent order, for all of its user's streams. Without it, only the pilot is known. */
export function believe({ link, layout }: Plan, sender: Sender, data?: ComplexMatrix, sure = false): Belief {
  const pilots = link.pilots[sender.pilot];
  const sent = ComplexMatrix.zeros(1, layout.cells);
  sent.slice(0, link.pilotSymbols).copyFrom(pilots.band(sender.stream));
  if (!data) return { sender, sent, doubt: 1 };
  const own = pilots.rows > 1 ? new ComplexMatrix(splitStreams(data, pilots.rows)).band(sender.stream) : data;
  sent.slice(link.pilotSymbols, own.columns).copyFrom(own);
  return { sender, sent, doubt: sure ? 0 : Math.max(LEAST_DOUBT, 1 - energy(own) / own.columns) };
}

/** The data symbols on each stream of a pilot's users. */
function symbolTimesOf({ link }: Plan, pilot: number): number {
  return link.users.find((user) => user.pilot === pilot)?.coding.symbolTimes ?? link.dataSymbols;
}

function channelsOf(beliefs: readonly Belief[]): ComplexMatrix {
  const { rows, columns } = beliefs[0].sender.channel;
  const channels = ComplexMatrix.blank(rows, beliefs.length * columns);
  for (const [index, { sender }] of beliefs.entries())
    channels.slice(index * columns, columns).copyFrom(sender.channel);
  return channels;
}

function sentBy({ layout }: Plan, beliefs: readonly Belief[], cells = layout.cells): ComplexMatrix {
  return stacked(beliefs.map(({ sender, sent }) => turned(layout, sent.slice(0, cells), sender)));
}

/** The grid with these senders taken out, as far as they are known. */
export function without(plan: Plan, grid: ComplexMatrix, beliefs: readonly Belief[]): ComplexMatrix {
  if (beliefs.length === 0) return grid;
  // Where no data is known there is only the pilot to take out.
  const cells = beliefs.every(({ doubt }) => doubt === 1) ? plan.link.pilotSymbols : grid.columns;
  const known = productOnSubcarriers(channelsOf(beliefs), sentBy(plan, beliefs, cells), plan.layout.subcarriers);
  if (cells === grid.columns) return new ComplexMatrix(combine(grid.parts, 1, known.parts, -1, known.parts));
  const rest = grid.clone();
  combine(grid.parts.slice(0, cells), 1, known.parts, -1, rest.parts);
  return rest;
}

/** Q⁻¹H, where each tile's Q is white noise plus the interferers that stand out in what is left of its pilot cells. */
function weigh({ pilotTiles, bandTiles, layout }: Plan, channels: ComplexMatrix, rest: ComplexMatrix): ComplexMatrix {
  const { subcarriers: width } = layout;
  const floor = (SMALLEST_NOISE * energy(channels)) / (channels.rows * width) + 1e-30;
  const scales = ComplexMatrix.zeros(1, width);
  const weighted = ComplexMatrix.blank(channels.rows, channels.columns);
  const tiles = pilotTiles.split(rest).map((cells) => new Subspace(cells));
  for (let k = 0; k < width; k++) scales.set(0, k, 1 / Math.max(tiles[bandTiles.tileOf[k]].noiseVariance, floor), 0);
  const nulls = tiles.map((tile) =>
    tile.sources > 0
      ? tile.beams(tile.sources, (power) => Math.sqrt(Math.max(0, 1 - Math.max(tile.noiseVariance, floor) / power)))
      : undefined,
  );
  const jammed = nulls.some((beams) => beams);
  const nulled = (band: ComplexMatrix, tile: number) =>
    nulls[tile] ? addScaled(band, product(adjoint(nulls[tile]), product(nulls[tile], band)), -1) : band;
  for (let first = 0; first < channels.columns; first += width) {
    const channel = productOnSubcarriers(channels.slice(first, width), scales, width);
    weighted.slice(first, width).copyFrom(jammed ? bandTiles.join(bandTiles.split(channel).map(nulled)) : channel);
  }
  return weighted;
}

/** Each sender's symbols, with the others cancelled as far as they are known and nulled as far as they are not. */
export function hear(plan: Plan, grid: ComplexMatrix, beliefs: readonly Belief[]): Heard[] {
  const channels = channelsOf(beliefs);
  const rest = without(plan, grid, beliefs);
  const doubts = beliefs.map(({ doubt }) => doubt);
  const heard = equaliseSubcarriers(channels, weigh(plan, channels, rest), rest, doubts).map(
    ({ grid, variances }, index) => {
      const { sender, sent } = beliefs[index];
      const estimate = { grid: addScaled(turned(plan.layout, grid, sender, -1), sent, 1), variances };
      return { ...estimate, soft: softBitsOf(plan.link, estimate) };
    },
  );
  return heard.map((own, index) => {
    const { pilot } = beliefs[index].sender;
    if (plan.link.pilots[pilot].rows === 1) return own;
    const streams: SoftBits[] = [];
    for (const [other, { sender }] of beliefs.entries())
      if (sender.pilot === pilot) streams[sender.stream] = heard[other].soft;
    return { ...own, soft: joinSoftBits(streams, symbolTimesOf(plan, pilot)) };
  });
}

/** The belief with its sender's carrier and clock fitted to what was heard. Faded subcarriers count for less. */
export function retimed({ layout }: Plan, belief: Belief, { grid, variances }: Heard): Belief {
  const weights = ComplexMatrix.zeros(1, variances.length);
  for (let k = 0; k < variances.length; k++) weights.set(0, k, 1 / (1 + variances[k]), 0);
  const ramp = corrected(layout, belief.sender, productOnSubcarriers(weights, grid, variances.length), belief.sent);
  return { ...belief, sender: { ...belief.sender, ...ramp } };
}

/** One step of expectation maximisation: each channel is fitted again to its expected symbols, and smoothed. */
export function refit(plan: Plan, grid: ComplexMatrix, beliefs: readonly Belief[]): Belief[] {
  const { subcarriers: width } = plan.layout;
  const pulls = productOnSubcarriers(without(plan, grid, beliefs), sentBy(plan, beliefs), width, "second");
  return beliefs.map((belief, index) => {
    const { sender, sent, doubt } = belief;
    const known = energy(sent) / width;
    const all = known + (doubt * symbolTimesOf(plan, sender.pilot)) / width;
    const rough = addScaled(times(sender.channel, known / all), pulls.slice(index * width, width), 1 / all);
    return { ...belief, sender: { ...sender, ...plan.smoother.smooth(rough) } };
  });
}
