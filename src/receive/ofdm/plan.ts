import type { Link } from "../../link/link.js";
import type { OfdmLayout } from "../../link/ofdm.js";
import { Smoother } from "./smoother.js";
import { TileOrder } from "./tiles.js";

/** What the receiver works out once for an OFDM link. */
export interface Plan {
  readonly link: Link;
  readonly layout: OfdmLayout;
  readonly smoother: Smoother;
  /** The tiles of the pilot, of the data, and of one value for each subcarrier. */
  readonly pilotTiles: TileOrder;
  readonly dataTiles: TileOrder;
  readonly bandTiles: TileOrder;
}

export function planOf(link: Link, layout: OfdmLayout): Plan {
  return {
    link,
    layout,
    smoother: new Smoother(layout),
    pilotTiles: new TileOrder(layout, link.pilotSymbols),
    dataTiles: new TileOrder(layout, link.dataSymbols),
    bandTiles: new TileOrder(layout, layout.subcarriers),
  };
}
