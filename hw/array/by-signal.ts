import type { Log } from "../../src/config/log.js";
import { type Delay, DelayMeter } from "../../src/dsp/delay-meter.js";
import { ComplexMatrix } from "../../src/kernels/matrix.js";
import type { Piece } from "../live.js";
import { gather, joinMembers, type Member } from "./member.js";

/** Seconds between checks of an array that is aligned, and before saying that one isn't. */
const CHECK_INTERVAL = 2;
/** A radio that a check finds this many samples out has lost some. Less may be the channel's doing. */
const LARGEST_DRIFT = 0.75;

/** A peak of this dominance is believed at once, and one of the lesser when two measurements in a row agree on it. */
const CERTAIN_DOMINANCE = 4;
const LIKELY_DOMINANCE = 1.3;

interface Options {
  readonly rate: number;
  /** Samples in each piece. */
  readonly run: number;
  /** In seconds. */
  readonly maxDelay: number;
  readonly log: Log;
}

/** For each member but the first, how many samples later than the first it has the signal. */
function measure(members: readonly Member[], pieces: readonly Piece[], reach: number): Map<Member, Delay> {
  const [{ samples: first }] = pieces;
  const samples = ComplexMatrix.lasting(first.rows, pieces.length * first.columns);
  for (const [index, piece] of pieces.entries()) samples.slice(index * first.columns).copyFrom(piece.samples);
  const meter = new DelayMeter(samples.band(0), reach);
  const delays = new Map<Member, Delay>();
  let row = 0;
  for (const member of members) {
    const delay = row > 0 ? meter.delayOf(samples.band(row)) : undefined;
    if (delay !== undefined) delays.set(member, delay);
    row += member.latest.samples.rows;
  }
  return delays;
}

/**
 * Joins radios that share a sample clock and nothing else. The computer's clock places each one roughly, and a signal
 * that all hear places it exactly: at the start, after each loss, and in a check now and then for losses that no driver
 * reported. Nothing comes out while any radio's place is unknown.
 */
export async function* alignBySignal(members: readonly Member[], options: Options): AsyncGenerator<Piece> {
  const { rate, run, maxDelay, log } = options;
  const [reference, ...others] = members;
  const reach = Math.ceil(maxDelay * rate);
  const adrift = new Set(others);
  let likely = new Map<Member, number>();
  let watched: Piece[] = [];
  let nextCheck = 0;
  let nextWarning = CHECK_INTERVAL * rate;
  let moved = false;

  function placeRoughly(): void {
    for (const member of adrift)
      member.offset = Math.round(((reference.latest.epoch - member.latest.epoch) * rate) / 1000);
    watched = [];
  }

  function placeExactly(position: number): void {
    const wasAligned = adrift.size === 0;
    const before = likely;
    likely = new Map();
    for (const [member, { samples: delay, dominance }] of measure(members, watched, reach)) {
      if (dominance < LIKELY_DOMINANCE) continue;
      likely.set(member, member.offset + delay);
      const isConfirmed = Math.abs(member.offset + delay - (before.get(member) ?? Infinity)) < LARGEST_DRIFT;
      if (dominance < CERTAIN_DOMINANCE && !isConfirmed) continue;
      if (!adrift.delete(member) && Math.abs(delay) < LARGEST_DRIFT) continue;
      if (wasAligned) log.warn(`The radio "${member.name}" had slipped by ${delay.toFixed(1)} samples unnoticed.`);
      member.offset += delay;
      moved = true;
    }
    if (adrift.size === 0) {
      if (!wasAligned) log.info(`Aligned the radios, at offsets of ${members.map(({ offset }) => offset).join(", ")}.`);
      nextCheck = position + CHECK_INTERVAL * rate;
      nextWarning = nextCheck;
    } else if (position > nextWarning) {
      const names = Array.from(adrift, ({ name }) => `"${name}"`).join(", ");
      log.warn(`Still waiting for a signal that ${names} and "${reference.name}" have in common, to align them by.`);
      nextWarning = Infinity;
    }
    placeRoughly();
  }

  if ((await gather(members, 0, 1)) === undefined) return;
  placeRoughly();
  for (let next = await gather(members, 0, run); next !== undefined; next = await gather(members, next, run)) {
    if (members.some(({ slipped }) => slipped)) {
      for (const member of others) if (member.slipped || reference.slipped) adrift.add(member);
      for (const member of members) member.slipped = false;
      placeRoughly();
      continue;
    }
    const piece = joinMembers(members, next, run);
    if (adrift.size === 0) {
      yield { ...piece, slipped: moved };
      moved = false;
    }
    if (next !== (watched.at(-1)?.position ?? 0) + run) watched = [];
    if (adrift.size > 0 || next >= nextCheck) watched.push(piece);
    next += run;
    if (watched.length * run >= DelayMeter.samplesFor(reach)) placeExactly(next);
  }
}
