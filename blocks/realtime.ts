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
  }),
  create:
    ({ speed, buffer }, context) =>
    (input) =>
      new Observable<SampleEvent>((output) => {
        const pacer = new Pacer(1000 * buffer, (gap) => countGap(context, gap));
        const { clock, stopping } = context;

        async function play(pieces: Timed[]): Promise<void> {
          for (const piece of pieces) {
            while (piece.due > performance.now() && !stopping.aborted)
              await sleep(Math.min(piece.due - performance.now(), 100));
            clock.speed = speed;
            clock.arrival = Math.min(piece.due, performance.now());
            for (const event of pacer.take(piece, performance.now())) output.next(event);
          }
        }

        const writer = {
          write: (event: SampleEvent) => play(pacer.schedule(event, performance.now(), speed)),
          close: () => pacer.flush().map((gap) => output.next(gap)),
        };
        return drain(input, () => writer, context).subscribe(output);
      }),
});
