import { KedgeError, suggest } from "../../src/config/errors.js";
import type { SampleEvent } from "../../src/dsp/stream.js";
import type { Graph } from "../../src/graph/graph.js";
import { type Port, ports } from "../../src/graph/ports.js";
import type { Placed } from "../../src/graph/vertex.js";
import type { Codeword } from "../../src/receive/codeword.js";
import type { Burst } from "../../src/receive/frame-sync.js";
import { ArrayProbe } from "./array-probe.js";
import { Comparison, pathTo, type Truth } from "./comparison.js";
import { sumCounts, windowOf } from "./counts.js";
import { diagnose } from "./diagnosis.js";
import type { Feed } from "./feed.js";
import { levelsOf } from "./lane.js";
import { panelOf, type Tunable, tunableOf } from "./panels.js";
import type { Health, Moment, Status } from "./protocol.js";
import { Vitals } from "./vitals.js";

/** The status goes by this many seconds. It finds no fault until it has had a few moments to look. */
const STATUS_SECONDS = 2;
const FEWEST_MOMENTS = 3;

/** What a moment gathers from the bursts in it. */
const noBursts = () => ({ bursts: 0, sampledBursts: 0, sync: undefined as Moment["sync"] });

export interface MonitorOptions {
  readonly title: string;
  readonly truth?: Truth;
  /** Controls besides the blocks' own. One with a block's name takes its place. */
  readonly tunables?: readonly Tunable[];
}

/** Watches one graph through taps, which it places by the ports' types, and puts what it sees in a feed. */
export class Monitor {
  readonly graph: Graph;
  readonly comparison: Comparison;
  private readonly feed: Feed;
  private readonly title: string;
  private readonly tunables: Map<string, Tunable>;
  private readonly array: ArrayProbe;
  private readonly vitals: Vitals;
  private readonly input: Placed | undefined;
  private shownSettings: unknown[] | undefined;
  private open = noBursts();
  private openedAt = performance.now();
  private momentsWatched = 0;

  constructor(graph: Graph, feed: Feed, { title, truth, tunables = [] }: MonitorOptions) {
    this.graph = graph;
    this.feed = feed;
    this.title = title;
    this.comparison = new Comparison(graph, truth);
    this.array = new ArrayProbe((view) => feed.views.add(view));
    this.vitals = new Vitals(graph);
    const own = graph.blocks.filter(({ declaration }) => declaration.live).map((block) => tunableOf(graph, block));
    this.tunables = new Map([...own, ...this.comparison.tunables, ...tunables].map((one) => [one.name, one]));

    const { receiver } = this.comparison;
    const last = (port: Port<unknown>) =>
      (receiver ? pathTo(receiver) : graph.blocks).findLast(
        // Conditioning would hide the clipping and the DC offset.
        ({ declaration }) => declaration.output === port && declaration.name !== "condition",
      );
    const bursts = last(ports.bursts);
    this.input = last(ports.samples);
    if (this.input) graph.tap(this.input.name, (event: SampleEvent) => this.array.takeSamples(event));
    if (bursts) graph.tap(bursts.name, (burst: Burst) => this.noteBurst(burst));
    if (receiver)
      graph.tap(receiver.name, ({ latency, codeword, miss }: Codeword) => {
        if (latency !== undefined && codeword === 0 && !miss) this.vitals.noteLatency(latency);
      });
    this.describe();
  }

  /** What costs the receiver anything is done only while a page is watching. */
  set watched(watched: boolean) {
    if (watched === this.graph.meter.on) return;
    this.graph.meter.on = watched;
    this.vitals.restart();
    this.momentsWatched = 0;
  }

  async change(panel: string, name: string, value: unknown): Promise<void> {
    const tunable = this.tunables.get(panel);
    if (!tunable) throw new KedgeError(`There is no panel "${panel}". ${suggest(panel, [...this.tunables.keys()])}`);
    const names = panelOf(tunable).controls.map((control) => control.name);
    if (!names.includes(name)) throw new KedgeError(`There is no control "${name}". ${suggest(name, names)}`);
    await tunable.change({ [name]: value });
  }

