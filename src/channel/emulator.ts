import { isDeepStrictEqual } from "node:util";
import { KedgeError } from "../config/errors.js";
import { SettingError } from "../config/settings.js";
import { SampleBuffer } from "../dsp/sample-buffer.js";
import { type Chunk, chunkOf, type Gap, type SampleEvent, type StreamStage } from "../dsp/stream.js";
import { ComplexMatrix } from "../kernels/matrix.js";
import { FrontEnd } from "./front-end.js";
import { Overflows } from "./overflows.js";
import { type ChannelSettings, PLAIN_USER } from "./settings.js";
import { LOOKAHEAD, UserPath } from "./user-path.js";

/** A fading multi-user channel and an imperfect radio: transmitters' samples in, antennas' samples out. */
export class Emulator implements StreamStage<SampleEvent> {
  private readonly buffer = new SampleBuffer();
  private settings: ChannelSettings;
  private readonly frontEnd: FrontEnd;
  private readonly overflows: Overflows;
  private paths: UserPath[] = [];
  private next = 0;

  constructor(settings: ChannelSettings, onOverflow: (gap: Gap) => void) {
    this.settings = settings;
    this.frontEnd = new FrontEnd(settings);
    this.overflows = new Overflows(settings, onOverflow);
  }

  push(chunk: Chunk): SampleEvent[] {
    if (this.paths.length === 0) this.paths = this.pathsFor(chunk.samples.rows, chunk.sampleRate);
    if (this.buffer.idle) this.next = chunk.start;
    this.buffer.append(chunk);
    const events = this.emit(this.buffer.end - LOOKAHEAD);
    this.buffer.retainFrom(this.next - this.history);
    return events;
  }

  flush(): SampleEvent[] {
    const events = this.emit(this.buffer.end);
    this.buffer.clear();
    return [...events, ...this.overflows.flush()];
  }

  /** Takes new settings for the front end, and new powers for the users. */
  change(settings: ChannelSettings): void {
    const apartFromPowers = ({ users }: ChannelSettings) => users?.map((user) => ({ ...user, power: 1 }));
    if (!isDeepStrictEqual(apartFromPowers(settings), apartFromPowers(this.settings)))
      throw new SettingError(["users"], "Only the powers of the users listed at the start can change.");
    this.settings = settings;
    this.frontEnd.settings = settings;
    for (const [index, { power }] of settings.users?.entries() ?? []) this.paths[index]?.setPower(power);
  }

  /** A gap in the input, at its place in the output. */
  pass(gap: Gap): Gap {
    return { ...gap, start: this.overflows.indexOf(gap.start) };
  }

  private get history(): number {
    return LOOKAHEAD + Math.ceil(Math.max(...this.paths.map(({ settings }) => settings.delay)));
  }

  private pathsFor(channels: number, sampleRate: number): UserPath[] {
    const users = this.settings.users ?? Array.from({ length: channels }, () => PLAIN_USER);
    const streams = users.reduce((sum, user) => sum + user.streams, 0);
    if (streams !== channels) {
      throw new KedgeError(`The input has ${channels} channels, but the users' streams add up to ${streams}.`);
    }
    return users.map((user, index) => new UserPath(this.settings, user, index, sampleRate));
  }

  private emit(end: number): SampleEvent[] {
    const { next: start, history, buffer } = this;
    if (end <= start) return [];
    const input = buffer.window(start - history, history + end - start + LOOKAHEAD);
    const output = ComplexMatrix.zeros(this.settings.antennas, end - start);
    let row = 0;
    for (const path of this.paths) {
      path.addTo(output, input.band(row, path.settings.streams), history, start, buffer.sampleRate);
      row += path.settings.streams;
    }
    this.frontEnd.apply(output);
    this.next = end;
    return this.overflows.apply(chunkOf(output, start, buffer.sampleRate));
  }
}
