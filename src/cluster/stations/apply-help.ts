import type { Hearing } from "../../cooperate/hearing.js";
import { blockOf } from "../../detect/relaxation.js";
import type { Codeword } from "../../receive/codeword.js";
import { type Help, unpackSymbols } from "./messages.js";

/** Each failed verdict that the head's answer mends, with the mended one. */
export function applyHelp(hearing: Hearing, { delivered, starts }: Help): [Codeword, Codeword][] {
  const { coding } = hearing.user;
  const { count, symbols } = blockOf(coding);
  const finished = starts.flatMap(([block, bytes]) => {
    const start = block < count && unpackSymbols(bytes, symbols);
    return start ? hearing.finishFrom(block, start) : [];
  });
  const results = [...delivered, ...finished].filter(({ payload }) => payload?.length === coding.payloadBytes);
  return hearing.verdicts.flatMap((own): [Codeword, Codeword][] => {
    const result = own.ok ? undefined : results.find(({ codeword }) => codeword === own.codeword);
    if (!result?.payload) return [];
    const { payload, detector, sinr = own.sinr } = result;
    const mended = { ...own, ok: true, payload: new Uint8Array(payload), detector, sinr };
    return [[own, { ...mended, guess: undefined, iterations: undefined }]];
  });
}
