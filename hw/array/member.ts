import { FractionalFilter } from "../../src/dsp/fractional-filter.js";
import { windowedSinc } from "../../src/dsp/pulse.js";
import { SampleBuffer } from "../../src/dsp/sample-buffer.js";
import { chunkOf } from "../../src/dsp/stream.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { withScratch } from "../../src/kernels/memory.js";
import type { Piece } from "../live.js";

/** Sixteen taps under this Kaiser window delay a signal that fills up to 3/4 of the band. */
const REACH = 8;
const SHAPE = 5.5;
/** The samples that the filter reads past its reach, in whole vectors, and gives no weight. */
const OVERREAD = 8;
/** Offsets are rounded to this many steps in a sample, so that one that is all but whole needs no filter. */
const STEPS = 16;

const interpolator = new FractionalFilter((offset) => windowedSinc(offset, REACH, SHAPE), REACH, 1);

export interface TimedPiece extends Piece {
  /** When position 0 was read, in the computer's milliseconds. */
  readonly epoch: number;
  /** The radio's own time of position 0 in nanoseconds, if its timestamps are trusted. */
  readonly origin: bigint | undefined;
}

/** One radio of an array. The array's sample n is its sample n + offset. */
export class Member {
  readonly name: string;
  /** Set when the radio has lost samples. Whoever acts on that clears it. */
  slipped = false;
  /** The newest piece. There is one after the first `fill`. */
  latest!: TimedPiece;
  private readonly pieces: AsyncIterator<TimedPiece>;
  private readonly buffer = new SampleBuffer();
  private steps = 0;

  constructor(name: string, pieces: AsyncIterator<TimedPiece>) {
    this.name = name;
    this.pieces = pieces;
  }

  get offset(): number {
    return this.steps / STEPS;
  }

  set offset(offset: number) {
    this.steps = Math.round(offset * STEPS);
  }

  /** The first of the array's samples that it can still give. */
  get first(): number {
    return this.buffer.start - Math.floor(this.offset) + this.reach;
  }

  /** Reads until it has the array's samples from `from` on, or from after a gap. False if the radio has ended. */
  async fill(from: number, count: number): Promise<boolean> {
    const { buffer } = this;
    const first = from + Math.floor(this.offset) - this.reach;
    buffer.retainFrom(first);
    while (buffer.idle || buffer.end < first + count + 2 * this.reach) {
      const { done, value: piece } = await this.pieces.next();
      if (done) return false;
      if (piece.position !== buffer.end) buffer.clear();
      buffer.append(chunkOf(piece.samples, piece.position, 0));
      buffer.retainFrom(first);
      this.latest = piece;
      this.slipped ||= piece.slipped;
    }
    return true;
  }

  take(from: number, count: number): ComplexMatrix {
    const whole = Math.floor(this.offset);
    if (this.reach === 0) return this.buffer.window(from + whole, count);
    const window = this.buffer.window(from + whole - REACH, count + 2 * REACH + OVERREAD);
    return interpolator.read(window, REACH + this.offset - whole, count);
  }

  private get reach(): number {
    return this.steps % STEPS === 0 ? 0 : REACH;
  }
}

/** Has every member read the same `count` samples, the first such from `from` on. Gives where, unless one has ended. */
export async function gather(members: readonly Member[], from: number, count: number): Promise<number | undefined> {
  for (let position = from; ; ) {
    for (const member of members) if (!(await member.fill(position, count))) return undefined;
    const first = Math.max(...members.map((member) => member.first));
    if (first <= position) return position;
    position = first;
  }
}

/** What has been gathered, with the members' rows one below the other. */
export function joinMembers(members: readonly Member[], position: number, count: number): Piece {
  const rows = members.reduce((sum, { latest }) => sum + latest.samples.rows, 0);
  const samples = ComplexMatrix.lasting(rows, count);
  let row = 0;
  for (const member of members) {
    withScratch(() => samples.band(row, member.latest.samples.rows).copyFrom(member.take(position, count)));
    row += member.latest.samples.rows;
  }
  return { position, samples, arrival: Math.max(...members.map(({ latest }) => latest.arrival)), slipped: false };
}
