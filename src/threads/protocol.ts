// What passes between the main thread and a burst worker. Samples go through shared memory; the rest is small.
import { Packr } from "msgpackr";
import { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import type { LinkDescription } from "../link/schema.js";
import type { Codeword } from "../receive/codeword.js";
import type { Burst } from "../receive/frame-sync.js";
import type { BurstSettings } from "../receive/settings.js";

export interface WorkerSetup {
  readonly link: LinkDescription;
  readonly files: Map<string, Uint8Array>;
  readonly settings: BurstSettings;
}

/** Bursts that are decoded together. */
export interface Batch {
  readonly bursts: readonly Burst[];
  readonly hurried: boolean;
}

export interface Request {
  readonly memory: SharedArrayBuffer;
  readonly hurried: boolean;
  readonly bursts: (Omit<Burst, "samples"> & {
    readonly place?: [rows: number, columns: number, stride: number, offset: number];
  })[];
}

export interface Reply {
  /** For each burst of the batch. */
  readonly codewords: Codeword[][];
  readonly busyMs: number;
}

/** Many small typed arrays are slow to clone between threads, so a reply travels as one packed buffer. */
export const replies = new Packr({ moreTypes: true });

/** The bytes of shared memory that a batch takes. */
export function bytesOf(bursts: readonly Burst[]): number {
  return bursts.reduce((sum, { samples }) => sum + 4 * (samples?.parts.span ?? 0), 0);
}

export function toRequest({ bursts, hurried }: Batch, memory: SharedArrayBuffer): Request {
  const floats = new Float32Array(memory);
  let next = 0;
  function store({ samples, ...rest }: Burst): Request["bursts"][number] {
    if (!samples) return rest;
    const { rows, columns, stride, data, offset, span } = samples.parts;
    floats.set(data.subarray(offset, offset + span), next);
    next += span;
    return { ...rest, place: [rows, columns, stride, next - span] };
  }
  return { memory, hurried, bursts: bursts.map(store) };
}

export function fromRequest({ bursts, hurried, memory }: Request): Batch {
  const floats = new Float32Array(memory);
  const load = ({ place, ...rest }: Request["bursts"][number]): Burst => ({
    ...rest,
    samples: place && new ComplexMatrix(new Matrix(place[0], place[1], place[2], floats, place[3])),
  });
  return { hurried, bursts: bursts.map(load) };
}
