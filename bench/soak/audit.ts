// Sets what a receiver reported against what was sent. It shares no code with the receiver.

/** A delivered codeword's `sample` is this near to where its burst arrived. */
const MOST_SAMPLES_OFF = 2;
/** The matched filter needs this many samples either side of a pilot. */
const PULSE_REACH = 16;

/** A burst's fate is the first of these that any of its codewords had. */
export const FATES = ["dropped", "cut-short", "failed", "no-pilot", "delivered"];

const fateOf = ({ ok, miss }) => miss ?? (ok ? "delivered" : "failed");

/** The last of some items, in rising order of `key`, whose key is at most `value`. */
function lastUpTo(items, key, value) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle][key] <= value) low = middle + 1;
    else high = middle;
  }
  return items[low - 1];
}

/**
 * Positions are in samples of what was sent. `sent` has:
 * - `first`, `period`, `pilotSamples`, `burstSamples` and `bursts`: where the bursts lie;
 * - `users`, each with its `name` and `delay`; `codewords` for each in a burst; and `payloadOf(user, burst, codeword)`;
 * - `runs`: the unbroken runs of samples that reached the receiver, each `from` and `to` a position, and the `index`
 *   that the receiver was given for its first sample.
 */
export class Audit {
  /** What went wrong, and how often, with the first case of each. */
  faults = new Map();
  /** By fate. */
  codewords = Object.fromEntries(FATES.map((fate) => [fate, 0]));
  bursts = { ...this.codewords, overflowed: 0 };
  /** Codewords reported where no burst was sent. */
  strays = 0;
  lastDelivered = 0;
  #sent;
  #burst = 0;
  #reported = new Map();

  constructor(sent) {
    this.#sent = sent;
  }

  /** Takes the next of the receiver's JSON lines. */
  add(line) {
    const { users, pilotSamples, payloadOf } = this.#sent;
    const { burst, off } = this.#place(line.sample);
    const key = `${line.user} ${line.codeword}`;
    this.codewords[fateOf(line)]++;
    if (Math.abs(off) > pilotSamples / 2) {
      this.strays++;
      if (line.ok) this.#fault("wrong payload", line);
      return;
    }
    if (line.ok) {
      const { delay } = users.find(({ name }) => name === line.user);
      if (line.payload !== payloadOf(line.user, burst, line.codeword)) this.#fault("wrong payload", line);
      if (Math.abs(off - delay) > MOST_SAMPLES_OFF) this.#fault("inexact sample", line);
      this.lastDelivered = line.sample;
    }
    if (burst < this.#burst) return this.#fault("out of order", line);
    this.#closeUpTo(burst);
    if (this.#reported.has(key)) return this.#fault("reported twice", line);
    if (line.codeword > 0 && !this.#reported.has(`${line.user} ${line.codeword - 1}`))
      this.#fault("out of order", line);
    this.#reported.set(key, fateOf(line));
  }

  finish() {
    this.#closeUpTo(this.#sent.bursts);
    return this;
  }

  /** The nearest burst, and how far off it is. One whose first samples were lost is placed just before its run. */
  #place(index) {
    const { runs, first, period } = this.#sent;
    const places = [index, index + PULSE_REACH].map((within) => {
      const run = lastUpTo(runs, "index", within) ?? runs[0];
      const since = index - run.index + (run.from - first);
      const burst = Math.round(since / period);
      return { burst, off: since - burst * period };
    });
    return Math.abs(places[0].off) <= Math.abs(places[1].off) ? places[0] : places[1];
  }

  #closeUpTo(next) {
    for (; this.#burst < next; this.#burst++) {
      this.#close(this.#burst, [...this.#reported.values()]);
      this.#reported.clear();
    }
  }

  /** The only burst that may go unreported is one whose pilot did not arrive whole. */
  #close(burst, fates) {
    const { runs, first, period, pilotSamples, burstSamples, users, codewords } = this.#sent;
    const start = first + burst * period;
    const run = lastUpTo(runs, "from", start - PULSE_REACH);
    const arrived = run ? run.to - start : 0;
    if (fates.length === users.length * codewords) this.bursts[FATES.find((fate) => fates.includes(fate))]++;
    else if (fates.length === 0 && arrived < pilotSamples + PULSE_REACH) this.bursts.overflowed++;
    else this.#fault("unaccounted for", { burst, reported: fates.length, arrived: Math.min(arrived, burstSamples) });
  }

  #fault(kind, example) {
    const fault = this.faults.get(kind) ?? { count: 0, example };
    fault.count++;
    this.faults.set(kind, fault);
  }
}
