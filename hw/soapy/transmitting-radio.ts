import type { ComplexMatrix } from "../../src/kernels/matrix.js";
import { RadioGroup } from "./radio-group.js";
import type { DeviceSettings } from "./settings.js";

/** The radio's thread is kept this many seconds ahead, so that a pause of the main thread isn't heard on the air. */
const AHEAD = 0.25;
/** Drivers multiply by 2ⁿ and convert to an integer, in which exactly 1 can wrap round to −1. */
const FULL_SCALE = 127 / 128;

const isWithinScale = (value: number) => Math.abs(value) <= FULL_SCALE;
const limit = (value: number) => Math.max(-FULL_SCALE, Math.min(FULL_SCALE, value)) || 0;

/** A radio that transmits, on a thread of its own. */
export class TransmittingRadio extends RadioGroup {
  /** The samples that were beyond full scale or NaN, and the times that the radio ran dry. */
  clipped = 0;
  underflows = 0;
  private readonly queue: { count: number; taken: Promise<void> }[] = [];
  private queued = 0;

  static async open(settings: DeviceSettings): Promise<TransmittingRadio> {
    return new TransmittingRadio("transmit", [settings.device], settings).connect(settings);
  }

  /** Queues samples at the radio's own rate, a row for each channel. Resolves when there is room for more. */
  async send(samples: ComplexMatrix): Promise<void> {
    const buffers = Array.from({ length: samples.rows }, (_, row) => this.interleave(samples.band(row)));
    const taken = this.threads[0].call("send", buffers).then((underflows) => {
      this.underflows += underflows;
    });
    // Its failure is thrown when its turn comes.
    taken.catch(() => {});
    this.queue.push({ count: samples.columns, taken });
    this.queued += samples.columns;
    await this.shortenTo(AHEAD * this.tuning.rate);
  }

  /** Resolves when all has been sent. */
  async finish(): Promise<void> {
    await this.shortenTo(0);
    const underflows = await this.threads[0].call("finish");
    this.underflows += underflows;
  }

  private async shortenTo(most: number): Promise<void> {
    while (this.queued > most) {
      const [{ count, taken }] = this.queue.splice(0, 1);
      this.queued -= count;
      await taken;
    }
  }

  private interleave(row: ComplexMatrix): Float32Array {
    const [real, imaginary] = [row.real(), row.imaginary()];
    const buffer = new Float32Array(2 * real.length);
    for (let t = 0; t < real.length; t++) {
      if (!isWithinScale(real[t]) || !isWithinScale(imaginary[t])) this.clipped++;
      buffer[2 * t] = limit(real[t]);
      buffer[2 * t + 1] = limit(imaginary[t]);
    }
    return buffer;
  }
}
