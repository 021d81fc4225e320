// Whether the receiver keeps up, and where its time goes.
import type { BlockHealth, Health } from "../protocol.js";
import { element, heading, write } from "./dom.js";
import { count, fixed, NONE, percent, withPrefix } from "./format.js";
import { StationsSection } from "./stations.js";

/** A figure, its small print, and whether it is cause for concern. */
type Reading = [string, string, boolean];

const milliseconds = (seconds: number) => fixed(1000 * seconds, seconds < 0.1 ? 1 : 0, " ms");

const TILES: Record<string, (health: Health) => Reading> = {
  "Real-time margin": ({ margin, ownLoad }) => [
    percent(margin),
    `idle; this page takes ${percent(ownLoad)}`,
    margin < 0.1,
  ],
  Pace: ({ pace }) => [pace === undefined ? NONE : `${withPrefix(pace)}×`, "of the sample rate", false],
  Latency: ({ latency }) =>
    latency
      ? [milliseconds(latency.median), `median; 99% in ${milliseconds(latency.p99)}`, false]
      : [NONE, "needs bursts from a live source", false],
  Overflows: ({ counters: { gaps = 0, lostSamples = 0 } }) => [
    count(gaps),
    `${count(lostSamples)} samples lost`,
    gaps > 0,
  ],
  "Dropped bursts": ({ counters: { droppedBursts = 0, hurriedBursts = 0, bursts = 0 } }) => [
    count(droppedBursts),
    `of ${count(bursts)}; ${count(hurriedBursts)} hurried`,
    droppedBursts > 0,
  ],
};

/** One block of the graph. */
class BlockNode {
  private readonly parts = { flow: element("small"), bar: element("i"), share: element("span") };
  readonly element: HTMLElement;

  constructor(name: string) {
    const { flow, bar, share } = this.parts;
    const load = element("div", { class: "load" }, element("span", { class: "track" }, bar), share);
    this.element = element("div", { class: "block" }, element("b", {}, name), flow, load);
  }

  show({ rate, unit, load }: BlockHealth): void {
    const { flow, bar, share } = this.parts;
    write(flow, unit === "samples" ? withPrefix(rate, "S/s") : `${withPrefix(rate)} ${unit}/s`);
    write(share, percent(load));
    bar.style.width = `${Math.min(100, Math.round(100 * load))}%`;
  }
}

export class HealthSection {
  private readonly tiles = Object.keys(TILES).map((name) =>
    element("div", { class: "card tile" }, element("h3", {}, name), element("b", {}, NONE), element("small")),
  );
  private readonly graph = element("div", { class: "card graph" });
  private readonly nodes = new Map<string, BlockNode>();
  private readonly stations = new StationsSection();

  readonly elements = [
    this.stations.element,
    heading("Health", element("p", { class: "note" }, "Each block's rate, and its load as a share of one core.")),
    element("div", { class: "tiles" }, ...this.tiles),
    this.graph,
  ];

  show(health: Health): void {
    this.stations.show(health.counters);
    for (const [index, read] of Object.values(TILES).entries()) {
      const [value, smallPrint, worrying] = read(health);
      const tile = this.tiles[index];
      write(tile.children[1], worrying ? `${value} ▲` : value);
      write(tile.children[2], smallPrint);
      tile.classList.toggle("worrying", worrying);
    }
    const { blocks } = health;
    // The blocks stay the same for as long as the server runs.
    if (this.nodes.size === 0)
      this.graph.append(...blocks.filter(({ upstream }) => !upstream).map((source) => this.chainFrom(source, blocks)));
    for (const block of blocks) this.nodes.get(block.name)?.show(block);
  }

  /** A block and those after it in a row, with the branches stacked where it forks. */
  private chainFrom(first: BlockHealth, blocks: readonly BlockHealth[]): HTMLElement {
    const chain = element("div", { class: "chain" });
    let next = [first];
    while (next.length === 1) {
      const [{ name }] = next;
      const node = new BlockNode(name);
      this.nodes.set(name, node);
      chain.append(node.element);
      next = blocks.filter(({ upstream }) => upstream === name);
    }
    if (next.length > 0)
      chain.append(element("div", { class: "fork" }, ...next.map((block) => this.chainFrom(block, blocks))));
    return chain;
  }
}