  /** Publishes the setup, if any settings have changed since it last did. */
  describe(): void {
    const settings = Array.from(this.tunables.values(), ({ settings }) => settings.current);
    if (this.shownSettings?.every((shown, index) => shown === settings[index])) return;
    this.shownSettings = settings;
    this.comparison.refresh();
    const { link, setups: lanes } = this.comparison;
    const users = (link?.users ?? []).map((user, _, all) => ({
      name: user.name,
      sharesPilotWith: all.filter((other) => other !== user && other.pilot === user.pilot).map(({ name }) => name),
    }));
    const panels = Array.from(this.tunables.values(), panelOf);
    this.feed.setups.add({ title: this.title, users, levels: link ? levelsOf(link.modulation) : [], lanes, panels });
  }

  /** Publishes the new constellation points, and asks for the next look at the array. */
  closeFrame(): void {
    const points = this.comparison.lanes.map((lane) => lane.takePoints());
    if (points.flat().some(({ length }) => length > 0)) this.feed.points.add(points);
    this.array.wanted = this.graph.meter.on && this.array.allowance.open;
  }

  /** Publishes the counts since the last moment and, to a page that watches, the health and the status. */
  closeMoment(): void {
    const { feed, graph, open, comparison, array } = this;
    const now = performance.now();
    const seconds = (now - this.openedAt) / 1000;
    this.openedAt = now;
    const paused = graph.blocks.some(({ settings }) => settings.current.paused === true);
    if (!paused) {
      const { missedShare: share, missedThreshold: threshold } = graph.counters;
      const sync = open.sync ?? (graph.meter.on && share !== undefined ? { share, threshold } : undefined);
      const time = (feed.moments.items.at(-1)?.time ?? 0) + seconds;
      const counts = comparison.lanes.map((lane) => lane.takeCounts());
      feed.moments.add({ ...open, sync, time, seconds, counts, epoch: feed.epoch });
      this.open = noBursts();
    }
    if (!graph.meter.on) return;
    graph.meter.adapt(seconds);
    const health = this.vitals.read(this.input, array.sampleRate);
    feed.healths.add(health);
    for (const { allowance } of [comparison, array]) allowance.adapt(health.margin + health.ownLoad);
    feed.status = paused ? { level: "idle", title: "Paused", detail: "" } : this.statusOf(health);
  }

  private statusOf({ blocks }: Health): Status {
    const { link, lanes } = this.comparison;
    if (!link || lanes.length === 0) return { level: "good", title: "Running", detail: "This graph decodes nothing." };
    const moments = windowOf(this.feed.moments.items, STATUS_SECONDS);
    const counts = sumCounts(moments.flatMap((moment) => moment.counts[0]));
    const bursts = moments.reduce((sum, moment) => sum + moment.bursts, 0);
    const { growth } = this.vitals;
    const samples = STATUS_SECONDS * (blocks.find(({ name }) => name === this.input?.name)?.rate ?? 0);
    // In a slow replay the next burst may simply not be over yet.
    const few = samples > 0 && samples < 3 * link.burstDuration * link.waveform.samplesPerSymbol;
    const crawling = few && bursts === 0 && !growth.gaps;
    const looked = Math.min(++this.momentsWatched, moments.length) >= FEWEST_MOMENTS;
    if (counts.delivered === 0 && (crawling || !looked)) return { level: "idle", title: "Listening", detail: "" };
    const { hearsSignal } = this.array;
    return diagnose({ counts, bursts, samplesArrive: samples > 0, hearsSignal, growth });
  }

  private noteBurst(burst: Burst): void {
    const { open } = this;
    const { share, threshold } = burst;
    open.bursts++;
    if (!open.sync || share - threshold < open.sync.share - open.sync.threshold) open.sync = { share, threshold };
    if (!this.graph.meter.on) return;
    this.array.takeBurst(burst);
    if (this.comparison.sample(burst)) open.sampledBursts++;
  }
}
