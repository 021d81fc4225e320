import { detectStreams } from "../src/detect/mimo/detector.js";
import { MIMO_DETECTORS } from "../src/detect/mimo/detectors.js";
import { solveJointLp } from "../src/detect/mimo/joint-lp.js";
import { JointSdr } from "../src/detect/mimo/sdr.js";
import { Random } from "../src/dsp/random.js";
import { withScratch } from "../src/kernels/memory.js";
import { codingOf, drawStreams, lpObjective, MIMO_SETTINGS, mimoOracle, sdrObjective } from "../test/support/mimo.js";
import { oracleCode, oraclePath } from "../test/support/oracles.js";
import { RATE_1_2 } from "../test/support/paths.js";
import { beside, figure, PYTHON, printTable, runRival, secondsPerCall } from "./measure.js";

/** From the snapshots and channels to the LLRs. The ratios are to the last of the rivals, which is the fastest. */
function compare(detector, oracle, rivals, objectiveOf) {
  const { block, objective } = mimoOracle(oracle);
  const ran = Object.entries(rivals).filter(([, result]) => result);
  const fastest = ran.at(-1)?.[1].seconds;
  const row = (name, result) => [
    name,
    figure(1e3 * result.seconds),
    `${(100 * (result.objective / objective - 1)).toFixed(3)}%`,
    fastest ? `${figure(fastest / result.seconds)}×` : "-",
  ];
  function own(iterations, note) {
    const settings = { ...MIMO_SETTINGS, detectorIterations: iterations, tolerance: 0 };
    const seconds = secondsPerCall(() => withScratch(() => MIMO_DETECTORS[detector].detect(block(), settings)));
    return row(`Kedge, ${iterations} iterations (${note})`, { seconds, objective: objectiveOf(block(), settings) });
  }
  printTable(`${detector} on its oracle: 4×4 QPSK, one codeword`, [
    ["solver", "ms", "objective's error", "ratio"],
    ...ran.map(([name, result]) => row(name, result)),
    own(50, "the default"),
    own(200, "converged"),
  ]);
}

export function jointSdr() {
  const program = [beside("rivals/joint_sdr_cvxopt.py"), oraclePath("joint-sdr"), RATE_1_2.file];
  const rivals = {
    "CVXOPT, as it comes": runRival(PYTHON, [...program, "qr"], "python3-cvxopt"),
    "CVXOPT, Cholesky steps": runRival(PYTHON, [...program, "chol"], "python3-cvxopt"),
  };
  compare("joint-sdr", "joint-sdr", rivals, (block, settings) => {
    const solver = new JointSdr(block, settings);
    solver.solve();
    return sdrObjective(block.model, solver.rows);
  });
}

export function jointLp() {
  const highs = runRival(PYTHON, [beside("rivals/joint_lp_highs.py"), oraclePath("joint-lp-polar")], "python3-scipy");
  compare("joint-lp", "joint-lp-polar", { HiGHS: highs }, (block, settings) =>
    lpObjective(block.model, solveJointLp(block, settings)),
  );
}

/** What each detector costs, over frames near where the code starts to fail. */
export function mimo() {
  const codings = [4, 8, 16].map((streams) => codingOf(oracleCode("ldpc-256-128.alist"), streams));
  function microseconds(detector, coding) {
    const random = new Random(1);
    const models = Array.from({ length: 8 }, () => drawStreams(coding, { snr: 6 }, random).model);
    const detect = (model) => withScratch(() => detectStreams(detector, model, coding, MIMO_SETTINGS));
    return figure((1e6 * secondsPerCall(() => models.map(detect))) / models.length);
  }
  printTable("MIMO detectors: microseconds for a codeword of 256 bits, in QPSK over a still channel at 6 dB", [
    ["detector", ...codings.map(({ streams }) => `${streams}×${streams}`)],
    ...Object.entries(MIMO_DETECTORS).map(([name, detector]) => [
      name,
      ...codings.map((coding) => microseconds(detector, coding)),
    ]),
  ]);
}
