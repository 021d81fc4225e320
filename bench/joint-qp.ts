import { DETECTORS } from "../src/detect/detectors.js";
import { withScratch } from "../src/kernels/memory.js";
import { beamformerOracle, oraclePath } from "../test/support/oracles.js";
import { RATE_1_2 } from "../test/support/paths.js";
import { beside, figure, PYTHON, printTable, runRival, secondsPerCall } from "./measure.js";

const CONVERGED = 200;

/** From the snapshots to the outputs, the covariance and any warm start included. */
function againstCvxopt(detector, oracle, accuracy) {
  const { tile, coding, settings, distanceTo } = beamformerOracle(oracle);
  const solve = (iterations) =>
    DETECTORS[detector].detect(tile(), coding, { ...settings, detectorIterations: iterations, tolerance: 0 })[0];
  // The fewest iterations from which on it stays within the accuracy.
  let enough = CONVERGED;
  while (withScratch(() => distanceTo(solve(enough - 1))) < accuracy) enough--;

  const cvxopt = runRival(
    PYTHON,
    [beside("rivals/joint_cvxopt.py"), oraclePath(oracle), RATE_1_2.file],
    "python3-cvxopt",
  );
  const row = (name, seconds, distance) => [
    name,
    figure(1e3 * seconds),
    distance.toExponential(1),
    cvxopt ? `${figure(cvxopt.seconds / seconds)}×` : "-",
  ];
  const own = (iterations, note) =>
    row(
      `Kedge, ${iterations} iterations (${note})`,
      secondsPerCall(() => withScratch(() => solve(iterations))),
      distanceTo(solve(iterations)),
    );
  printTable(`${detector} on ${oracle}: ${tile().snapshots.rows} antennas, ${tile().snapshots.columns} symbols`, [
    ["solver", "ms", "from optimum", "ratio"],
    ...(cvxopt ? [row("CVXOPT, every inequality", cvxopt.seconds, cvxopt.distance)] : []),
    own(enough, `within ${accuracy}`),
    own(50, "the default"),
    own(CONVERGED, "converged"),
  ]);
}

export const jointQp = () => againstCvxopt("joint-qp", "joint-qp-rate-1-2", 0.02);
export const jointSocp = () => againstCvxopt("joint-socp", "joint-socp", 0.005);
