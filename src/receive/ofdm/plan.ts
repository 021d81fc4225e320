import type { Link } from "../../link/link.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import { Smoother } from "./smoother.js";
import { TileOrder } from "./tiles.js";

/** Narrow tiles have this share of the link's width. */
const NARROW = 0.4;

/** The same tiles of the pilot and of the data. */
export interface Tiling {
  readonly pilotTiles: TileOrder;
  readonly dataTiles: TileOrder;
}

/** What the receiver works out once for an OFDM link. */
export interface Plan extends Tiling {
  readonly link: Link;
  readonly layout: OfdmLayout;
  readonly smoother: Smoother;
  /** The tiles of one value for each subcarrier. */
  readonly bandTiles: TileOrder;
  /** For a channel that changes too fast over frequency for the link's own tiles. */
  readonly narrow: Tiling;
}

export function planOf(link: Link, layout: OfdmLayout): Plan {
  const { subcarriers, tileWidth } = layout;
  const tiling = (width: number) => ({
    pilotTiles: new TileOrder(subcarriers, width, link.pilotSymbols),
    dataTiles: new TileOrder(subcarriers, width, link.dataSymbols),
  });
  return {
    link,
    layout,
    smoother: new Smoother(layout),
    ...tiling(tileWidth),
    bandTiles: new TileOrder(subcarriers, tileWidth, subcarriers),
    narrow: tiling(Math.ceil(NARROW * tileWidth)),
  };
}
