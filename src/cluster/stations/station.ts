import { createHash } from "node:crypto";
import { Hearing } from "../../cooperate/hearing.js";
import { Random } from "../../dsp/random.js";
import type { Link } from "../../link/link.js";
import type { Codeword } from "../../receive/codeword.js";
import type { Burst } from "../../receive/frame-sync.js";
import type { BurstSettings } from "../../receive/settings.js";
import type { Bus } from "../bus.js";
import { LocalBus } from "../local-bus.js";
import { type Drop, newId, Wire } from "../wire.js";
import { applyHelp } from "./apply-help.js";
import { serveBlocks } from "./blocks.js";
import { BurstStore, type StoredUser } from "./burst-store.js";
import { Head } from "./head.js";
import { CALLS, type Report, reportSchema, type Subjects, subjectsOf, type Wanted } from "./messages.js";
import { REPORT_MS, Roster, type RosterHost } from "./roster.js";
import type { StationSettings } from "./settings.js";

/** What a sample would take on a link to a central receiver: 16 bits each for I and Q. */
const RAW_SAMPLE_BYTES = 4;
/** With this many requests unanswered the head is not keeping up, and more would only make all of them late. */
const MOST_OPEN_REQUESTS = 256;

export interface StationHost extends RosterHost {
  count(name: Drop | "unansweredRequests"): void;
}

/** The same for links whose users send the same symbols, wherever their files lie and however they are sampled. */
function digestOf({ users, modulation }: Link): Uint8Array {
  const hash = createHash("sha256").update(modulation.name);
  for (const { name, coding } of users) {
    const payloads = new Array(coding.codewords).fill(new Random(0).bytes(coding.payloadBytes));
    hash.update(`${name} ${coding.streams}`).update(coding.sentBits(payloads));
  }
  return hash.digest().subarray(0, 8);
}

/** One station among others: it keeps its bursts for them, and asks the head for the codewords that it lacks. */
export class Station {
  readonly roster: Roster;
  settings: StationSettings & BurstSettings;
  private readonly self: Report;
  private readonly link: Link;
  private readonly host: StationHost;
  private readonly subjects: Subjects;
  private readonly store: BurstStore;
  /** The head reaches its own station without the network. */
  private readonly inner: Wire;
  private outer: Wire | undefined;
  private timer: NodeJS.Timeout | undefined;
  private openRequests = 0;

  constructor(link: Link, settings: Station["settings"], host: StationHost) {
    this.link = link;
    this.settings = settings;
    this.host = host;
    const totals = { tried: 0, alone: 0, helped: 0, backhaulBytes: 0, sampleBytes: 0 };
    this.self = {
      id: newId(),
      name: settings.name,
      head: settings.head,
      link: digestOf(link),
      state: "running",
      totals,
    };
    this.roster = new Roster(this.self, host);
    this.subjects = subjectsOf(settings.cluster);
    this.store = new BurstStore(link);
    this.inner = new Wire(new LocalBus(), host.count);
  }

  join(bus: Bus): void {
    const { self, subjects, roster, store, inner } = this;
    const outer = new Wire(bus, this.host.count);
    const stations = () => [self.id, ...roster.others.map(({ id }) => id)];
    const wireTo = (id: string) => (id === self.id ? inner : outer);
    const head = self.head && new Head(this.link, subjects, { stations, wireTo, settings: () => this.settings });
    for (const wire of [inner, outer]) {
      serveBlocks(wire, subjects, self.id, (place) => store.at(place));
      wire.serve(subjects.of(self.id, "find"), CALLS.find, (wanted) => this.find(wanted));
      if (head) wire.serve(subjects.of(self.id, "help"), CALLS.help, (request) => head.help(request));
    }
    outer.subscribe(subjects.reports, reportSchema, (report) => roster.take(report) && this.report());
    this.outer = outer;
    this.timer = setInterval(() => {
      // A station that reads a recording and waits on the dead would fall behind, and could not help the others.
      for (const id of roster.tick()) outer.giveUpOn(subjects.prefixOf(id));
      this.report();
    }, REPORT_MS);
    this.report();
  }

  /**
   * Takes bursts in order, and keeps their samples. The function that it returns takes the burst's own verdicts, with
   * their constellations, and gives them back with whatever the others could add.
   */
  expect(burst: Burst, hurried: boolean): (verdicts: readonly Codeword[]) => Promise<Codeword[]> {
    const { link, self } = this;
    const keep = this.store.expect(burst);
    const samples = (burst.samples?.rows ?? 0) * link.burstDuration * link.waveform.samplesPerSymbol;
    self.totals.sampleBytes += RAW_SAMPLE_BYTES * samples;
    return async (verdicts) => {
      const users = keep(Hearing.of(link, burst, verdicts, this.settings));
      const gains = new Map((await Promise.all(hurried ? [] : users.map((held) => this.askForHelp(held)))).flat());
      self.totals.tried += verdicts.filter(({ miss }) => !miss).length;
      self.totals.alone += verdicts.filter(({ ok }) => ok).length;
      self.totals.helped += gains.size;
      return verdicts.map((verdict) => gains.get(verdict) ?? verdict);
    };
  }

  /** Its input has ended, but it still helps. */
  end(): void {
    this.self.state = "ended";
    this.store.end();
    this.report();
  }

  leave(): void {
    clearInterval(this.timer);
    this.self.state = "gone";
    this.report();
    this.inner.close();
    this.outer?.close();
  }

  private report(): void {
    this.self.totals.backhaulBytes = this.outer?.callBytes ?? 0;
    this.outer?.publish(this.subjects.reports, this.self);
    this.host.show(this.self);
  }

  private async find(wanted: Wanted) {
    const held = await this.store.find(wanted);
    const delivered = wanted.missing.flatMap((codeword) => {
      const payload = held?.hearing.verdicts.at(codeword)?.payload;
      return payload ? { codeword, payload, detector: "other-station" as const } : [];
    });
    return { burst: held?.burst, delivered };
  }

  /** Each failed verdict that help could mend, with the mended one. */
  private async askForHelp({ hearing, ...held }: StoredUser): Promise<[Codeword, Codeword][]> {
    const { roster, self, settings } = this;
    const missing = hearing.verdicts.filter(({ ok }) => !ok).map(({ codeword }) => codeword);
    const wire = self.head ? this.inner : this.outer;
    const head = missing.length > 0 ? roster.helper() : undefined;
    if (!wire || !head) return [];
    const waitMs = 1000 * settings.deadline;
    const request = { ...held, station: self.id, missing, waitMs, warmStart: settings.detector === "joint-socp" };
    const subject = this.subjects.of(head, "help");
    const help =
      this.openRequests++ < MOST_OPEN_REQUESTS ? await wire.ask(subject, CALLS.help, request, waitMs) : undefined;
    this.openRequests--;
    if (!help) this.host.count("unansweredRequests");
    return help ? applyHelp(hearing, help) : [];
  }
}
