// Frames that several stations hear, each through channels and noise of its own, and decode together.

import { z } from "zod";
import { filesAmong } from "../config/named-files.js";
import type { JointVerdict } from "../cooperate/block-decoder.js";
import { Hearing } from "../cooperate/hearing.js";
import { agreeOn } from "../cooperate/rounds.js";
import { cooperationSettings } from "../cooperate/settings.js";
import { blockOf } from "../detect/relaxation.js";
import { Random } from "../dsp/random.js";
import type { Matrix } from "../kernels/matrix.js";
import { withScratch } from "../kernels/memory.js";
import { burstDecoder } from "../receive/burst-decoder.js";
import type { Codeword } from "../receive/codeword.js";
import type { BurstSettings } from "../receive/settings.js";
import { addOutcome, type Counts, noCounts } from "./counts.js";
import { BATCH_FRAMES, Frames } from "./frames.js";
import { synchronisedBurst } from "./ideal-burst.js";
import { score, together } from "./score.js";
import { type ReceiverSetup, withAbsoluteLoading } from "./setup.js";
import { Stage } from "./stage.js";

const stages = new WeakMap<Stage, Stage[]>();

/** The setup as each of its stations hears it. */
function stagesOf(whole: Stage): Stage[] {
  const { stations = [], ...setup } = whole.setup;
  const own =
    stages.get(whole) ??
    stations.map(({ powers }, station) => {
      const users = setup.users.map((user, index) => ({ ...user, power: powers[index] * Number(user.power ?? 1) }));
      const seed = new Random(setup.seed, station).word() >>> 0;
      return new Stage({ ...setup, users, seed }, filesAmong(whole.sending.files));
    });
  stages.set(whole, own);
  return own;
}

/** What the first station ends up with. It takes any codeword that another has, and the head works on the rest. */
function decodeTogether(hearings: readonly Hearing[], receiver: ReceiverSetup): Codeword[] {
  const [first] = hearings;
  const { coding } = first.user;
  const { codewords, count } = blockOf(coding);
  const best = first.verdicts.map(
    (own, index) => hearings.map(({ verdicts }) => verdicts[index]).find(({ ok }) => ok) ?? own,
  );
  const take = (results: readonly JointVerdict[]) => {
    for (const result of results)
      if (!best[result.codeword].ok) best[result.codeword] = { ...best[result.codeword], ...result };
  };
  const settings = { ...receiver, ...z.object(cooperationSettings).parse(receiver) };
  for (let block = 0; hearings.length > 1 && block < count; block++) {
    if (best.slice(block * codewords, (block + 1) * codewords).every(({ ok }) => ok)) continue;
    const rounds = agreeOn(coding, block, new Map(hearings.map((one) => [one, one.outputs(block)])), settings);
    let next = rounds.next();
    while (!next.done) {
      const responses = new Map<Hearing, Matrix>();
      for (const [station, target] of next.value.targets) {
        const outputs = station.respond(block, target, next.value.weight);
        if (outputs) responses.set(station, outputs);
      }
      next = rounds.next(responses);
    }
    const { results, consensus } = next.value;
    take(results);
    if (consensus && receiver.detector === "joint-socp") take(first.finishFrom(block, consensus));
  }
  return best;
}

/** Each receiver's counts for one batch. Its seconds are those of all its stations together. */
export function runStations(whole: Stage, receivers: readonly ReceiverSetup[], batch: number): Counts[] {
  const { receiving: link, sending, measured, setup } = whole;
  const sites: Frames[] = [];
  for (const stage of stagesOf(whole)) sites.push(new Frames(stage, batch, sites[0]?.payloads));
  const trials = receivers.map((receiver) => {
    const detector = receiver.detector as BurstSettings["detector"];
    const settings = { ...withAbsoluteLoading(receiver, setup), detector, constellation: true };
    const stations = (receiver.stations ?? sites.map((_, index) => index + 1)).map((number) => ({
      site: number - 1,
      decode: burstDecoder(link, settings),
    }));
    return { settings, stations, counts: noCounts() };
  });
  for (let frame = 0; frame < BATCH_FRAMES; frame++) {
    withScratch(() => {
      const bursts = sites.map((site) => synchronisedBurst(link, site.symbols(frame).received));
      for (const { settings, stations, counts } of trials) {
        withScratch(() => {
          const start = performance.now();
          const heard = stations.flatMap(({ site, decode }) =>
            Hearing.of(link, bursts[site], decode(bursts[site]), settings),
          );
          const verdicts = measured.map((user) => {
            const own = heard.filter((hearing) => hearing.user.name === sending.users[user].name);
            return own.length > 0 ? decodeTogether(own, settings) : [];
          });
          counts.seconds += (performance.now() - start) / 1000;
          const sent = sites[0].payloads[frame];
          addOutcome(
            counts,
            together(measured.map((user, index) => score(sending.users[user].coding, sent[user], verdicts[index]))),
          );
        });
      }
    });
  }
  return trials.map(({ counts }) => counts);
}
