// An OFDM burst as the plain detectors take it. Each tile is a flat channel of its own, once the user's ramps are taken off.
import type { Tile } from "../../detect/detector.js";
import { gram } from "../../kernels/algebra.js";
import { stacked } from "../../kernels/complex-algebra.js";
import { ComplexMatrix } from "../../kernels/matrix.js";
import { productOnSubcarriers } from "../../kernels/subcarriers.js";
import { estimateChannels } from "../channel-estimate.js";
import type { Plan } from "./plan.js";
import { delayed, turned } from "./ramp.js";
import type { Sender } from "./senders.js";

/** Puts all of a sender's ramps on a grid, or with a sign of −1 takes them off. */
function along({ layout }: Plan, grid: ComplexMatrix, sender: Sender, sign: number): ComplexMatrix {
  const { subcarriers: width } = layout;
  const ones = ComplexMatrix.zeros(1, width);
  ones.real().fill(1);
  const slope = delayed(layout, ones, sign * sender.delay);
  const rows = Array.from({ length: grid.rows }, (_, row) => productOnSubcarriers(slope, grid.band(row), width));
  return turned(layout, stacked(rows), sender, sign);
}

/** One sender's tiles. Each has a covariance of its own, and channels fitted to its own part of the pilots. */
export function tilesOf(plan: Plan, grid: ComplexMatrix, own: Sender, others: readonly Sender[]): Tile[] {
  const { link, pilotTiles, dataTiles } = plan;
  const view = along(plan, grid, own, -1);
  const sent = stacked([own, ...others].map((sender) => along(plan, link.pilots[sender.pilot], sender, 1)));
  const [pilots, heard] = [pilotTiles.split(along(plan, sent, own, -1)), pilotTiles.split(view)];
  return dataTiles.split(view.slice(link.pilotSymbols)).map((snapshots, tile) => {
    const pilotSymbols = pilots[tile].columns;
    const { channels, ...model } = estimateChannels(heard[tile], pilots[tile], pilotSymbols);
    const covariance = gram(snapshots.parts, 1 / snapshots.columns);
    return {
      ...model,
      snapshots,
      channel: channels.slice(0, link.pilots[own.pilot].rows),
      pilotSymbols,
      covariance,
      firstCodeword: 0,
    };
  });
}
