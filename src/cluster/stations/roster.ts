import type { Report } from "./messages.js";

export const REPORT_MS = 250;
/** A station is taken for gone after this many of our own reports with none from it. */
const LEASE_TICKS = 8;

export interface RosterHost {
  info(message: string): void;
  warn(message: string): void;
  /** Gets each station's reports, and a last one when it has gone. */
  show(report: Report): void;
}

/** The other stations that are there now. One that restarts is a new one, with a new id. */
export class Roster {
  private readonly self: Pick<Report, "id" | "name" | "head" | "link">;
  private readonly host: RosterHost;
  private readonly entries = new Map<string, { report: Report; fits: boolean; expires: number }>();
  private ticks = 0;
  /** A head has been here, or the lack of one has been mentioned. */
  private headAccountedFor = false;

  constructor(self: Roster["self"], host: RosterHost) {
    this.self = self;
    this.host = host;
  }

  get others(): Report[] {
    return [...this.entries.values()].filter(({ fits }) => fits).map(({ report }) => report);
  }

  /** Of several, the newest. */
  get head(): string | undefined {
    return this.self.head ? this.self.id : this.others.findLast(({ head }) => head)?.id;
  }

  /** The head, if there is one and anyone else to help. It warns once of stations that have never had one. */
  helper(): string | undefined {
    if (this.others.length === 0) return undefined;
    if (!this.head && !this.headAccountedFor)
      this.host.warn("No station is the head, so each decodes alone. Give --head to one of them.");
    this.headAccountedFor = true;
    return this.head;
  }

  /** Returns whether the station is new. */
  take(report: Report): boolean {
    const { id, name, head, link, state } = report;
    const isNew = id !== this.self.id && state !== "gone" && !this.entries.has(id);
    if (!isNew && !this.entries.has(id)) return false;
    const fits = Buffer.compare(link, this.self.link) === 0;
    if (isNew && !fits)
      this.host.warn(`Station ${name} has other users, codes or frames in its link, and is left out.`);
    if (isNew && fits) this.host.info(`Station ${name} is here${head ? ", as the head" : ""}.`);
    if (isNew && fits && head && this.self.head)
      this.host.warn("There are two heads. Give --head to only one station.");
    if (isNew && name === this.self.name) this.host.warn(`Another station is called ${name} too.`);
    this.headAccountedFor ||= fits && head;
    this.entries.set(id, { report, fits, expires: this.ticks + LEASE_TICKS });
    if (state === "gone") this.remove(id);
    else if (fits) this.host.show(report);
    return isNew;
  }

  /** Returns the stations just lost. Time is counted in ticks, so that a stall on this side makes nobody seem late. */
  tick(): string[] {
    this.ticks++;
    const lost = [...this.entries].filter(([, { expires }]) => expires < this.ticks).map(([id]) => id);
    for (const id of lost) this.remove(id);
    return lost;
  }

  private remove(id: string): void {
    const entry = this.entries.get(id);
    this.entries.delete(id);
    if (!entry?.fits || this.others.some(({ name }) => name === entry.report.name)) return;
    const { name, head, state } = entry.report;
    this.host.show({ ...entry.report, state: "gone" });
    if (state === "gone") return;
    this.host.warn(`Lost station ${name}.${head && !this.head ? " With no head, this one decodes alone." : ""}`);
  }
}
