import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { concatWith, defer, finalize, ignoreElements, Observable } from "rxjs";
import { z } from "zod";
import { connectNats, natsSetting } from "../hw/nats/connect.js";
import { LocalBus } from "../src/cluster/local-bus.js";
import { countersOf } from "../src/cluster/stations/readings.js";
import { stationSettings } from "../src/cluster/stations/settings.js";
import { Station } from "../src/cluster/stations/station.js";
import { cooperationSettings } from "../src/cooperate/settings.js";
import { defineOperator } from "../src/graph/block.js";
import type { Context } from "../src/graph/context.js";
import { ports } from "../src/graph/ports.js";
import { linkSetting } from "../src/link/setting.js";
import type { Codeword } from "../src/receive/codeword.js";
import { burstSettings } from "../src/receive/settings.js";
import { checkReceivable } from "../src/receive/stages.js";
import { BurstPool } from "../src/threads/burst-pool.js";
import type { Pool } from "../src/threads/pool.js";
import { threadSettings } from "../src/threads/settings.js";
import { BurstRun } from "./burst-run.js";

/** Few, so that stations that read recordings stay in step, and each plea is answered within its deadline. */
const BACKLOG = 16;
const POLL_MS = 10;

/** Stations with no NATS URL meet here. */
const thisProcess = new LocalBus();

const schema = z.strictObject({
  link: linkSetting,
  nats: natsSetting("The URL of the NATS server where the stations meet. Unset, only those in this process do"),
  ...stationSettings,
  ...burstSettings,
  ...threadSettings,
});

/** Decodes on threads as `decode-bursts` does, and then lets the station mend what failed. */
function poolOf(
  member: Station,
  joined: Promise<void>,
  { link, workers }: z.output<typeof schema>,
  context: Context,
  fail: (error: unknown) => void,
): Pool {
  // The constellations are the station's soft outputs.
  const own = () => ({ ...z.object(burstSettings).parse(member.settings), constellation: true });
  const threads = new BurstPool(link, own(), workers ?? availableParallelism(), fail);
  const asAsked = (verdict: Codeword) =>
    member.settings.constellation ? verdict : { ...verdict, constellation: undefined };
  return {
    others: threads.others,
    get backlog() {
      return context.clock.arrival === undefined ? BACKLOG : undefined;
    },
    decode(burst, hurried, done) {
      const mend = member.expect(burst, hurried);
      threads.decode(burst, hurried, (verdicts) => {
        joined.then(async () => done((await mend(verdicts)).map(asAsked))).catch(fail);
      });
    },
    change(settings) {
      member.settings = { ...member.settings, ...settings };
      threads.change(own());
    },
    close: () => threads.close(),
  };
}

export const station = defineOperator({
  name: "station",
  description: "decode-bursts for one of several base stations, which decode together what none can alone",
  input: ports.bursts,
  output: ports.codewords,
  settings: schema,
  live: [...Object.keys(burstSettings), ...Object.keys(cooperationSettings)],
  check: ({ link, detector }) => checkReceivable(link, detector),
  create: (settings, context, live) => (input) => {
    const { link, nats, waitFor, maxLatency } = settings;
    const { log, count, stopping } = context;
    const member = new Station(link, settings, {
      info: (message) => log.info(message),
      warn: (message) => log.warn(message),
      show: (report) => context.gauge(countersOf(report)),
      count,
    });
    let left = false;
    const until = async (isMet: () => boolean) => {
      while (!isMet() && !left && !stopping.aborted) await sleep(POLL_MS);
    };
    const bus = nats === undefined ? Promise.resolve(thisProcess) : connectNats(nats, log);
    const joined = bus.then((open) => {
      if (!left) member.join(open);
      if (waitFor > 1) log.info(`Waiting until there are ${waitFor} stations.`);
      return until(() => member.roster.others.length + 1 >= waitFor);
    });
    context.credit.hold(joined);

    const decoding = new Observable<Codeword>((output) => {
      const fail = (error: unknown) => output.error(error);
      const pool = poolOf(member, joined, settings, context, fail);
      joined.catch(fail);
      live.onChange((changed) => pool.change(changed));
      return input.subscribe(new BurstRun(link, maxLatency, pool, context, output));
    });
    const helping = defer(async () => {
      await joined;
      member.end();
      await until(() => member.roster.others.every(({ state }) => state !== "running"));
    });
    const leave = () => {
      left = true;
      member.leave();
      // A bus that never opened has been reported.
      bus.then((open) => open.close()).catch(() => {});
    };
    return decoding.pipe(concatWith(helping.pipe(ignoreElements())), finalize(leave));
  },
});
