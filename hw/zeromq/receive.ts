import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { CF32_BYTES, fromCf32 } from "../cf32.js";
import { eagerly, type Piece } from "../live.js";
import { attach, type Endpoint } from "./endpoint.js";
import { readMessage } from "./message.js";
import { Numbering } from "./numbering.js";

/** Milliseconds of silence at the start after which the user is told. */
const SILENCE_MS = 3000;

export interface ReceiveOptions extends Endpoint {
  readonly pattern: "pull" | "sub";
  readonly channels: number;
  readonly rate: number;
  readonly live: boolean;
  /** In seconds, as is `idle`. */
  readonly buffer: number;
  readonly idle?: number | undefined;
}

/** The samples that a GNU Radio ZeroMQ sink sends, until `stopping` aborts or the sender has been idle. */
export async function* receivePieces(
  options: ReceiveOptions,
  stopping: AbortSignal,
  onSilence: () => void,
): AsyncGenerator<Piece> {
  const { pattern, key, tags, channels, rate, idle } = options;
  const { Pull, Subscriber } = await import("zeromq");
  const socket = pattern === "pull" ? new Pull({ linger: 0 }) : new Subscriber({ linger: 0 });
  if (socket instanceof Subscriber) socket.subscribe(key);
  await attach(socket, options);
  const silence = setTimeout(onSilence, SILENCE_MS);
  const close = () => socket.close();

  async function* pieces(): AsyncGenerator<Piece> {
    const numbering = new Numbering(rate, channels);
    try {
      for await (const frames of socket) {
        const arrival = performance.now();
        clearTimeout(silence);
        if (idle !== undefined) socket.receiveTimeout = Math.ceil(1000 * idle);
        // A publisher with a key sends that first, as a frame of its own.
        const parts = pattern === "sub" && frames.length > 1 ? frames.slice(1) : frames;
        const message = readMessage(parts.length === 1 ? parts[0] : Buffer.concat(parts), tags, channels);
        const size = CF32_BYTES * channels;
        for (const { first, length, ...place } of numbering.stretches(message.header, message.samples.length / size)) {
          const bytes = message.samples.subarray(first * size, (first + length) * size);
          yield { ...place, arrival, samples: fromCf32(bytes, ComplexMatrix.lasting(channels, length)) };
        }
      }
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
    }
  }

  stopping.addEventListener("abort", close);
  try {
    if (!stopping.aborted) yield* options.live ? eagerly(pieces(), options.buffer * rate) : pieces();
  } finally {
    stopping.removeEventListener("abort", close);
    clearTimeout(silence);
    close();
  }
}
