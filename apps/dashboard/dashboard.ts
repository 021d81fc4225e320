import { setTimeout as sleep } from "node:timers/promises";
import type { WebSocket } from "ws";
import { KedgeError } from "../../src/config/errors.js";
import type { Counters } from "../../src/graph/context.js";
import type { Graph } from "../../src/graph/graph.js";
import { Feed, FRAMES_PER_MOMENT, FRAMES_PER_SECOND } from "./feed.js";
import { metricsOf } from "./metrics.js";
import { Monitor, type MonitorOptions } from "./monitor.js";
import { type Address, type Server, serve } from "./server.js";
import { Viewer } from "./viewer.js";

const FRAME_MS = 1000 / FRAMES_PER_SECOND;
/** A receiver with less idle time than this sends one frame a second, as a browser on the same machine slows it too. */
const BUSY_MARGIN = 0.1;
/** A page that is reloaded is back within this time. */
const RELOAD_MS = 1500;

/** Serves the page and the metrics for one graph at a time. */
export class Dashboard {
  private readonly feed = new Feed();
  private readonly viewers = new Set<Viewer>();
  private server: Server | undefined;
  private monitor: Monitor | undefined;
  private timer: NodeJS.Timeout | undefined;
  private running = false;
  private frames = 0;

  static async open(address: Address): Promise<Dashboard> {
    const dashboard = new Dashboard();
    dashboard.server = await serve(address, {
      metrics: () => dashboard.metrics(),
      connect: (socket) => dashboard.connect(socket),
    });
    dashboard.timer = setInterval(() => dashboard.tick(), FRAME_MS);
    return dashboard;
  }

  get url(): string {
    return this.server?.url ?? "";
  }

  /** The pages that are open. */
  get pages(): number {
    return this.viewers.size;
  }

  /** Runs a graph, and shows it. What it showed last stays up afterwards. */
  async run(graph: Graph, options: MonitorOptions, signal?: AbortSignal): Promise<Counters> {
    const monitor = new Monitor(graph, this.feed, options);
    this.monitor = monitor;
    this.running = true;
    this.feed.epoch++;
    monitor.watched = this.watched;
    monitor.closeFrame();
    try {
      return await graph.run({ signal });
    } finally {
      monitor.closeFrame();
      monitor.closeMoment();
      this.running = false;
    }
  }

  /** Resolves when a page is open, or at the signal. */
  async awaitPage(signal: AbortSignal): Promise<void> {
    while (this.pages === 0 && !signal.aborted) await sleep(FRAME_MS);
  }

  /** Tells the pages that the run is over, and resolves when the last has been closed, or at the signal. */
  async linger(signal: AbortSignal): Promise<void> {
    const { level, title, detail } = this.feed.status;
    const cause = level === "bad" || level === "warning" ? `${title}. ${detail}` : "";
    this.feed.status = { level: "idle", title: "Finished", detail: cause };
    for (let until = 0; !signal.aborted; await sleep(FRAME_MS)) {
      if (this.pages > 0) until = performance.now() + RELOAD_MS;
      if (performance.now() > until) return;
    }
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    await this.server?.close();
  }

  private get watched(): boolean {
    return [...this.viewers].some(({ watching }) => watching);
  }

  private tick(): void {
    const { monitor } = this;
    if (!monitor) return;
    monitor.watched = this.watched;
    monitor.graph.meter.aside(() => {
      monitor.describe();
      if (this.running && this.pages > 0) monitor.closeFrame();
      const endsMoment = ++this.frames % FRAMES_PER_MOMENT === 0;
      if (this.running && endsMoment) monitor.closeMoment();
      const busy = (this.feed.healths.items[0]?.margin ?? 1) < BUSY_MARGIN;
      if (!busy || !this.running || this.frames % FRAMES_PER_SECOND === 0)
        for (const viewer of this.viewers) viewer.offerFrame();
    });
  }

  private connect(socket: WebSocket): void {
    const viewer = new Viewer(socket, this.feed.reader(), (...change) => this.change(...change));
    this.viewers.add(viewer);
    socket.on("close", () => this.viewers.delete(viewer));
    // A busy receiver's next frame may be a second away.
    if (this.monitor) viewer.offerFrame();
  }

  private async change(panel: string, name: string, value: unknown): Promise<void> {
    if (!this.monitor || !this.running) throw new KedgeError("The receiver is not running.");
    await this.monitor.change(panel, name, value);
    if (name === "paused") return;
    // What was counted under the old settings stays in the old epoch.
    if (this.running) this.monitor.closeMoment();
    this.frames = 0;
    this.feed.epoch++;
  }

  private metrics(): Promise<string> {
    return metricsOf(this.monitor?.comparison.lanes[0]?.totals ?? new Map(), this.monitor?.graph.counters ?? {});
  }
}
