import { setTimeout as sleep } from "node:timers/promises";
import { Observable } from "rxjs";
import { z } from "zod";
import { setting } from "../src/config/settings.js";
import { Pacer, type Timed } from "../src/dsp/pacer.js";
import type { SampleEvent } from "../src/dsp/stream.js";
import { defineOperator } from "../src/graph/block.js";
import { drain } from "../src/graph/endpoints.js";
import { ports } from "../src/graph/ports.js";
import { countGap } from "./losses.js";

/** A stop or a change is noticed within this time. */
const LONGEST_SLEEP_MS = 50;
/**
 * Unlike a radio's, samples that overflow here must still be read or made. A source too slow to catch up within this
 * time would lose them all for ever, so the clock starts anew.
 */
const LONGEST_OVERFLOW_MS = 500;

export const speedSetting = setting(
  z.number().gt(0).default(1),
  "How many times as fast as its sample rate a paced stream runs",
);

export const realtime = defineOperator({
  name: "realtime",
  description:
    "Paces a recording or the emulator by the clock. Like a radio, it loses samples that aren't taken in time",
  input: ports.samples,
  output: ports.samples,
  settings: z.strictObject({
    speed: speedSetting,
    buffer: setting(z.number().gt(0).default(0.5), "How long samples can wait before they overflow", "seconds"),
    lossless: setting(
      z.boolean().default(false),
      "Fall behind the clock instead, so that nothing is ever lost or hurried",
    ),
    paused: setting(z.boolean().default(false), "Hold the stream, until this is changed"),
  }),
  live: ["speed", "paused"],
  create:
    ({ buffer, lossless }, context, live) =>
    (input) =>
      new Observable<SampleEvent>((output) => {
        const pacer = new Pacer(lossless ? Infinity : 1000 * buffer, (gap) => countGap(context, gap));
        const { clock, stopping } = context;
        let timedBy = live.current;
        let overflowingSince: number | undefined;

        function pass(piece: Timed, speed: number): void {
          const now = performance.now();
          clock.speed = speed;
          if (!lossless) clock.arrival = Math.min(piece.due, now);
          const taken = pacer.take(piece, now);
          overflowingSince = taken.length > 0 ? undefined : (overflowingSince ?? now);
          for (const event of taken) output.next(event);
        }

        function cannotCatchUp(lateMs: number): boolean {
          if (lossless) return lateMs > 1000 * buffer;
          return performance.now() > (overflowingSince ?? Infinity) + LONGEST_OVERFLOW_MS;
        }

        async function play(event: SampleEvent): Promise<void> {
          let pieces = pacer.schedule(event, performance.now(), timedBy.speed);
          for (let next = 0; next < pieces.length; ) {
            const { paused, speed } = live.current;
            const piece = pieces[next];
            const early = piece.due - performance.now();
            if (paused && !stopping.aborted) await sleep(LONGEST_SLEEP_MS);
            else if (timedBy !== live.current || cannotCatchUp(-early)) {
              overflowingSince = undefined;
              [pieces, next, timedBy] = [pacer.restart(pieces.slice(next), performance.now(), speed), 0, live.current];
            } else if (early > 0 && !stopping.aborted) await sleep(Math.min(early, LONGEST_SLEEP_MS));
            else {
              pass(piece, speed);
              next++;
            }
          }
        }

        const writer = { write: play, close: () => pacer.flush().map((gap) => output.next(gap)) };
        return drain(input, () => writer, context).subscribe(output);
      }),
});
