import { PULSE_SPAN } from "../dsp/pulse.js";
import { type Chunk, chunkOf } from "../dsp/stream.js";
import { pulseFilter } from "../dsp/stream-filter.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import type { Link, User } from "./link.js";

/** One user's burst: a row for each stream, holding its pilot and then its share of the data. */
export function burstSymbols(link: Link, user: User, payloads: readonly Uint8Array[]): ComplexMatrix {
  const { streams } = user;
  const data = user.coding.symbols(payloads);
  const burst = ComplexMatrix.zeros(streams, link.burstSymbols);
  burst.slice(0, link.pilotSymbols).copyFrom(link.pilots[user.pilot]);
  for (let i = 0; i < data.columns; i++) {
    burst.set(i % streams, link.pilotSymbols + Math.floor(i / streams), data.re(0, i), data.im(0, i));
  }
  return burst;
}

/** Turns payloads into samples for users that send together: one row for each stream of each user. */
export class Transmitter {
  private readonly link: Link;
  private readonly users: readonly User[];
  private readonly sampleRate: number;
  private readonly rows: number;
  private readonly pulse;
  private symbolsSent = 0;

  constructor(link: Link, users: readonly User[], sampleRate: number) {
    this.link = link;
    this.users = users;
    this.sampleRate = sampleRate;
    this.rows = users.reduce((sum, user) => sum + user.streams, 0);
    this.pulse = pulseFilter(link.waveform.samplesPerSymbol, link.waveform.rolloff, 1);
  }

  /**
   * Sends `gap` symbols of silence and then a burst. The first gap is long enough for the start of the pulse.
   * @param payloads For each user, one for each codeword. A user with none stays silent.
   */
  send(payloads: readonly (readonly Uint8Array[])[], gap: number): Chunk[] {
    const silence = this.symbolsSent === 0 ? Math.max(gap, PULSE_SPAN) : gap;
    const symbols = ComplexMatrix.zeros(this.rows, silence + this.link.burstDuration);
    let row = 0;
    for (const [index, user] of this.users.entries()) {
      const own = symbols.band(row, user.streams).slice(silence);
      if (payloads[index].length > 0) own.copyFrom(this.burstOf(user, payloads[index]));
      row += user.streams;
    }
    return this.shape(symbols);
  }

  /** Ends with `gap` symbols of silence, or enough for the end of the pulse. */
  finish(gap: number): Chunk[] {
    return [...this.shape(ComplexMatrix.zeros(this.rows, Math.max(gap, PULSE_SPAN))), ...this.pulse.flush()];
  }

  private burstOf(user: User, payloads: readonly Uint8Array[]): ComplexMatrix {
    const symbols = burstSymbols(this.link, user, payloads);
    return this.link.ofdm?.modulate(symbols) ?? symbols;
  }

  private shape({ parts, columns }: ComplexMatrix): Chunk[] {
    const { samplesPerSymbol } = this.link.waveform;
    const impulses = ComplexMatrix.zeros(this.rows, columns * samplesPerSymbol);
    for (let row = 0; row < parts.rows; row++) {
      for (let t = 0; t < columns; t++) impulses.parts.set(row, t * samplesPerSymbol, parts.get(row, t));
    }
    const start = this.symbolsSent * samplesPerSymbol;
    this.symbolsSent += columns;
    return this.pulse.push(chunkOf(impulses, start, this.sampleRate));
  }
}
