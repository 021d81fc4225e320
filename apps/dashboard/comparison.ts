import { z } from "zod";
import { decodeBursts } from "../../blocks/decode-bursts.js";
import { KedgeError, messageOf } from "../../src/config/errors.js";
import { log } from "../../src/config/log.js";
import type { Graph } from "../../src/graph/graph.js";
import { LiveSettings } from "../../src/graph/live-settings.js";
import { ports } from "../../src/graph/ports.js";
import type { Placed } from "../../src/graph/vertex.js";
import { Link } from "../../src/link/link.js";
import { type BurstDecoder, burstDecoder } from "../../src/receive/burst-decoder.js";
import type { Codeword } from "../../src/receive/codeword.js";
import type { Burst } from "../../src/receive/frame-sync.js";
import { type BurstSettings, burstSettings, receiverNames } from "../../src/receive/settings.js";
import { checkReceivable } from "../../src/receive/stages.js";
import { Allowance } from "./allowance.js";
import { Lane } from "./lane.js";
import type { Tunable } from "./panels.js";
import type { LaneSetup } from "./protocol.js";

/** Of a busy main thread: a few bursts each second, which keep the constellations moving. */
const LEAST_SHARE = 0.005;

/** The payload that was really sent in a codeword's place, which only a simulation knows. Unset, none was. */
export type Truth = (codeword: Codeword) => Uint8Array | undefined;

interface Side {
  readonly name: string;
  readonly lane: Lane;
  readonly sampled: boolean;
  readonly read: () => BurstSettings;
  /** For sampled bursts. There is none where the graph's own codewords bring their constellations. */
  decoder?: BurstDecoder | undefined;
}

/** A block and all that lead to it, from the source on. */
export const pathTo = (block: Placed | undefined): Placed[] => (block ? [...pathTo(block.upstream), block] : []);

const makesCodewords = ({ declaration: { input, output } }: Placed) =>
  output?.name === ports.codewords.name && input?.name !== output.name;

function receives(link: Link, detector: string): boolean {
  try {
    checkReceivable(link, detector);
    return true;
  } catch (error) {
    if (error instanceof KedgeError) return false;
    throw error;
  }
}

/**
 * Two detectors on the same bursts: the graph's first two or, where it has only one, that and one of the dashboard's.
 * The dashboard's own, and any constellation that the graph doesn't give, come from decoding a sample of the bursts.
 */
export class Comparison {
  readonly allowance = new Allowance(LEAST_SHARE);
  readonly link: Link | undefined;
  /** The block that gives the receiver's codewords. */
  readonly receiver: Placed | undefined;
  readonly tunables: Tunable[] = [];
  private readonly sides: Side[] = [];
  private broken = false;

  constructor(graph: Graph, truth: Truth | undefined) {
    const [receiver, ...others] = graph.blocks.filter(makesCodewords);
    const linkOf = (blocks: readonly Placed[]) =>
      blocks.map(({ settings }) => settings.current.link).findLast((link) => link instanceof Link);
    const link = linkOf(pathTo(receiver)) ?? linkOf(graph.blocks);
    this.receiver = receiver;
    this.link = link;
    if (!receiver || !link) return;

    const burstsOf = (block: Placed) =>
      pathTo(block).findLast(({ declaration }) => declaration.output === ports.bursts);
    const rival = others.find((other) => burstsOf(other) === burstsOf(receiver));
    for (const block of rival ? [receiver, rival] : [receiver]) {
      const lane = new Lane(link);
      // A receiver in stages has its settings spread over its blocks.
      const all = () => Object.assign({}, ...pathTo(block).map(({ settings }) => settings.current));
      this.sides.push({ name: block.name, lane, sampled: false, read: () => z.object(burstSettings).parse(all()) });
      graph.tap(block.name, (codeword: Codeword) => {
        const sent = truth?.(codeword);
        lane.score(codeword, sent);
        if (sent && codeword.miss === "no-pilot") lane.overlook(codeword);
        if (codeword.constellation && graph.meter.on) lane.plot(codeword);
      });
    }
    if (!rival && burstsOf(receiver)) this.addOwnSide(link, this.sides[0].read());
    this.refresh();
  }

  get lanes(): Lane[] {
    return this.sides.map(({ lane }) => lane);
  }

  get setups(): LaneSetup[] {
    return this.sides.map(({ name, sampled, read }) => ({ name, sampled, detector: read().detector }));
  }

  /** Takes up a change of settings. */
  refresh(): void {
    this.broken = false;
    for (const side of this.sides) {
      const settings = side.read();
      const needed = side.sampled || !settings.constellation;
      side.decoder = needed && this.link ? burstDecoder(this.link, { ...settings, constellation: true }) : undefined;
    }
  }

  /** Decodes a burst once more on each side that needs it, if there is time. Returns whether it did. */
  sample(burst: Burst): boolean {
    if (this.broken || !this.allowance.open || !this.sides.some(({ decoder }) => decoder)) return false;
    try {
      this.allowance.spend(() => this.decode(burst));
    } catch (error) {
      this.broken = true;
      log.warn(`The dashboard can't decode with these settings, and the receiver goes on: ${messageOf(error)}`);
    }
    return !this.broken;
  }

  private decode(burst: Burst): void {
    const results = this.sides.map(({ decoder }) => decoder?.(burst) ?? []);
    // Across the bursts left out, the test pattern's count is lost. What the receiver delivered is the better guide.
    const delivered = ({ user, codeword }: Codeword) =>
      results[0].find((own) => own.user === user && own.codeword === codeword)?.payload;
    for (const [index, { lane, sampled }] of this.sides.entries()) {
      for (const codeword of results[index]) {
        lane.plot(codeword);
        if (sampled)
          lane.score(codeword, this.sides[0].lane.seesPattern(codeword.user) ? delivered(codeword) : undefined);
      }
    }
  }

  private addOwnSide(link: Link, own: BurstSettings): void {
    const choices = ["mmse" as const, ...receiverNames];
    const detector = choices.find((name) => name !== own.detector && receives(link, name)) ?? own.detector;
    const { declaration } = decodeBursts;
    const settings = new LiveSettings(declaration, { ...own, detector, link });
    const name = "(comparison)";
    this.tunables.push({ name, declaration, settings, change: (changes) => settings.change(changes) });
    this.sides.push({ name, lane: new Lane(link), sampled: true, read: () => settings.current });
  }
}
