import { Random } from "../dsp/random.js";
import { type Chunk, chunkOf, type Gap, type SampleEvent } from "../dsp/stream.js";
import type { ChannelSettings } from "./settings.js";

/** Drops runs of samples at random, as a radio does when its buffer overflows, and puts a gap in their place. */
export class Overflows {
  private readonly settings: ChannelSettings;
  private readonly random: Random;
  private readonly onOverflow: (gap: Gap) => void;
  private untilNext: number;
  private toDrop = 0;
  private dropped = 0;
  /** The overflow under way. */
  private gap: Gap | undefined;

  constructor(settings: ChannelSettings, onOverflow: (gap: Gap) => void) {
    this.onOverflow = onOverflow;
    this.settings = settings;
    this.random = new Random(settings.seed);
    this.untilNext = this.drawInterval();
  }

  /** The index that a sample keeps, once those dropped so far are left out. */
  indexOf(sample: number): number {
    return sample - this.dropped;
  }

  apply({ samples, start, sampleRate }: Chunk): SampleEvent[] {
    const events: SampleEvent[] = [];
    for (let first = 0; first < samples.columns; ) {
      if (this.untilNext === 0) {
        this.toDrop = this.settings.dropLength;
        this.untilNext = this.drawInterval();
      }
      const count = Math.min(samples.columns - first, this.toDrop || this.untilNext);
      if (this.toDrop > 0) {
        this.toDrop -= count;
        this.gap = { kind: "gap", start: this.indexOf(start + first), lost: (this.gap?.lost ?? 0) + count };
        this.dropped += count;
        if (this.toDrop === 0) events.push(...this.flush());
      } else {
        this.untilNext -= count;
        events.push(chunkOf(samples.slice(first, count), this.indexOf(start + first), sampleRate));
      }
      first += count;
    }
    return events;
  }

  /** An overflow that the end of the samples cuts short has lost only those that there were. */
  flush(): Gap[] {
    const { gap } = this;
    this.gap = undefined;
    if (gap) this.onOverflow(gap);
    return gap ? [gap] : [];
  }

  private drawInterval(): number {
    return Math.ceil(-(this.settings.dropInterval ?? Infinity) * Math.log(this.random.uniform()));
  }
}
