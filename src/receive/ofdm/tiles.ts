import { ComplexMatrix } from "../../kernels/matrix.js";
import { Permutation } from "../../kernels/permutation.js";

/** Some cells of a grid, sorted by tile. A tile is a band of subcarriers, for as long as the burst lasts. */
export class TileOrder {
  readonly count: number;
  /** For each cell in sent order, its tile, and its place in tile order. */
  readonly tileOf: readonly number[];
  readonly places: readonly number[];
  private readonly starts: number[] = [0];
  private readonly toTiles: Permutation;
  private readonly toSent: Permutation;

  /** Where the width doesn't divide the subcarriers, the tiles share the rest. */
  constructor(subcarriers: number, tileWidth: number, cells: number) {
    this.count = Math.floor(subcarriers / tileWidth);
    this.tileOf = Array.from({ length: cells }, (_, cell) =>
      Math.floor(((cell % subcarriers) * this.count) / subcarriers),
    );
    const order = [...this.tileOf.keys()].sort((a, b) => this.tileOf[a] - this.tileOf[b]);
    const places = new Array<number>(cells);
    for (const [place, cell] of order.entries()) {
      places[cell] = place;
      this.starts[this.tileOf[cell] + 1] = place + 1;
    }
    const ones = new Float32Array(cells).fill(1);
    this.places = places;
    this.toTiles = new Permutation(order, ones);
    this.toSent = new Permutation(places, ones);
  }

  /** Each tile's cells, from cells in sent order. */
  split(cells: ComplexMatrix): ComplexMatrix[] {
    const sorted = this.reorder(this.toTiles, cells);
    return this.starts.slice(1).map((end, tile) => sorted.slice(this.starts[tile], end - this.starts[tile]));
  }

  join(tiles: readonly ComplexMatrix[]): ComplexMatrix {
    const sorted = ComplexMatrix.blank(tiles[0].rows, this.places.length);
    for (const [tile, cells] of tiles.entries()) sorted.slice(this.starts[tile], cells.columns).copyFrom(cells);
    return this.reorder(this.toSent, sorted);
  }

  private reorder(permutation: Permutation, { parts, rows }: ComplexMatrix): ComplexMatrix {
    const out = ComplexMatrix.blank(rows, this.places.length);
    for (let row = 0; row < parts.rows; row++) permutation.apply(parts.band(row, 1), out.parts.band(row, 1));
    return out;
  }
}
