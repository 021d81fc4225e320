import { readFileSync } from "node:fs";
import { buildCode } from "../../src/fec/families.js";
import { gram } from "../../src/kernels/algebra.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { Coding } from "../../src/link/coding.js";
import { MODULATIONS } from "../../src/link/modulation.js";
import { fromRoot } from "./paths.js";

export const oraclePath = (name) => fromRoot(`test/fixtures/oracles/${name}.json`);
export const readOracle = (name) => JSON.parse(readFileSync(oraclePath(name), "utf8"));

/** A code as an oracle names it: a file of ours, a polar code's size, or a link file's form. */
export function oracleCode(code) {
  const description = typeof code === "string" ? { kind: "ldpc", file: code } : { kind: "polar", ...code };
  return buildCode(description, (name) => readFileSync(fromRoot(`flowgraphs/links/${name}`)));
}

/** A beamformer's oracle: a function that makes its tile, with its coding, settings and exact outputs. */
export function beamformerOracle(name) {
  const modulation = MODULATIONS[name.match(/qam\d+/)?.[0] ?? "qpsk"];
  const { code, order, y, h, x, gamma, alpha, errorVariance, p, mu } = readOracle(name);
  const snapshots = ComplexMatrix.from(y.re, y.im);
  const channel = ComplexMatrix.from(
    h.re.map((value) => [value]),
    h.im.map((value) => [value]),
  );
  function tile() {
    const own = snapshots.clone();
    return { snapshots: own, channel: channel.clone(), covariance: gram(own.parts, 1 / own.columns), firstCodeword: 0 };
  }
  const coding = code && new Coding(oracleCode(code), 24, modulation, { order, cover: new Uint8Array(order.length) });
  const settings = {
    diagonalLoading: gamma,
    responseWeight: alpha ?? 75,
    anchor: "code",
    beamformer: "widely-linear",
    warmStart: 10,
    errorVariance,
    responseProbability: p,
    slackWeight: mu,
  };
  const distanceTo = (outputs) =>
    Math.max(...x.re.map((re, t) => Math.hypot(outputs.re(0, t) - re, outputs.im(0, t) - x.im[t])));
  return { tile, coding, settings, distanceTo };
}
