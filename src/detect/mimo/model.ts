import { combine } from "../../kernels/algebra.js";
import { Batch } from "../../kernels/batch.js";
import { realForm } from "../../kernels/complex-algebra.js";
import { ComplexMatrix, Matrix } from "../../kernels/matrix.js";

/**
 * y = Hx + n at each symbol time, in real form, where n is white and has unit variance on each antenna. So x costs
 * ‖y − Hx‖² = xᵀQx − 2bᵀx + ‖y‖² in nats. Row 2s of x is the real part of stream s, and row 2s + 1 its imaginary part.
 */
export class MimoModel {
  readonly received: Matrix;
  readonly channel: Batch;
  /** Q = HᵀH */
  readonly gram: Batch;
  /** b = Hᵀy */
  readonly matched: Matrix;

  private constructor(received: Matrix, channel: Batch, gram: Batch) {
    this.received = received;
    this.channel = channel;
    this.gram = gram;
    this.matched = channel.applyTransposed(received);
  }

  /** @param channels Antennas × streams: one for each snapshot, or one for them all. */
  static of(snapshots: ComplexMatrix, channels: readonly ComplexMatrix[]): MimoModel {
    const channel = Batch.from(channels.map(realForm));
    return new MimoModel(snapshots.parts, channel, channel.gram());
  }

  /** The entries of x. */
  get size(): number {
    return this.gram.rows;
  }

  get times(): number {
    return this.received.columns;
  }

  /** The mean of Q's diagonal: a stream's SNR if it were alone. */
  get strength(): number {
    const { gram, size } = this;
    const times = gram.shared ? 1 : this.times;
    let sum = 0;
    for (let i = 0; i < size; i++) for (let time = 0; time < times; time++) sum += gram.get(i, i, time);
    return Math.max(sum / (size * times), 1e-12);
  }

  slice(first: number, count: number): MimoModel {
    if (count === this.times) return this;
    const { received, channel, gram } = this;
    return new MimoModel(received.slice(first, count), channel.slice(first, count), gram.slice(first, count));
  }

  /** b − Qx: what the matched filters leave when x is cancelled. */
  leftBy(x: Matrix): Matrix {
    return combine(this.matched, 1, this.gram.apply(x), -1);
  }

  /** ‖y − Hx‖², over all times. */
  misfit(x: Matrix): number {
    const errors = combine(this.received, 1, this.channel.apply(x), -1);
    let sum = 0;
    for (let row = 0; row < errors.rows; row++) for (const error of errors.values(row)) sum += error * error;
    return sum;
  }
}

/** From a row for each stream to one row of symbols in sent order. */
export function joinStreams(x: Matrix): ComplexMatrix {
  const streams = x.rows / 2;
  const symbols = Matrix.blank(2, streams * x.columns);
  for (let row = 0; row < x.rows; row++) {
    for (let time = 0; time < x.columns; time++) symbols.set(row & 1, time * streams + (row >> 1), x.get(row, time));
  }
  return new ComplexMatrix(symbols);
}

/** The opposite of `joinStreams`. */
export function splitStreams({ parts, columns }: ComplexMatrix, streams: number): Matrix {
  const x = Matrix.blank(2 * streams, columns / streams);
  for (let row = 0; row < x.rows; row++) {
    for (let time = 0; time < x.columns; time++) x.set(row, time, parts.get(row & 1, time * streams + (row >> 1)));
  }
  return x;
}
