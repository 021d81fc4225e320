// What passes between a program with work to do and the workers. docs/several-machines.md lists the subjects.
import { z } from "zod";
import { bytesSchema, idSchema } from "../wire.js";

/** Results must not depend on who did the work, so a worker takes jobs only from its own release. */
export { RELEASE } from "../../config/release.js";

/** A worker reports this often. */
export const REPORT_MS = 250;

/** A worker has this many setups at hand. */
export const KEPT_SETUPS = 16;

export const SUBJECTS = {
  jobs: "kedge.jobs",
  reports: "kedge.workers",
  rollCall: "kedge.workers.call",
  results: (client: string) => `kedge.results.${client}`,
  setups: (client: string) => `kedge.setups.${client}`,
};

const number = z.int().min(0);

export const jobSchema = z.object({
  client: idSchema,
  number,
  release: z.string().max(100),
  kind: z.enum(["burst", "frames"]),
  /** What many jobs share is fetched from the client, once for each worker. */
  setup: number,
  /** The thread that does the job checks it. */
  body: z.unknown(),
});

export const setupCall = { question: number, answer: bytesSchema };

export const resultSchema = z.union([
  z.object({ number, body: bytesSchema }),
  z.object({ number, refusal: z.string().max(1000) }),
]);

export const reportSchema = z.object({
  worker: idSchema,
  /** None, once it takes no more jobs. */
  threads: z.int().min(0).max(256),
  jobs: z.array(z.tuple([idSchema, number])),
});

export type JobMessage = z.output<typeof jobSchema>;
export type Report = z.output<typeof reportSchema>;
export type Result = z.output<typeof resultSchema>;
