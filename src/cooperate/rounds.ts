// The head's reasoning about one block, apart from how its questions travel.
import { Consensus } from "../detect/cooperative.js";
import type { DetectorSettings } from "../detect/detector.js";
import { blockOf } from "../detect/relaxation.js";
import { equalise } from "../detect/soft-bits.js";
import type { DecoderSettings } from "../fec/code.js";
import { ComplexMatrix, type Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import type { Coding } from "../link/coding.js";
import { addOutputs, BlockDecoder, type JointVerdict, type Outputs } from "./block-decoder.js";
import type { CooperationSettings } from "./settings.js";

/** β times a block's symbols. In the paper's Fig. 7, any β from 2 to 20 loses about as few codewords. */
const USUAL_WEIGHT = 6 * 128;

export type RoundSettings = CooperationSettings & DecoderSettings & Pick<DetectorSettings, "anchor">;

export interface Round<Station> {
  readonly weight: number;
  readonly targets: ReadonlyMap<Station, Matrix>;
}

export interface Agreement {
  readonly results: readonly JointVerdict[];
  /** The shared symbols, when ADMM ran and left a codeword missing. */
  readonly consensus?: Matrix | undefined;
}

/**
 * Adds the stations' own outputs, and then runs ADMM until the block decodes. It yields each round's targets, and is
 * given the responses. A station that gives none is left out from then on.
 */
export function* agreeOn<Station>(
  coding: Coding,
  block: number,
  heard: ReadonlyMap<Station, Outputs>,
  settings: RoundSettings,
): Generator<Round<Station>, Agreement, ReadonlyMap<Station, Matrix>> {
  const decoder = new BlockDecoder(coding, block, settings);
  const { results } = decoder;
  decoder.try([...heard.values()], "cooperative-sum");
  if (!decoder.hopeful || settings.cooperation === "one-round" || coding.streams > 1) return { results };

  const weight = settings.consensusWeight ?? USUAL_WEIGHT / blockOf(coding).symbols;
  const start = addOutputs([...heard.values()]).symbols;
  const consensus = new Consensus<Station>(coding, decoder.firstCodeword, settings.anchor, start);
  let stations = [...heard.keys()];
  for (let round = 0; round < settings.consensusRounds && decoder.hopeful; round++) {
    const responses = yield { weight, targets: new Map(stations.map((one) => [one, consensus.targetFor(one)])) };
    stations = [...responses.keys()];
    if (stations.length === 0) break;
    consensus.update(responses);
    withScratch(() => {
      const fitted = Array.from(responses.values(), (outputs) =>
        equalise(new ComplexMatrix(outputs), coding.modulation),
      );
      decoder.try(
        fitted.map(({ symbols, variance }) => ({ symbols: symbols.parts, variance })),
        "cooperative-qp",
      );
    });
  }
  return { results, consensus: results.every(({ ok }) => ok) ? undefined : consensus.symbols };
}
