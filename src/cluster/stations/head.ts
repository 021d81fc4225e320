import type { Agreement, RoundSettings } from "../../cooperate/rounds.js";
import { blockOf } from "../../detect/relaxation.js";
import type { Link } from "../../link/link.js";
import { Recent } from "../recent.js";
import type { Wire } from "../wire.js";
import { agreeAcross, type Party } from "./blocks.js";
import {
  CALLS,
  type Delivery,
  type Help,
  type HelpRequest,
  packSymbols,
  type Subjects,
  type Wanted,
} from "./messages.js";

/** Shares of the time that a station will wait: for the others to reach the burst, to say so, and for all the work. */
const REACH_SHARE = 0.4;
const FIND_SHARE = 0.5;
const WORK_SHARE = 0.9;
const MOST_AGREEMENTS = 4096;

export interface HeadHost {
  /** Every station, the head's own included. */
  stations(): string[];
  wireTo(station: string): Wire;
  settings(): RoundSettings;
}

/** Answers a station's request with what the others have decoded, and with what they can all decode together. */
export class Head {
  private readonly link: Link;
  private readonly subjects: Subjects;
  private readonly host: HeadHost;
  /** Every station that lacks a block asks for it, and the work is done once. */
  private readonly agreements = new Recent<{ parties: number; agreement: Promise<Agreement> }>(MOST_AGREEMENTS);

  constructor(link: Link, subjects: Subjects, host: HeadHost) {
    this.link = link;
    this.subjects = subjects;
    this.host = host;
  }

  async help({ burst, warmStart, ...wanted }: HelpRequest): Promise<Help | undefined> {
    const { station, user, waitMs } = wanted;
    const coding = this.link.users.at(user)?.coding;
    if (!coding || wanted.missing.some((codeword) => codeword >= coding.codewords)) return undefined;
    const until = performance.now() + WORK_SHARE * waitMs;
    const missing = new Set(wanted.missing);
    const help: Help = { delivered: [], starts: [] };
    const deliver = (delivery: Delivery) => missing.delete(delivery.codeword) && help.delivered.push(delivery);
    const others = await this.poll(wanted, (delivered) => {
      for (const delivery of delivered) deliver(delivery);
      return missing.size === 0;
    });
    if (others.length === 0) return help;

    const parties = [{ id: station, wire: this.host.wireTo(station), burst }, ...others];
    const blocks = new Set(Array.from(missing, (codeword) => Math.floor(codeword / blockOf(coding).codewords)));
    const work = Array.from(blocks, async (block) => {
      const { results, consensus } = await this.agree(parties, user, block, until);
      for (const { codeword, payload, detector, sinr } of results) {
        if (payload) deliver({ codeword, payload, detector: detector as Delivery["detector"], sinr });
      }
      if (warmStart && consensus) help.starts.push([block, packSymbols(consensus)]);
    });
    await Promise.all(work);
    return help;
  }

  /** The other stations that have the burst. It stops waiting for them once `take` has had enough. */
  private poll(wanted: Wanted, take: (delivered: readonly Delivery[]) => boolean): Promise<Party[]> {
    const parties: Party[] = [];
    const question = { ...wanted, waitMs: REACH_SHARE * wanted.waitMs };
    return new Promise((resolve, reject) => {
      const others = this.host.stations().filter((id) => id !== wanted.station);
      const asking = others.map(async (id) => {
        const wire = this.host.wireTo(id);
        const answer = await wire.ask(this.subjects.of(id, "find"), CALLS.find, question, FIND_SHARE * wanted.waitMs);
        if (answer?.burst === undefined) return;
        parties.push({ id, wire, burst: answer.burst });
        if (take(answer.delivered)) resolve([]);
      });
      Promise.all(asking).then(() => resolve(parties), reject);
    });
  }

  private agree(parties: readonly Party[], user: number, block: number, until: number): Promise<Agreement> {
    const keys = parties.map(({ id, burst }) => `${id}.${burst}.${user}.${block}`);
    const earlier = this.agreements.peek(keys[0]);
    if (earlier && earlier.parties >= parties.length) return earlier.agreement;
    const { coding } = this.link.users[user];
    const agreement = agreeAcross(parties, this.subjects, { coding, user, block }, this.host.settings(), until);
    for (const key of keys) this.agreements.set(key, { parties: parties.length, agreement });
    return agreement;
  }
}
