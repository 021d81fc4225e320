import { cholesky, loadDiagonal, whiten } from "../../kernels/algebra.js";
import { addScaled, correlateRows, realForm } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import type { Observation } from "../detector.js";
import { MimoModel } from "./model.js";

/**
 * A function that mixes the antennas so that all but the user's own streams becomes white, with unit variance.
 * @param error What the channel estimate's error adds to the noise, as a share of it.
 */
export function interferenceWhitener(
  { channel, modelCovariance, noiseVariance }: Pick<Observation, "channel" | "modelCovariance" | "noiseVariance">,
  error = 0,
): (rows: ComplexMatrix) => ComplexMatrix {
  const interference = addScaled(modelCovariance, correlateRows(channel, channel), -1);
  const factor = cholesky(loadDiagonal(realForm(interference), error * noiseVariance));
  return ({ parts }) => new ComplexMatrix(whiten(factor, parts));
}

export function modelOf(observation: Observation): MimoModel {
  const { snapshots, channel, pilotSymbols } = observation;
  const white = interferenceWhitener(observation, channel.columns / pilotSymbols);
  return MimoModel.of(white(snapshots), [white(channel)]);
}
