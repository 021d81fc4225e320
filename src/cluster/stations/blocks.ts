// Both ends of the rounds on one block.
import type { Outputs } from "../../cooperate/block-decoder.js";
import type { Hearing } from "../../cooperate/hearing.js";
import { type Agreement, agreeOn, type RoundSettings } from "../../cooperate/rounds.js";
import { blockOf } from "../../detect/relaxation.js";
import type { Matrix } from "../../kernels/matrix.js";
import { withScratch } from "../../kernels/memory.js";
import type { Coding } from "../../link/coding.js";
import type { Wire } from "../wire.js";
import { CALLS, type Place, packSymbols, type Subjects, unpackSymbols } from "./messages.js";

/** Answers the head's questions about the blocks that `at` has. */
export function serveBlocks(
  wire: Wire,
  subjects: Subjects,
  id: string,
  at: (place: Place) => Pick<Hearing, "user" | "outputs" | "respond"> | undefined,
): void {
  const has = (coding: Coding, { block }: Place) => block < blockOf(coding).count;
  wire.serve(subjects.of(id, "outputs"), CALLS.outputs, (place) => {
    const hearing = at(place);
    if (!hearing) return null;
    if (!has(hearing.user.coding, place)) return undefined;
    const { symbols, variance } = hearing.outputs(place.block);
    return { symbols: packSymbols(symbols), variance };
  });
  wire.serve(subjects.of(id, "round"), CALLS.round, (question) => {
    const hearing = at(question);
    if (!hearing) return null;
    const target = unpackSymbols(question.target, blockOf(hearing.user.coding).symbols);
    if (!target || !has(hearing.user.coding, question)) return undefined;
    return withScratch(() => {
      const outputs = hearing.respond(question.block, target, question.weight);
      return outputs ? packSymbols(outputs) : null;
    });
  });
}

/** A station that has the burst, and the way to it. */
export interface Party {
  readonly id: string;
  readonly wire: Wire;
  readonly burst: number;
}

/**
 * The head's end. Each question may take half of the time that is left, so the others can go on without a late station.
 * @param until On `performance.now()`.
 */
export async function agreeAcross(
  parties: readonly Party[],
  subjects: Subjects,
  { coding, user, block }: { coding: Coding; user: number; block: number },
  settings: RoundSettings,
  until: number,
): Promise<Agreement> {
  async function askAll<Answer>(some: Iterable<Party>, ask: (party: Party, ms: number) => Promise<Answer | undefined>) {
    const ms = (until - performance.now()) / 2;
    const asked = ms > 0 ? [...some] : [];
    const answers = await Promise.all(asked.map((party) => ask(party, ms)));
    return new Map(
      asked.flatMap((party, index) => (answers[index] ? [[party, answers[index] as Answer] as const] : [])),
    );
  }
  function symbolsIn({ wire }: Party, bytes: Uint8Array | null | undefined): Matrix | undefined {
    const symbols = bytes ? unpackSymbols(bytes, blockOf(coding).symbols) : undefined;
    if (bytes && !symbols) wire.drop("malformedMessages");
    return symbols;
  }

  const heard = await askAll<Outputs>(parties, async (party, ms) => {
    const { id, wire, burst } = party;
    const answer = await wire.ask(subjects.of(id, "outputs"), CALLS.outputs, { burst, user, block }, ms);
    const symbols = symbolsIn(party, answer?.symbols);
    return answer && symbols ? { symbols, variance: answer.variance } : undefined;
  });
  if (heard.size < 2) return { results: [] };
  const rounds = agreeOn(coding, block, heard, settings);
  let next = rounds.next();
  while (!next.done) {
    const { weight, targets } = next.value;
    const responses = await askAll(targets.keys(), async (party, ms) => {
      const question = { burst: party.burst, user, block, weight, target: packSymbols(targets.get(party) as Matrix) };
      return symbolsIn(party, await party.wire.ask(subjects.of(party.id, "round"), CALLS.round, question, ms));
    });
    next = rounds.next(responses);
  }
  return next.value;
}
