// A batch of frames, drawn from nothing but the setup and the batch's number.

import { DelayLine } from "../channel/delay-line.js";
import { Emulator } from "../channel/emulator.js";
import { fromDecibels } from "../dsp/decibels.js";
import { Random } from "../dsp/random.js";
import type { Chunk } from "../dsp/stream.js";
import { addScaled, product } from "../kernels/complex-algebra.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { Transmitter } from "../link/transmitter.js";
import { complexNoise, type IdealFrame, randomPayloads, sentSymbols } from "./ideal-burst.js";
import type { Frame } from "./known-channel.js";
import { throughSubcarriers } from "./ofdm-limit.js";
import type { Stage } from "./stage.js";

/** Stored results name their frames by batch, so this must never change. */
export const BATCH_FRAMES = 25;
/** The silence before each burst in a stream of samples, in symbols. */
const GAP = 64;

export class Frames {
  /** For each frame and each user that sends, one for each codeword. */
  readonly payloads: IdealFrame["payloads"][];
  private readonly stage: Stage;
  private readonly seed: number;
  private readonly noise: Random;
  private readonly lines: DelayLine[];

  /** @param payloads Those of another station that hears the same frames. */
  constructor(stage: Stage, batch: number, payloads?: Frames["payloads"]) {
    const random = new Random(stage.setup.seed, batch);
    this.stage = stage;
    this.seed = random.word() >>> 0;
    this.noise = new Random(random.word());
    this.payloads = payloads ?? Array.from({ length: BATCH_FRAMES }, () => randomPayloads(stage.sending, random));
    // These are seeded as the emulator's are, so a frame fades alike as symbols and as samples.
    const channel = { ...stage.channel, seed: this.seed };
    this.lines = channel.users.flatMap((path, user) =>
      Array.from({ length: path.streams }, (_, row) => new DelayLine(channel, path, user, row, stage.setup.rate)),
    );
  }

  /** A frame as symbols, through a perfect radio. Frames must be asked for in order. */
  symbols(frame: number): Frame {
    const { sending, setup } = this.stage;
    const payloads = this.payloads[frame];
    const sent = sentSymbols(sending, payloads);
    const noiseVariance = fromDecibels(-setup.channel.snr);
    if (sending.ofdm)
      return { ...throughSubcarriers(sending.ofdm, this.lines, sent, noiseVariance, this.noise), payloads };
    const channels = this.drawChannels();
    const noise = complexNoise(this.noise, channels.rows, sent.columns, noiseVariance);
    const received = addScaled(product(channels, sent), noise, 1);
    if (!setup.knownChannel) return { received, channels, noiseVariance, payloads };

    const { redraw, error } = setup.knownChannel;
    const later = Array.from({ length: redraw === "symbol" ? sending.dataSymbols - 1 : 0 }, () => this.drawChannels());
    for (const [index, own] of later.entries()) {
      const time = sending.pilotSymbols + 1 + index;
      received.slice(time, 1).copyFrom(addScaled(product(own, sent.slice(time, 1)), noise.slice(time, 1), 1));
    }
    const blurred = (own: ComplexMatrix) =>
      addScaled(own, complexNoise(this.noise, own.rows, own.columns, error * noiseVariance), 1);
    const told = [channels, ...later].map((own) => (error > 0 ? blurred(own) : own));
    return { received, channels, noiseVariance, payloads, told };
  }

  /** Antennas × the streams of all users. */
  private drawChannels(): ComplexMatrix {
    const channels = ComplexMatrix.blank(this.stage.channel.antennas, this.lines.length);
    for (const [column, { taps }] of this.lines.entries()) {
      const [fading] = taps;
      fading.redraw();
      for (let row = 0; row < channels.rows; row++) channels.set(row, column, fading.re[row], fading.im[row]);
    }
    return channels;
  }

  /** All the frames as one stream, through the transmitter and the emulator. */
  *samples(): Generator<Chunk> {
    const { sending, channel, setup } = this.stage;
    const transmitter = new Transmitter(sending, sending.users, setup.rate);
    const emulator = new Emulator({ ...channel, seed: this.seed }, () => {});
    for (let frame = 0; frame <= BATCH_FRAMES; frame++) {
      const chunks = frame < BATCH_FRAMES ? transmitter.send(this.payloads[frame], GAP) : transmitter.finish(this.tail);
      for (const chunk of chunks) yield* emulator.push(chunk).filter((event) => event.kind === "chunk");
    }
    yield* emulator.flush().filter((event) => event.kind === "chunk");
  }

  /** The frame in which a user's burst starts nearest to this sample of the stream. */
  frameAt(sample: number, user: number): number {
    const { sending, channel } = this.stage;
    const symbol = (sample - channel.users[user].delay) / sending.waveform.samplesPerSymbol;
    return Math.round((symbol - GAP) / (GAP + sending.burstDuration));
  }

  /** Symbols of silence at the end, enough for the latest user to arrive. */
  private get tail(): number {
    const { sending, channel } = this.stage;
    return GAP + Math.ceil(Math.max(...channel.users.map(({ delay }) => delay)) / sending.waveform.samplesPerSymbol);
  }
}
