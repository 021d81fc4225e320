import { Matrix } from "../../kernels/matrix.js";
import { padded } from "../../kernels/memory.js";
import { Permutation } from "../../kernels/permutation.js";
import type { Coding } from "../../link/coding.js";
import type { Anchor } from "../admm.js";
import { CodeAnchor } from "../code-anchor.js";
import type { Block } from "./detector.js";

const maps = new WeakMap<Coding, { join: Permutation; split: Permutation }>();

/** `joinStreams` and `splitStreams` for whole matrices. */
function mapsOf({ model, coding }: Block): { join: Permutation; split: Permutation } {
  const { size, times } = model;
  const [stride, joinedStride] = [padded(times), padded(times * coding.streams)];
  const [joined, split] = [new Int32Array(2 * joinedStride), new Int32Array(size * stride)];
  for (let entry = 0; entry < size; entry++) {
    for (let time = 0; time < times; time++) {
      const slot = (entry & 1) * joinedStride + time * coding.streams + (entry >> 1);
      joined[slot] = entry * stride + time;
      split[entry * stride + time] = slot;
    }
  }
  const ones = (length: number) => new Float32Array(length).fill(1);
  return { join: new Permutation(joined, ones(joined.length)), split: new Permutation(split, ones(split.length)) };
}

/** The code anchor for outputs that have a row for each axis of each stream. */
export class StreamAnchor implements Anchor {
  readonly copies: number;
  readonly wishes: Matrix;
  private readonly anchor: CodeAnchor;
  private readonly maps: { join: Permutation; split: Permutation };
  private readonly joined: Matrix;

  constructor(block: Block, kind: "code" | "box") {
    const { model, coding, firstCodeword } = block;
    this.anchor = new CodeAnchor(coding, firstCodeword, kind);
    this.copies = this.anchor.copies;
    this.wishes = Matrix.zeros(model.size, model.times);
    this.joined = Matrix.blank(2, model.times * coding.streams);
    this.maps = maps.get(coding) ?? mapsOf(block);
    maps.set(coding, this.maps);
  }

  step(outputs: Matrix): number {
    const distance = this.anchor.step(this.maps.join.apply(outputs, this.joined));
    this.maps.split.apply(this.anchor.wishes, this.wishes);
    return distance;
  }
}
