// A long live run with a page open, through overflows and overload. It fails unless everything is accounted for.
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { hasChromium } from "../test/support/browser.js";
import { figure, printTable } from "./measure.js";
import { openPage } from "./page.js";
import { inTempFolder } from "./scene.js";
import { Audit, FATES } from "./soak/audit.js";
import { memoryTrends, readMemory } from "./soak/memory.js";
import { ANTENNAS, RATE, roundOfSpells, soakScene } from "./soak/scene.js";

/** Memory is read after each round, and a trend takes a few readings. */
const FEWEST_ROUNDS = 4;

const whole = (count) => count.toLocaleString("en-US");
const sum = (values) => values.reduce((total, value) => total + value, 0);

async function run(graph, minutes) {
  const { Dashboard } = await import("#dashboard");
  const server = await Dashboard.open({ host: "127.0.0.1", port: 0 });
  const page = await openPage();
  const stopper = new AbortController();
  const seen = { memory: [], shown: [], workers: 0 };
  process.on("worker", () => seen.workers++);
  try {
    await page.goto(server.url);
    const began = performance.now();
    const running = server.run(graph, { title: "Soak" }, stopper.signal);
    while (performance.now() < began + 60_000 * minutes || seen.memory.length < FEWEST_ROUNDS) {
      await Promise.race([roundOfSpells(graph), running]);
      seen.shown.push(await page.evaluate(`document.querySelector("main").textContent`));
      seen.memory.push(await readMemory(page));
    }
    stopper.abort();
    const counters = await running;
    const metrics = await (await fetch(`${server.url}metrics`)).text();
    return { ...seen, counters, metrics, minutes: (performance.now() - began) / 60_000 };
  } finally {
    stopper.abort();
    await page.close();
    await server.close();
  }
}

/** The totals that the receiver gives, each beside what its lines or the samples sent say that it must be. */
function totalsOf({ counters, metrics }, audit, { samples, runs, users, codewords }) {
  const metric = (pattern) => sum([...metrics.matchAll(RegExp(`^kedge_${pattern} (.+)$`, "gm"))].map(([, n]) => +n));
  const inBursts = (count) => count / (users.length * codewords);
  const lost = samples - sum(runs.map(({ from, to }) => to - from));
  return [
    ["lostSamples", counters.lostSamples, lost],
    ["bursts", counters.bursts, inBursts(sum(Object.values(audit.codewords)))],
    ["droppedBursts", counters.droppedBursts, inBursts(audit.codewords.dropped)],
    ["cutBursts", counters.cutBursts, inBursts(audit.codewords["cut-short"])],
    ["/metrics' lost samples", metric("lost_samples_total"), lost],
    ...FATES.map((fate) => [`/metrics' ${fate}`, metric(`codewords_total{.*result="${fate}"}`), audit.codewords[fate]]),
  ];
}

function failuresOf(seen, audit, sent) {
  const { counters, shown, workers, memory } = seen;
  const met = { ...audit.bursts, hurried: counters.hurriedBursts };
  return [
    ...Array.from(audit.faults, ([kind, { count, example }]) => `${kind}: ${count}, as ${JSON.stringify(example)}`),
    ...totalsOf(seen, audit, sent).map(([name, given, due]) => given !== due && `${name} is ${given}, not ${due}`),
    ...memoryTrends(memory).map(({ name, flat }) => !flat && `memory is not flat: ${name}`),
    ...shown.map((text, round) => text === shown[round - 1] && `the page stood still in round ${round + 1}`),
    // A run that met no trouble would prove nothing.
    ...Object.entries(met).map(([fate, count]) => !count && `no burst was ${fate}`),
    audit.lastDelivered <= 2 ** 32 && "nothing was delivered past sample 2³²",
    workers === 0 && "no worker was started",
  ].filter(Boolean);
}

function report({ counters, memory, minutes }, audit, sent) {
  const title = `Soak: ${figure(minutes)} minutes live, ${ANTENNAS} antennas at ${RATE / 1000} kS/s, with a page open`;
  printTable(title, [
    ["", "bursts", "codewords"],
    ["sent", whole(sent.bursts), whole(sent.bursts * sent.users.length * sent.codewords)],
    ...FATES.toReversed().map((fate) => [fate, whole(audit.bursts[fate]), whole(audit.codewords[fate])]),
    ["pilot lost in an overflow", whole(audit.bursts.overflowed), ""],
    ["reported where none was sent", "", whole(audit.strays)],
  ]);
  console.log(
    `\n${whole(counters.lostSamples)} of ${whole(sent.samples)} samples were lost, in ${whole(counters.gaps)} gaps.`,
    `${whole(counters.hurriedBursts ?? 0)} bursts were hurried. The last payload was at sample ${whole(audit.lastDelivered)}.`,
  );
  printTable(`Memory after each of ${memory.length} rounds of overload`, [
    ["", "second quarter", "last quarter", "peak"],
    ...memoryTrends(memory).map(({ name, early, late, peak }) => [name, ...[early, late, peak].map(figure)]),
  ]);
}

export async function soak({ minutes }) {
  if (!hasChromium) throw new Error("The soak needs Debian's chromium, or a path in CHROMIUM.");
  await inTempFolder(async (pathOf) => {
    const scene = soakScene(pathOf("codewords.jsonl"));
    const seen = await run(scene.graph, minutes);
    const sent = scene.sent();
    const audit = new Audit(sent);
    for await (const line of createInterface(createReadStream(pathOf("codewords.jsonl")))) audit.add(JSON.parse(line));
    report(seen, audit.finish(), sent);
    const failures = failuresOf(seen, audit, sent);
    console.log(failures.length > 0 ? `\nThe soak failed:\n- ${failures.join("\n- ")}` : "\nThe soak passed.");
    if (failures.length > 0) process.exitCode = 1;
  });
}
