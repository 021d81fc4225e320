// Who is on the air, from the pilots alone. A shared pilot gives the track of a mix.
import { addScaled, energy, times } from "../../kernels/complex-algebra.js";
import type { ComplexMatrix } from "../../kernels/matrix.js";
import { withScratch } from "../../kernels/memory.js";
import { productOnSubcarriers } from "../../kernels/subcarriers.js";
import type { Plan } from "./plan.js";
import { turnBetween, turned } from "./ramp.js";
import type { Sender, Track } from "./senders.js";
import type { Smoothed } from "./smoother.js";

/** Pilots are fitted in turn for up to this many rounds, while each round leaves under this share of what was left. */
const MOST_ROUNDS = 6;
const PROGRESS = 0.8;

/** One pilot in some pilot cells. Each of its streams has the cells as they are without the others, as far as is known. */
class PilotFit {
  private readonly plan: Plan;
  private readonly pilot: number;
  private readonly cells: readonly ComplexMatrix[];
  private readonly sent: ComplexMatrix;
  /** Each stream's channel in the first run. */
  private readonly firsts: readonly Smoothed[];

  constructor(plan: Plan, pilot: number, cellsOf: (stream: number) => ComplexMatrix) {
    this.plan = plan;
    this.pilot = pilot;
    this.sent = plan.link.pilots[pilot].clone();
    this.cells = Array.from({ length: this.sent.rows }, (_, stream) => cellsOf(stream));
    this.firsts = this.cells.map((_, stream) => plan.smoother.smooth(this.roughOf(stream, 0)));
  }

  get heard(): boolean {
    return this.firsts.some(({ clarity }) => clarity >= 1);
  }

  /** @param centre Pilots that lie apart in time leave the frequency ambiguous, and the one nearest to this is taken. */
  track(centre: number): Track {
    const { layout, smoother } = this.plan;
    const { subcarriers: width, pilotRuns, times: when } = layout;
    let frequency = centre;
    for (let run = 1; run < pilotRuns; run++) {
      const pairs = this.firsts.map(({ channel }, stream) => [this.roughOf(stream, run), channel] as const);
      const turn = turnBetween(pairs) - frequency * when[run];
      frequency += (turn - Math.round(turn)) / when[run];
    }
    const ramp = { frequency, drift: 0 };
    return this.cells.map((cells, stream) => {
      const rough = productOnSubcarriers(cells, turned(layout, this.sent.band(stream), ramp), width, "second");
      return { ...smoother.smooth(times(rough, 1 / pilotRuns)), ...ramp, pilot: this.pilot, stream };
    });
  }

  private roughOf(stream: number, run: number): ComplexMatrix {
    const { subcarriers: width } = this.plan.layout;
    const [cells, sent] = [this.cells[stream], this.sent.band(stream)].map((runs) => runs.slice(run * width, width));
    return productOnSubcarriers(cells, sent, width, "second");
  }
}

/** The tracks of those of some pilots that are heard, each with the others taken for noise. */
export function pilotsApart(plan: Plan, cells: ComplexMatrix, pilots: readonly number[], centre: number): Track[] {
  const fits = pilots.map((pilot) => new PilotFit(plan, pilot, () => cells));
  return fits.filter(({ heard }) => heard).map((fit) => fit.track(centre));
}

/** A sender's part of the pilot cells. */
function partOf({ link, layout }: Plan, sender: Sender): ComplexMatrix {
  const sent = turned(layout, link.pilots[sender.pilot].band(sender.stream), sender);
  return productOnSubcarriers(sender.channel, sent, layout.subcarriers);
}

/** The same with the others taken out, which rids each estimate of them, and shows a weak pilot under strong ones. */
export function pilotsTogether(plan: Plan, cells: ComplexMatrix, pilots: readonly number[], centre: number): Track[] {
  const rest = cells.clone();
  const fits = pilots.map((pilot) => ({ pilot, track: [] as Track, heard: false }));
  function fitAgain(own: (typeof fits)[number]): void {
    const parts = own.track.map((sender) => partOf(plan, sender));
    const fit = new PilotFit(plan, own.pilot, (stream) => (parts[stream] ? addScaled(rest, parts[stream], 1) : rest));
    own.track = fit.track(centre).map((sender) => ({ ...sender, channel: sender.channel.keep() }));
    own.heard ||= fit.heard;
    for (const part of parts) rest.copyFrom(addScaled(rest, part, 1));
    for (const sender of own.track) rest.copyFrom(addScaled(rest, partOf(plan, sender), -1));
  }
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before = energy(rest);
    for (const own of fits) withScratch(() => fitAgain(own));
    if (!(energy(rest) < PROGRESS * before)) break;
  }
  const nearby = (sender: Sender) => ({ ...sender, channel: sender.channel.nearby() });
  return fits.filter(({ heard }) => heard).map(({ track }) => track.map(nearby));
}
