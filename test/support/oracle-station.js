// One station of the cooperative-qp oracle. As a program, it serves the NATS server that it is given.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { connectNats } from "../../hw/nats/connect.js";
import { serveBlocks } from "../../src/cluster/stations/blocks.js";
import { subjectsOf } from "../../src/cluster/stations/messages.js";
import { Wire } from "../../src/cluster/wire.js";
import { StationBeam } from "../../src/detect/cooperative.js";
import { gram } from "../../src/kernels/algebra.js";
import { ComplexMatrix, Matrix } from "../../src/kernels/matrix.js";
import { MODULATIONS } from "../../src/link/modulation.js";

export function serveOracle(bus, index) {
  const { y, h, gamma, alpha } = JSON.parse(
    readFileSync(new URL("../fixtures/oracles/cooperative-qp.json", import.meta.url)),
  );
  const snapshots = ComplexMatrix.from(y.re[index], y.im[index]);
  const channel = ComplexMatrix.from(...[h.re, h.im].map((part) => part[index].map((value) => [value])));
  const tile = { snapshots, channel, covariance: gram(snapshots.parts, 1 / snapshots.columns) };
  // A station needs only the block's shape: the code itself is the head's business.
  const coding = { code: { length: 256 }, codewords: 1, streams: 1, modulation: MODULATIONS.qpsk };
  let beam;
  serveBlocks(new Wire(bus, console.error), subjectsOf("oracle"), String(index), () => ({
    user: { coding },
    outputs: () => ({ symbols: Matrix.zeros(2, snapshots.columns), variance: 1 }),
    respond(_, target, weight) {
      beam ??= new StationBeam(tile, coding, { diagonalLoading: gamma, responseWeight: alpha }, weight);
      return beam.respond(target);
    },
  }));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  serveOracle(await connectNats(process.argv[2], console), Number(process.argv[3]));
}
