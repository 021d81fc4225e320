import { expect, test } from "vitest";
import { ComplexMatrix } from "../../../src/kernels/matrix.js";
import { withScratch } from "../../../src/kernels/memory.js";
import { CovarianceTracker } from "../../../src/receive/covariance-tracker.js";
import { makeLink } from "../../support/links.js";

/** The power in each tile's covariance, for two bursts whose codewords have the powers 1, 4, 9 and 16. */
function powers(covariance, covarianceWindow) {
  const tracker = new CovarianceTracker(makeLink().users[0].coding, { covariance, covarianceWindow });
  return [1, 3].flatMap((amplitude) =>
    withScratch(() => {
      const real = Array.from({ length: 256 }, (_, t) => amplitude + Math.floor(t / 128));
      const tiles = tracker.tiles({ snapshots: ComplexMatrix.from([real], [real]) });
      return tiles.map((tile) => Number(tile.covariance.get(0, 0).toFixed(3)));
    }),
  );
}

test("per burst, each burst has its own mean", () => {
  expect(powers("burst", 1)).toEqual([2.5, 12.5]);
});

test("a sliding window takes the latest codewords, across bursts", () => {
  expect(powers("sliding", 256)).toEqual([1, 2.5, 6.5, 12.5]);
});

test("an exponential window halves the weights over ln 2 time constants", () => {
  expect(powers("exponential", 128 / Math.LN2)).toEqual([1, 3, 6.429, 11.533]);
});

test("tiles end on whole symbols", () => {
  const { coding } = makeLink({ frame: { modulation: "qam64", codewords: 6 } }).users[0];
  const tracker = new CovarianceTracker(coding, { covariance: "sliding", covarianceWindow: 1 });
  const tiles = tracker.tiles({ snapshots: ComplexMatrix.zeros(1, 256) });
  expect(tiles.map(({ firstCodeword, snapshots }) => [firstCodeword, snapshots.columns])).toEqual([
    [0, 128],
    [3, 128],
  ]);
});
