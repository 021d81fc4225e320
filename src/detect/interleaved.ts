// The plain detectors on tiles that each hold a part of many codewords. Every tile has a beamformer of its own.

import { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import type { Coding } from "../link/coding.js";
import { type AdmmSettings, type Anchor, Beamformer, iterate, type Program, type Term } from "./admm.js";
import { beamformerFor, type PlainName, type PlainSettings } from "./by-name.js";
import { CodeAnchor } from "./code-anchor.js";
import type { Detector, DetectorSettings, Tile } from "./detector.js";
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

/** One code across all tiles. Each beamformer steps towards the code's wishes, and the code then sees all their outputs. */
class TiedAnchor {
  /** For each tile, the term that holds its share of the wishes. */
  readonly terms: readonly Term[];
  private readonly interleaving: Interleaving;
  private readonly blocks: readonly CodeAnchor[];
  private readonly wishes: ComplexMatrix;
  private readonly block: Matrix;

  constructor(tiles: readonly Tile[], interleaving: Interleaving, coding: Coding, kind: DetectorSettings["anchor"]) {
    const { codewords, symbols, count } = blockOf(coding);
    this.interleaving = interleaving;
    this.blocks = Array.from({ length: count }, (_, block) => new CodeAnchor(coding, block * codewords, kind));
    this.terms = tiles.map(({ snapshots }) => {
      const share: Anchor = {
        copies: this.blocks[0].copies,
        wishes: Matrix.zeros(2, snapshots.columns),
        step: () => 0,
      };
      return anchoredTerm(snapshots, share, coding);
    });
    this.wishes = ComplexMatrix.blank(1, count * symbols);
    this.block = Matrix.blank(2, symbols);
  }

  /** Runs ADMM on a program for each tile, whose first term is that tile's. */
  solve(programs: readonly Program[], settings: AdmmSettings): Beamformer[] {
    const beams = programs.map((program) => new Beamformer(program, settings));
    const outputs = beams.map(anchoredOutputs);
    iterate(settings, () => {
      const distances = beams.map((beam) => beam.step());
      return Math.max(
        ...distances,
        withScratch(() => this.step(outputs)),
      );
    });
    return beams;
  }

  private step(outputs: readonly ComplexMatrix[]): number {
    const { interleaving, wishes, block } = this;
    const { parts } = interleaving.join(outputs);
    let distance = 0;
    for (const [index, anchor] of this.blocks.entries()) {
      const first = index * block.columns;
      distance = Math.max(distance, anchor.step(block.copyFrom(parts.slice(first, block.columns))));
      wishes.parts.slice(first, block.columns).copyFrom(anchor.wishes);
    }
    for (const [tile, own] of interleaving.split(wishes).entries()) this.terms[tile].anchor.wishes.copyFrom(own.parts);
    return distance;
  }
}

const anchoredOutputs = ({ outputs }: Beamformer) => new ComplexMatrix(outputs[0]);

function beamform(
  { program, warmUp, detect }: Detector,
  tiles: readonly Tile[],
  interleaving: Interleaving,
  coding: Coding,
  settings: DetectorSettings,
): ComplexMatrix[] {
  if (!program) return tiles.flatMap((tile) => detect(tile, coding, settings));
  const anchor = new TiedAnchor(tiles, interleaving, coding, settings.anchor);
  const forEachTile = (build: typeof program) =>
    tiles.map((tile, index) => build(tile, anchor.terms[index], coding, settings));
  const programs = forEachTile(program);
  if (warmUp && settings.warmStart > 0) {
    const starts = anchor.solve(forEachTile(warmUp), { ...settings, detectorIterations: settings.warmStart });
    for (const [tile, start] of starts.entries()) start.handOverTo(programs[tile]);
  }
  return anchor.solve(programs, settings).map(anchoredOutputs);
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
  return inSentOrder(beamform(detector, tiles, interleaving, coding, settings), interleaving, coding);
}
