import { z } from "zod";
import { detectStreams } from "../../src/detect/mimo/detector.js";
import { MIMO_DETECTORS } from "../../src/detect/mimo/detectors.js";
import { MimoModel, splitStreams } from "../../src/detect/mimo/model.js";
import { fromDecibels } from "../../src/dsp/decibels.js";
import { Random } from "../../src/dsp/random.js";
import { addScaled, product, times } from "../../src/kernels/complex-algebra.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { withScratch } from "../../src/kernels/memory.js";
import { Coding, signatureOf } from "../../src/link/coding.js";
import { MODULATIONS } from "../../src/link/modulation.js";
import { burstSettings } from "../../src/receive/settings.js";
import { complexNoise, mean, numbersIn } from "./numbers.js";
import { oracleCode, readOracle } from "./oracles.js";

export const MIMO_SETTINGS = z.object(burstSettings).parse({ listSize: 1 });

/** A MIMO oracle: a function that makes its block, with its exact bits and objective. */
export function mimoOracle(name) {
  const { code = "ldpc-256-128.alist", order = [...Array(256).keys()], y, h, f, objective } = readOracle(name);
  const coding = new Coding(oracleCode(code), 16, MODULATIONS.qpsk, { order, cover: new Uint8Array(order.length) }, 4);
  const byAntenna = (rows) => rows[0].map((_, antenna) => rows.map((row) => row[antenna]));
  const snapshots = ComplexMatrix.from(byAntenna(y.re), byAntenna(y.im));
  const channels = Array.isArray(h.re[0][0])
    ? h.re.map((re, time) => ComplexMatrix.from(re, h.im[time]))
    : [ComplexMatrix.from(h.re, h.im)];
  const block = () => ({ model: MimoModel.of(snapshots.clone(), channels), coding, firstCodeword: 0 });
  const distanceTo = (x) => Math.max(...f.map((bit, i) => Math.abs(bit - (1 - Math.SQRT2 * x.get(i % 8, i >> 3)) / 2)));
  return { block, distanceTo, objective };
}

export function codingOf(code, streams, modulation = "qpsk", codewords = 1) {
  return new Coding(code, 16, MODULATIONS[modulation], signatureOf(568, code.length, codewords), streams);
}

/**
 * Random payloads through Rayleigh channels, at an SNR on each antenna of all streams together.
 * `fast` draws a channel for each symbol time, and `error` is the estimate's variance over the noise's.
 */
export function drawStreams(coding, { snr, antennas = coding.streams, fast = false, error = 0 }, random) {
  const payloads = Array.from({ length: coding.codewords }, () => random.bytes(coding.payloadBytes));
  const sent = new ComplexMatrix(splitStreams(coding.symbols(payloads), coding.streams));
  const noise = (rows, columns, variance) => complexNoise(random, rows, columns, variance);
  const power = fromDecibels(snr) / coding.streams;
  const channels = Array.from({ length: fast ? sent.columns : 1 }, () => noise(antennas, coding.streams, power));
  const received = noise(antennas, sent.columns, 1);
  for (const [time, channel] of channels.entries()) {
    const span = fast ? 1 : sent.columns;
    received
      .slice(time, span)
      .copyFrom(addScaled(received.slice(time, span), product(channel, sent.slice(time, span)), 1));
  }
  const scale = 1 / Math.sqrt(1 + error * coding.streams);
  const estimates = channels.map((channel) => addScaled(channel, noise(antennas, coding.streams, error), 1));
  const model = MimoModel.of(
    times(received, scale),
    estimates.map((estimate) => times(estimate, scale)),
  );
  return { payloads, model };
}

export function wrongSigns(sent, outputs) {
  const heard = numbersIn(outputs);
  return mean(numbersIn(sent).map((value, index) => Number(value * heard[index] < 0)));
}

/** The share of codewords that a detector loses, and of its outputs' signs that are wrong, over seeded frames. */
export function mimoErrors(name, coding, channel, frames, changes = {}) {
  const random = new Random(1);
  const settings = { ...MIMO_SETTINGS, ...changes };
  let [lost, wrong] = [0, 0];
  for (let frame = 0; frame < frames; frame++) {
    withScratch(() => {
      const { payloads, model } = drawStreams(coding, channel, random);
      const { llrs, symbols } = detectStreams(MIMO_DETECTORS[name], model, coding, settings);
      wrong += wrongSigns(coding.symbols(payloads), symbols);
      for (const [index, payload] of payloads.entries()) {
        const { message } = coding.code.decode(coding.unscramble(llrs, index), settings);
        lost += Number(Buffer.compare(message.subarray(0, payload.length), payload) !== 0 || !coding.verifies(message));
      }
    });
  }
  return { fer: lost / (frames * coding.codewords), hardBer: wrong / frames };
}

/** Σ tr(CX) for the rows V of X = VVᵀ. */
export function sdrObjective({ channel, received, size, times }, rows) {
  let sum = 0;
  for (let time = 0; time < times; time++) {
    const factor = Array.from({ length: size }, (_, entry) => rows.row(entry, time));
    for (let antenna = 0; antenna < received.rows; antenna++) {
      for (let part = 0; part < 4; part++) {
        const heard = factor.reduce((total, row, entry) => total + channel.get(antenna, entry, time) * row[part], 0);
        sum += (Math.SQRT1_2 * heard - (part === 0 ? received.get(antenna, time) : 0)) ** 2;
      }
    }
  }
  return sum;
}

/** Σ ‖y − Hx‖₁ */
export function lpObjective({ channel, received }, x) {
  const heard = numbersIn(channel.apply(x));
  return numbersIn(received).reduce((sum, value, index) => sum + Math.abs(value - heard[index]), 0);
}
