// The plain detectors on tiles that each hold a part of many codewords. Every tile has a beamformer of its own.

import { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import type { Coding } from "../link/coding.js";
import { type Anchor, Beamformer, iterate, type Program, type Term } from "./admm.js";
import { beamformerFor, type PlainName, type PlainSettings } from "./by-name.js";
import { CodeAnchor } from "./code-anchor.js";
import type { DetectorSettings, Tile } from "./detector.js";
import { anchoredTerm } from "./joint-qp.js";
import { detectStreams } from "./mimo/detector.js";
import { MIMO_DETECTORS, type MimoDetectorName } from "./mimo/detectors.js";
import { MimoModel } from "./mimo/model.js";
import { interferenceWhitener } from "./mimo/whitening.js";
import { blockOf } from "./relaxation.js";
import { type SoftBits, softBits } from "./soft-bits.js";

/** How a burst's symbols are dealt out to tiles. */
export interface Interleaving {
  /** For each symbol in sent order, its tile, and its place when the tiles stand side by side. */
  readonly tileOf: readonly number[];
  readonly places: readonly number[];
  split(symbols: ComplexMatrix): ComplexMatrix[];
  join(tiles: readonly ComplexMatrix[]): ComplexMatrix;
}

/** ADMM on all tiles at once: each beamformer steps towards the code's wishes, and the code then sees all their outputs. */
function solveTied(
  tiles: readonly Tile[],
  programOf: (tile: Tile, anchored: Term) => Program,
  interleaving: Interleaving,
  coding: Coding,
  settings: DetectorSettings,
): ComplexMatrix[] {
  const { codewords, symbols, count } = blockOf(coding);
  const blocks = Array.from(
    { length: count },
    (_, block) => new CodeAnchor(coding, block * codewords, settings.anchor),
  );
  const beams = tiles.map((tile) => {
    const share: Anchor = { copies: blocks[0].copies, wishes: Matrix.zeros(2, tile.snapshots.columns), step: () => 0 };
    return { share, beam: new Beamformer(programOf(tile, anchoredTerm(tile.snapshots, share, coding)), settings) };
  });
  const outputs = beams.map(({ beam }) => new ComplexMatrix(beam.outputs[0]));
  const [wishes, block] = [ComplexMatrix.blank(1, blocks.length * symbols), Matrix.blank(2, symbols)];
  iterate(settings, () => {
    let distance = Math.max(...beams.map(({ beam }) => beam.step()));
    withScratch(() => {
      const { parts } = interleaving.join(outputs);
      for (const [index, anchor] of blocks.entries()) {
        distance = Math.max(distance, anchor.step(block.copyFrom(parts.slice(index * symbols, symbols))));
        wishes.parts.slice(index * symbols, symbols).copyFrom(anchor.wishes);
      }
      for (const [tile, own] of interleaving.split(wishes).entries()) beams[tile].share.wishes.copyFrom(own.parts);
    });
    return distance;
  });
  return outputs;
}

/** Each tile's outputs have a gain and a variance of their own. */
function inSentOrder(outputs: readonly ComplexMatrix[], { places }: Interleaving, { modulation }: Coding): SoftBits {
  const byTile = softBits(outputs, modulation);
  const { bitsPerSymbol } = modulation;
  const [llrs, symbols] = [Matrix.blank(1, byTile.llrs.columns), ComplexMatrix.blank(1, places.length)];
  for (const [symbol, place] of places.entries()) {
    symbols.set(0, symbol, byTile.symbols.re(0, place), byTile.symbols.im(0, place));
    for (let bit = 0; bit < bitsPerSymbol; bit++)
      llrs.set(0, symbol * bitsPerSymbol + bit, byTile.llrs.get(0, place * bitsPerSymbol + bit));
  }
  return { llrs, symbols, variance: byTile.variance };
}

/** The tiles as one model whose channel changes from symbol to symbol. */
function modelAcross(tiles: readonly Tile[], interleaving: Interleaving): MimoModel {
  const whiteners = tiles.map((tile) => interferenceWhitener(tile, tile.channel.columns / tile.pilotSymbols));
  const channels = tiles.map(({ channel }, tile) => whiteners[tile](channel));
  const snapshots = interleaving.join(tiles.map(({ snapshots }, tile) => whiteners[tile](snapshots)));
  return MimoModel.of(
    snapshots,
    interleaving.tileOf.map((tile) => channels[tile]),
  );
}

export function detectInterleaved(
  name: PlainName,
  tiles: readonly Tile[],
  interleaving: Interleaving,
  coding: Coding,
  settings: PlainSettings,
): SoftBits {
  const detector = beamformerFor(name, coding);
  if (!detector) {
    const model = modelAcross(tiles, interleaving).slice(0, coding.symbolTimes);
    return detectStreams(MIMO_DETECTORS[name as MimoDetectorName], model, coding, settings);
  }
  const { program } = detector;
  const outputs = program
    ? solveTied(tiles, (tile, anchored) => program(tile, anchored, coding, settings), interleaving, coding, settings)
    : tiles.flatMap((tile) => detector.detect(tile, coding, settings));
  return inSentOrder(outputs, interleaving, coding);
}
