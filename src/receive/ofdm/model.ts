// A burst as the sum of its senders: y = Σ h(k)·ramp(t, k)·s(t, k), plus noise and whatever else is on the air.
import { MimoModel, splitStreams } from "../../detect/mimo/model.js";
import { combine } from "../../kernels/algebra.js";
import { addScaled, adjoint, energy, product, sideBySide, stacked, times } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import { withScratch } from "../../kernels/memory.js";
import { productOnSubcarriers } from "../../kernels/subcarriers.js";
import type { Guess, Lead } from "../steps/view.js";
import { Subspace } from "../subspace.js";
import { type Estimate, equaliseSubcarriers, joinSoftBits, softBitsOf } from "./equaliser.js";
import type { Plan } from "./plan.js";
import { corrected, meanRamp, turned } from "./ramp.js";
import type { Sender, Track } from "./senders.js";

/** Noise is never taken as weaker than this share of the channels' power, which float32 could not resolve. */
const SMALLEST_NOISE = 1e-5;

/** A sender, and what it is believed to have sent. */
export interface Belief {
  readonly sender: Sender;
  /** The expected grid. */
  readonly sent: ComplexMatrix;
  /** The variance that this leaves in a data symbol: 1 if nothing is known, and 0 if all is. */
  readonly doubt: number;
}

/**
 * A belief for each stream.
 * @param data In sent order. Without it, only the pilot is known.
 */
export function believe({ link, layout }: Plan, track: Track, data?: ComplexMatrix): Belief[] {
  const streams = data && track.length > 1 ? new ComplexMatrix(splitStreams(data, track.length)) : data;
  return track.map((sender) => {
    const sent = ComplexMatrix.zeros(1, layout.cells);
    sent.slice(0, link.pilotSymbols).copyFrom(link.pilots[sender.pilot].band(sender.stream));
    if (!streams) return { sender, sent, doubt: 1 };
    const own = streams.band(sender.stream);
    sent.slice(link.pilotSymbols, own.columns).copyFrom(own);
    return { sender, sent, doubt: Math.max(0, 1 - energy(own) / own.columns) };
  });
}

