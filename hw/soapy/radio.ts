import type { z } from "zod";
import { KedgeError } from "../../src/config/errors.js";
import { log as defaultLog, type Log } from "../../src/config/log.js";
import { parseSettings } from "../../src/config/settings.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import { alignBySignal } from "../array/by-signal.js";
import { alignByTimestamps } from "../array/by-timestamps.js";
import { Member, type TimedPiece } from "../array/member.js";
import { fromCf32 } from "../cf32.js";
import { Inbox, type Piece } from "../live.js";
import { RadioGroup } from "./radio-group.js";
import type { Run } from "./reader.js";
import { Ring } from "./ring.js";
import { type RadioSettings, radioSettings } from "./settings.js";
import type { RadioThread } from "./thread.js";

/** A receiving radio, or several as one array. Each is read on a thread of its own. */
export class Radio extends RadioGroup {
  private readonly settings: RadioSettings;
  private started = false;

  private constructor(settings: RadioSettings) {
    super("receive", settings.device, settings);
    this.settings = settings;
  }

  /** Opens the radios and sets them up. No samples flow until it is given to a `radio-source`, which also closes it. */
  static async open(settings: z.input<typeof radioSettings>): Promise<Radio> {
    const parsed = parseSettings(radioSettings, settings);
    return new Radio(parsed).connect(parsed);
  }

  /** @internal The samples of all channels, until the radio is closed or lost. It can be read once. */
  async *read(log: Log = defaultLog): AsyncGenerator<Piece> {
    if (this.started) throw new KedgeError("This radio has been read before. Open it again.");
    this.started = true;
    const { threads } = this;
    const { buffer, maxDelay, timeSource = "internal" } = this.settings;
    const hasPulse = !/^(internal|none|sw_ticks)$/i.test(timeSource);
    const { align = hasPulse ? "timestamps" : "signal" } = this.settings;
    if (threads.length > 1 && align === "timestamps" && hasPulse) {
      // Just after one pulse there is a whole second in which to tell every radio about the next.
      await threads[0].call("awaitPulse", false);
      await Promise.all(threads.map((thread) => thread.call("awaitPulse", true)));
    }
    const { rate } = this.tuning;
    const rings = this.tunings.map(({ gains }) => Ring.create(gains.length, rate, buffer));
    const feeds = threads.map((thread, index) => this.start(thread, rings[index], log));
    if (feeds.length === 1) return yield* feeds[0];
    const members = feeds.map((feed, index) => new Member(threads[index].device, feed));
    const options = { rate, run: rings[0].layout.run, maxDelay, log };
    yield* align === "timestamps" ? alignByTimestamps(members, options) : alignBySignal(members, options);
  }

  private start(thread: RadioThread, ring: Ring, log: Log): AsyncGenerator<TimedPiece> {
    const inbox = new Inbox<Run>();
    const said = new Set<string>();
    thread.onNews = (news) => {
      if ("run" in news) return inbox.put(news.run);
      if (news.level === "warn") said.clear();
      if (!said.has(news.text)) log[news.level](news.text);
      said.add(news.text);
    };
    thread.call("receive", ring.layout, this.settings.reconnect).then(
      () => inbox.end(),
      (error) => inbox.end(this.closed ? undefined : error),
    );
    return takeOut(inbox, ring);
  }
}

async function* takeOut(runs: AsyncIterable<Run>, ring: Ring): AsyncGenerator<TimedPiece> {
  for await (const { index, count, ...run } of runs) {
    const samples = ComplexMatrix.lasting(ring.layout.channels, count);
    for (const [row, floats] of ring.views(index, count).entries()) fromCf32(floats, samples.band(row));
    ring.release(count);
    yield { ...run, samples };
  }
}
