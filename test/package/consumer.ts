// A user's program. scripts/check-package.js compiles it strictly against the installed package, and runs it.
import {
  BlockError,
  type Codeword,
  ComplexMatrix,
  defineOperator,
  defineSink,
  defineSource,
  Graph,
  KedgeError,
  Link,
  linkSetting,
  makeBurst,
  port,
  ports,
  type SampleEvent,
  setting,
  z,
} from "kedge";
import { decodeBursts, findBursts, jsonLines, memorySource, sigmfSink } from "kedge/blocks";
import { decodeSamples, emulateChannel, loadGraph, type ReceiverSettings, receiver } from "kedge/flowgraphs";
import { openRecording, Radio, type Recording, readRecording, SigmfWriter } from "kedge/hw";
// This is another copy of RxJS than the one that is bundled into Kedge.
import { filter, map, pipe } from "rxjs";

function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(`This does not hold: ${what}`);
}

const texts = port<string>("texts");

export const toText = defineOperator({
  name: "to-text",
  description: "Reads one user's payloads as text",
  input: ports.codewords,
  output: texts,
  settings: z.strictObject({ link: linkSetting, user: setting(z.string().default("a"), "Whose") }),
  check: ({ link, user }) => void link.user(user),
  create: ({ user }) =>
    pipe(
      filter((codeword) => codeword.ok && codeword.user === user),
      map(({ payload }) => new TextDecoder().decode(payload).replaceAll("\0", "")),
    ),
});

export const playback = defineSource({
  name: "playback",
  description: "Plays a recording",
  output: ports.samples,
  settings: z.strictObject({ path: z.string() }),
  open: ({ path }): Iterable<SampleEvent> => readRecording(openRecording(path)),
});

export const refusing = defineSink({
  name: "refusing",
  description: "Fails at once",
  input: texts,
  settings: z.strictObject({}),
  open: (_, context) => ({
    write(text) {
      context.count("letters", text.length);
      throw new KedgeError("No.");
    },
  }),
});

const link = Link.load("flowgraphs/links/shared-pilot.yaml");
const sent = makeBurst(link, { a: new TextEncoder().encode("hello"), b: new TextEncoder().encode("world") });
const heard: ComplexMatrix = await emulateChannel(sent, { rate: "1M", antennas: 8, snr: 15 });
const settings: ReceiverSettings = { detector: "auto" };
const copy = ComplexMatrix.fromInterleaved(heard.toInterleaved(), heard.rows);
const codewords: Codeword[] = await decodeSamples(copy, link, { ...settings, rate: 1e6 });
check(codewords.filter(({ ok }) => ok).length === 4, "both users' codewords are decoded from memory");

const writer = new SigmfWriter("burst");
writer.write({ kind: "chunk", start: 0, sampleRate: 1e6, samples: heard });
writer.close();
const recording: Recording = openRecording("burst.sigmf-meta");
check(recording.channels === 8 && recording.samples === heard.columns, "the recording has the samples");

const graph = new Graph();
const words: string[] = [];
receiver(graph.from(playback({ path: "burst" })), link)
  .to(toText({ link, user: "b" }))
  .each((text) => words.push(text))
  .to(refusing());
const failure: unknown = await graph.run({ log: console }).catch((error) => error);
check(words[0] === "world", "a block with its own RxJS passes payloads on");
check(failure instanceof BlockError && failure.block === "refusing", "the error names its block");
check((await (await loadGraph("flowgraphs/examples/own-block.yaml")).run()).bursts === 20, "the example runs");

const radio = await Radio.open({ device: "driver=none", rate: "1M" }).catch((error: Error) => error);
check(radio instanceof KedgeError && /SoapySDR/.test(radio.message), "a radio says what is missing");

/** Never called: each line must be refused by the compiler. */
export function mistakes(): void {
  const samples = new Graph().from(memorySource({ samples: heard, rate: 1e6 }));
  // @ts-expect-error Samples are not codewords.
  samples.to(jsonLines());
  // @ts-expect-error There is no such detector.
  samples.to(findBursts({ link })).to(decodeBursts({ link, detector: "best" }));
  // @ts-expect-error A recording needs a path.
  sigmfSink({});
  // @ts-expect-error One's own settings are typed too.
  toText({ link, user: 1 });
  // @ts-expect-error Internals are not declared.
  heard.parts;
}
