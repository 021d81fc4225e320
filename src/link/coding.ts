import { KedgeError } from "../config/errors.js";
import { unpackBits } from "../fec/bits.js";
import type { Code } from "../fec/code.js";
import type { ComplexMatrix, Matrix } from "../kernels/matrix.js";
import { Permutation } from "../kernels/permutation.js";
import { type CrcBits, crc } from "./crc.js";
import { gold } from "./gold.js";
import { type Modulation, mapBits } from "./modulation.js";

const KEY_BITS = 16;

/** The permutation and the cover that make a code one user's own. */
export interface Signature {
  /** Place i carries codeword bit order[i]. */
  readonly order: readonly number[];
  /** One bit for each place of each codeword of a burst. */
  readonly cover: Uint8Array;
}

export function signatureOf(seed: number, length: number, codewords: number): Signature {
  const sequence = gold(seed, (KEY_BITS + codewords) * length);
  const keyAt = (index: number) =>
    sequence.subarray(KEY_BITS * index, KEY_BITS * (index + 1)).reduce((key, bit) => 2 * key + bit, 0);
  const keys = Array.from({ length }, (_, index) => keyAt(index));
  return { order: [...keys.keys()].sort((a, b) => keys[a] - keys[b]), cover: sequence.slice(KEY_BITS * length) };
}

/** How one user's payloads become the data symbols of a burst, and the way back. It knows nothing of the waveform. */
export class Coding {
  readonly code: Code;
  readonly crcBits: CrcBits;
  readonly modulation: Modulation;
  readonly signature: Signature;
  /** Symbol i goes to stream i mod streams. */
  readonly streams: number;
  /** In a burst. */
  readonly codewords: number;
  /** In a codeword. */
  readonly payloadBytes: number;
  /** Where each codeword bit is sent. */
  readonly places: readonly number[];
  private readonly unscramblers: Permutation[] = [];

  constructor(code: Code, crcBits: CrcBits, modulation: Modulation, signature: Signature, streams = 1) {
    this.code = code;
    this.crcBits = crcBits;
    this.modulation = modulation;
    this.signature = signature;
    this.streams = streams;
    this.codewords = signature.cover.length / code.length;
    this.payloadBytes = Math.floor((code.dimension - crcBits) / 8);
    const places = new Array<number>(code.length);
    for (const [place, bit] of signature.order.entries()) places[bit] = place;
    this.places = places;
  }

  /** The symbols that each stream sends in a burst, after its pilot. */
  get symbolTimes(): number {
    return this.signature.cover.length / (this.modulation.bitsPerSymbol * this.streams);
  }

  /** The payload, its CRC and zeros, encoded. */
  encode(payload: Uint8Array): Uint8Array {
    const { payloadBytes, crcBits } = this;
    if (payload.length !== payloadBytes) {
      throw new KedgeError(`A payload must have ${payloadBytes} bytes, not ${payload.length}.`);
    }
    const message = Buffer.alloc(payloadBytes + crcBits / 8);
    message.set(payload);
    message.writeUIntBE(crc(crcBits, payload), payloadBytes, crcBits / 8);
    return this.code.encode(unpackBits(message, this.code.dimension));
  }

  /** A burst's bits as they are sent: encoded, interleaved and covered. */
  sentBits(payloads: readonly Uint8Array[]): Uint8Array {
    if (payloads.length !== this.codewords) {
      throw new KedgeError(`A burst needs ${this.codewords} payloads, not ${payloads.length}.`);
    }
    const { order, cover } = this.signature;
    const bits = cover.slice();
    for (const [index, payload] of payloads.entries()) {
      const codeword = this.encode(payload);
      for (let place = 0; place < order.length; place++) bits[index * order.length + place] ^= codeword[order[place]];
    }
    return bits;
  }

  symbols(payloads: readonly Uint8Array[]): ComplexMatrix {
    return mapBits(this.sentBits(payloads), this.modulation);
  }

  /** +1, or −1 where the cover flips the bit at this place of this codeword. */
  coverSign(codeword: number, place: number): number {
    return 1 - 2 * this.signature.cover[codeword * this.code.length + place];
  }

  /** One codeword's LLRs, uncovered and in the code's order, from the whole burst's in sent order. */
  unscramble(llrs: Matrix, codeword: number): Matrix {
    return this.unscrambleOne(llrs.slice(codeword * this.code.length, this.code.length), codeword);
  }

  /** The same from that codeword's LLRs alone. */
  unscrambleOne(llrs: Matrix, codeword: number): Matrix {
    const { places } = this;
    this.unscramblers[codeword] ??= new Permutation(
      places,
      places.map((place) => this.coverSign(codeword, place)),
    );
    return this.unscramblers[codeword].apply(llrs);
  }

  /** Whether a decoded message's CRC holds and its padding is zero. */
  verifies(message: Uint8Array): boolean {
    const checked = this.payloadBytes + this.crcBits / 8;
    return crc(this.crcBits, message, checked) === 0 && !message[checked];
  }
}
