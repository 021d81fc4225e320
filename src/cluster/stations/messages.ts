// What passes between cooperating stations. docs/several-machines.md lists the subjects.
import { z } from "zod";
import { Matrix } from "../../kernels/matrix.js";
import { bytesOf, bytesSchema, idSchema } from "../wire.js";

/** Symbols travel as int16, with this many steps to the unit. */
const SYMBOL_SCALE = 4096;
const LARGEST = 2 ** 15 - 1;

/** The longest that any station lets another wait. */
export const LONGEST_WAIT_MS = 60_000;

export const NAME = /^[\p{L}\p{N}_-]{1,40}$/u;

export function subjectsOf(cluster: string) {
  const root = `kedge.stations.${cluster}`;
  const prefixOf = (id: string) => `${root}.${id}.`;
  const of = (id: string, call: "help" | "find" | "outputs" | "round") => prefixOf(id) + call;
  return { reports: root, prefixOf, of };
}

export type Subjects = ReturnType<typeof subjectsOf>;

/** The real parts, and then the imaginary parts. */
export function packSymbols(symbols: Matrix): Uint8Array {
  const { columns } = symbols;
  const steps = new Int16Array(2 * columns);
  for (let row = 0; row < 2; row++) {
    for (let t = 0; t < columns; t++) {
      steps[row * columns + t] = Math.max(-LARGEST, Math.min(LARGEST, Math.round(SYMBOL_SCALE * symbols.get(row, t))));
    }
  }
  return bytesOf(steps);
}

/** None, unless there are just this many. */
export function unpackSymbols(bytes: Uint8Array | undefined, columns: number): Matrix | undefined {
  if (bytes?.length !== 4 * columns) return undefined;
  const steps = new Int16Array(new Uint8Array(bytes).buffer);
  const symbols = Matrix.lasting(2, columns);
  for (let row = 0; row < 2; row++) {
    for (let t = 0; t < columns; t++) symbols.set(row, t, steps[row * columns + t] / SYMBOL_SCALE);
  }
  return symbols;
}

const index = z.int().min(0);

/** A station's own codewords: those that it tried, those that it decoded alone, and those that it got with help. */
const totals = z.object({ tried: index, alone: index, helped: index, backhaulBytes: index, sampleBytes: index });

export const reportSchema = z.object({
  id: idSchema,
  name: z.string().regex(NAME),
  head: z.boolean(),
  /** A digest of what the users send. */
  link: bytesSchema,
  /** Once its input has `ended`, it only helps the others. */
  state: z.enum(["running", "ended", "gone"]),
  totals,
});

/** One user's burst as one station describes it to the others. */
const wanted = z.object({
  station: idSchema,
  user: index,
  /** In symbols, on that station's own count. */
  time: z.number(),
  sketch: bytesSchema,
  missing: z.array(index).min(1).max(65_536),
  waitMs: z.number().min(0).max(LONGEST_WAIT_MS),
});

const delivery = z.object({
  codeword: index,
  payload: bytesSchema,
  detector: z.enum(["other-station", "cooperative-sum", "cooperative-qp"]),
  sinr: z.number().optional(),
});

/** `burst` is a number that the station in question gave out. */
const place = z.object({ burst: index, user: index, block: index });

export const CALLS = {
  /** To the head. With `warmStart`, it also gives the consensus on each block that it could not decode. */
  help: {
    question: wanted.extend({ burst: index, warmStart: z.boolean() }),
    answer: z.object({ delivered: z.array(delivery), starts: z.array(z.tuple([index, bytesSchema])) }),
  },
  /** The rest are from the head. */
  find: { question: wanted, answer: z.object({ burst: index.optional(), delivered: z.array(delivery) }) },
  outputs: {
    question: place,
    answer: z.object({ symbols: bytesSchema, variance: z.number().min(1e-12).max(1e12) }).nullable(),
  },
  round: {
    question: place.extend({ weight: z.number().gt(0).max(1e6), target: bytesSchema }),
    answer: bytesSchema.nullable(),
  },
};

export type Report = z.output<typeof reportSchema>;
export type Totals = Report["totals"];
export type Wanted = z.output<typeof wanted>;
export type Delivery = z.output<typeof delivery>;
export type Place = z.output<typeof place>;
export type HelpRequest = z.output<typeof CALLS.help.question>;
export type Help = z.output<typeof CALLS.help.answer>;