/** The beliefs of a guess, with the carrier and clock fitted to what was heard. Faded subcarriers count for less. */
export function retimed(plan: Plan, { lead, symbols, basis }: Guess<Track>): Belief[] {
  const beliefs = believe(plan, lead.track, symbols);
  const ramps = beliefs.map(({ sender, sent }) => {
    if (!sender.heard) return sender;
    const { grid, variances } = sender.heard;
    const weights = ComplexMatrix.zeros(1, variances.length);
    for (let k = 0; k < variances.length; k++) weights.set(0, k, 1 / (1 + variances[k]), 0);
    return corrected(plan.layout, sender, productOnSubcarriers(weights, grid, variances.length), sent);
  });
  const ramp = meanRamp(ramps);
  return beliefs.map(({ sender, sent, doubt }) => ({
    sender: { ...sender, ...ramp, heard: undefined },
    sent,
    doubt: basis === "messages" ? 0 : doubt,
  }));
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
function without(plan: Plan, grid: ComplexMatrix, beliefs: readonly Belief[]): ComplexMatrix {
  if (beliefs.length === 0) return grid;
  // Where no data is known there is only the pilot to take out.
  const cells = beliefs.every(({ doubt }) => doubt === 1) ? plan.link.pilotSymbols : grid.columns;
  const known = productOnSubcarriers(channelsOf(beliefs), sentBy(plan, beliefs, cells), plan.layout.subcarriers);
  if (cells === grid.columns) return new ComplexMatrix(combine(grid.parts, 1, known.parts, -1, known.parts));
  const rest = grid.clone();
  combine(grid.parts.slice(0, cells), 1, known.parts, -1, rest.parts);
  return rest;
}

/**
 * A function that multiplies whole runs by Q^−exponent, where each tile's Q is white noise plus the interferers that
 * stand out in what is left of its pilot cells.
 */
function suppressor(
  { pilotTiles, bandTiles, layout }: Plan,
  channels: ComplexMatrix,
  rest: ComplexMatrix,
  exponent: number,
) {
  const { subcarriers: width } = layout;
  const floor = (SMALLEST_NOISE * energy(channels)) / (channels.rows * width) + 1e-30;
  const tiles = pilotTiles.split(rest).map((cells) => new Subspace(cells));
  const noises = tiles.map(({ noiseVariance }) => Math.max(noiseVariance, floor));
  const gains = noises.map((noise) => noise ** -exponent);
  const scales = ComplexMatrix.zeros(1, width);
  for (let k = 0; k < width; k++) scales.set(0, k, gains[bandTiles.tileOf[k]], 0);
  const nulls = tiles.map((tile, index) =>
    tile.sources > 0
      ? tile.beams(tile.sources, (power) => Math.sqrt(Math.max(0, 1 - (noises[index] / power) ** exponent)))
      : undefined,
  );
  const jammed = nulls.some((beams) => beams);
  const nulled = (band: ComplexMatrix, tile: number) =>
    nulls[tile] ? addScaled(band, product(adjoint(nulls[tile]), product(nulls[tile], band)), -1) : band;
  return (runs: ComplexMatrix): ComplexMatrix => {
    const out = ComplexMatrix.blank(runs.rows, runs.columns);
    for (let first = 0; first < runs.columns; first += width) {
      const run = productOnSubcarriers(runs.slice(first, width), scales, width);
      out.slice(first, width).copyFrom(jammed ? bandTiles.join(bandTiles.split(run).map(nulled)) : run);
    }
    return out;
  };
}

/** Each sender's grid, with the others cancelled as far as they are known and nulled as far as they are not. */
function equalised(plan: Plan, grid: ComplexMatrix, beliefs: readonly Belief[]): Estimate[] {
  const grids = ComplexMatrix.blank(beliefs.length, grid.columns);
  // A burst may be heard a hundred times, so only the results are kept.
  return withScratch(() => {
    const channels = channelsOf(beliefs);
    const rest = without(plan, grid, beliefs);
    const weighted = suppressor(plan, channels, rest, 1)(channels);
    const doubts = beliefs.map(({ doubt }) => doubt);
    return equaliseSubcarriers(channels, weighted, rest, doubts).map(({ grid, variances }, index) => {
      const { sender, sent } = beliefs[index];
      combine(turned(plan.layout, grid, sender, -1).parts, 1, sent.parts, 1, grids.band(index).parts);
      return { grid: grids.band(index), variances };
    });
  });
}

/** A lead for each transmitter. The beliefs of its streams stand together, in order. */
export function hear(plan: Plan, grid: ComplexMatrix, beliefs: readonly Belief[]): Lead<Track>[] {
  const senders = equalised(plan, grid, beliefs).map((heard, index) => ({ ...beliefs[index].sender, heard }));
  return senders.flatMap(({ pilot, stream }, first) => {
    if (stream > 0) return [];
    const track = senders.slice(first, first + plan.link.pilots[pilot].rows);
    const streams = track.map(({ heard }) => softBitsOf(plan.link, heard));
    return [{ pilot, track, soft: track.length > 1 ? joinSoftBits(streams, symbolTimesOf(plan, pilot)) : streams[0] }];
  });
}

/** One transmitter's streams for the MIMO detectors: each symbol has its own subcarrier's channel. */
export function modelAlong(plan: Plan, grid: ComplexMatrix, track: Track): MimoModel {
  const { subcarriers: width } = plan.layout;
  const beliefs = believe(plan, track);
  const channels = channelsOf(beliefs);
  const white = suppressor(plan, channels, without(plan, grid, beliefs), 1 / 2);
  const whiteChannels = white(channels);
  const onSubcarrier = Array.from({ length: width }, (_, k) =>
    track.map((_, stream) => whiteChannels.slice(stream * width + k, 1)).reduce(sideBySide),
  );
  const times = symbolTimesOf(plan, track[0].pilot);
  const snapshots = white(turned(plan.layout, grid, track[0], -1)).slice(plan.link.pilotSymbols, times);
  return MimoModel.of(
    snapshots,
    Array.from({ length: times }, (_, time) => onSubcarrier[time % width]),
  );
}

/** One step of expectation maximisation: each channel is fitted again to its expected symbols, and smoothed. */
export function refit(plan: Plan, grid: ComplexMatrix, beliefs: readonly Belief[]): Belief[] {
  const { subcarriers: width } = plan.layout;
  const pulls = ComplexMatrix.blank(grid.rows, beliefs.length * width);
  withScratch(() => {
    const sent = sentBy(plan, beliefs);
    const known = productOnSubcarriers(channelsOf(beliefs), sent, width);
    combine(grid.parts, 1, known.parts, -1, known.parts);
    pulls.copyFrom(productOnSubcarriers(known, sent, width, "second"));
  });
  return beliefs.map((belief, index) => {
    const { sender, sent, doubt } = belief;
    const known = energy(sent) / width;
    const all = known + (doubt * symbolTimesOf(plan, sender.pilot)) / width;
    const rough = addScaled(times(sender.channel, known / all), pulls.slice(index * width, width), 1 / all);
    return { ...belief, sender: { ...sender, ...plan.smoother.smooth(rough) } };
  });
}

/** The grid without some transmitters. Their channels are first fitted to the data alone, where no one else sends the same. */
export function cancel(plan: Plan, grid: ComplexMatrix, beliefs: readonly Belief[]): ComplexMatrix {
  const inData = beliefs.map((belief) => {
    const sent = belief.sent.clone();
    sent.slice(0, plan.link.pilotSymbols).copyFrom(ComplexMatrix.zeros(1, plan.link.pilotSymbols));
    return { ...belief, sent };
  });
  const fitted = refit(plan, grid, inData).map(({ sender }, index) => ({ ...beliefs[index], sender }));
  return without(plan, grid, fitted);
}
