import { DETECTORS } from "../src/detect/detectors.js";
import { withScratch } from "../src/kernels/memory.js";
import { beamformerOracle, oraclePath } from "../test/support/oracles.js";
import { RATE_1_2 } from "../test/support/paths.js";
import { beside, figure, PYTHON, printTable, runRival, secondsPerCall } from "./measure.js";

const ORACLE = "joint-qp-rate-1-2";
const ACCURACY = 0.02;

/** From the snapshots to the outputs, the covariance included. */
export function jointQp() {
  const { tile, coding, settings, distanceTo } = beamformerOracle(ORACLE);
  const solve = (iterations) =>
    DETECTORS["joint-qp"].detect(tile(), coding, { ...settings, iterations, tolerance: 0 })[0];
  // The fewest iterations from which on it stays within the accuracy.
  let enough = 100;
  while (distanceTo(solve(enough - 1)) < ACCURACY) enough--;

  const cvxopt = runRival(
    PYTHON,
    [beside("rivals/joint_qp_cvxopt.py"), oraclePath(ORACLE), RATE_1_2.file],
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
  printTable(`joint-qp on ${ORACLE}: 32 antennas, 128 symbols`, [
    ["solver", "ms", "from optimum", "ratio"],
    ...(cvxopt ? [row("CVXOPT, every inequality", cvxopt.seconds, cvxopt.distance)] : []),
    own(enough, `within ${ACCURACY}`),
    own(50, "the default"),
    own(200, "converged"),
  ]);
}
