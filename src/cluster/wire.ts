// Every message is the MessagePack array [version, body], and its subject says which schema the body must meet.
import { randomBytes } from "node:crypto";
import { Packr, RESET_BUFFER_MODE } from "msgpackr";
import { z } from "zod";
import type { Bus, Unsubscribe } from "./bus.js";

const WIRE_VERSION = 1;

/** Messages of one kind differ in length by a few bytes, as their numbers do. */
const HEADROOM = 64;

const packr = new Packr({ useRecords: false, structuredClone: false });

/** The counters for messages that were dropped. */
export type Drop = "malformedMessages" | "otherVersionMessages";

export const bytesSchema = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
/** It becomes part of a subject, so it can hold neither a dot nor a wildcard. */
export const idSchema = z.string().regex(/^[0-9a-f]{16}$/);
export const newId = (): string => randomBytes(8).toString("hex");

export const pack = (body: unknown): Uint8Array => packr.pack([WIRE_VERSION, body]);

/** The same in the memory of an earlier result that is no longer needed, if it fits there. */
export function packOver(spare: Uint8Array | undefined, body: unknown): Uint8Array {
  const fleeting = packr.pack([WIRE_VERSION, body], RESET_BUFFER_MODE);
  const { length } = fleeting;
  const buffer = spare && spare.buffer.byteLength >= length ? spare.buffer : new ArrayBuffer(length + HEADROOM);
  const bytes = new Uint8Array(buffer, 0, length);
  bytes.set(fleeting);
  return bytes;
}

export function unpack<Body>(schema: z.ZodType<Body>, bytes: Uint8Array): { body: Body } | { drop: Drop } {
  let message: unknown;
  try {
    message = packr.unpack(bytes);
  } catch {
    return { drop: "malformedMessages" };
  }
  if (!Array.isArray(message) || !Number.isInteger(message[0])) return { drop: "malformedMessages" };
  if (message[0] !== WIRE_VERSION) return { drop: "otherVersionMessages" };
  const { success, data } = schema.safeParse(message[1]);
  return success ? { body: data } : { drop: "malformedMessages" };
}

/** Floats as they lie in memory, which is little-endian wherever WebAssembly runs well. */
export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** A copy, since a message's bytes lie at any alignment. */
export const floatsOf = (bytes: Uint8Array): Float32Array => new Float32Array(new Uint8Array(bytes).buffer);

/** A question and its answer. */
export interface Call<Question, Answer> {
  readonly question: z.ZodType<Question>;
  readonly answer: z.ZodType<Answer>;
}

/** Checked messages over a bus. */
export class Wire {
  /** Of all the questions and answers that it has sent and received. */
  callBytes = 0;
  readonly bus: Bus;
  readonly drop: (why: Drop) => void;
  private readonly subscriptions: Unsubscribe[] = [];
  private readonly openQuestions = new Set<{ subject: string; giveUp(): void }>();

  constructor(bus: Bus, drop: (why: Drop) => void) {
    this.bus = bus;
    this.drop = drop;
  }

  publish(subject: string, body: unknown): void {
    this.bus.publish(subject, pack(body));
  }

  subscribe<Body>(subject: string, schema: z.ZodType<Body>, take: (body: Body) => void, queue?: string): Unsubscribe {
    const listener = (bytes: Uint8Array) => {
      const body = this.read(schema, bytes);
      if (body !== undefined) take(body);
      return undefined;
    };
    const unsubscribe = this.bus.subscribe(subject, listener, queue);
    this.subscriptions.push(unsubscribe);
    return unsubscribe;
  }

  async ask<Question, Answer>(
    subject: string,
    call: Call<Question, Answer>,
    question: Question,
    timeoutMs: number,
  ): Promise<Answer | undefined> {
    const sent = pack(question);
    const bytes = await new Promise<Uint8Array | undefined>((resolve, reject) => {
      const open = { subject, giveUp: () => resolve(undefined) };
      this.openQuestions.add(open);
      this.bus
        .request(subject, sent, Math.max(1, Math.ceil(timeoutMs)))
        .then(resolve, reject)
        .finally(() => this.openQuestions.delete(open));
    });
    this.callBytes += sent.length + (bytes?.length ?? 0);
    return bytes && this.read(call.answer, bytes);
  }

  /** Stops waiting for the answers from all subjects that begin so. */
  giveUpOn(prefix: string): void {
    for (const { subject, giveUp } of this.openQuestions) if (subject.startsWith(prefix)) giveUp();
  }

  /** A question to which `answer` gives nothing made no sense, and is dropped. */
  serve<Question, Answer>(
    subject: string,
    call: Call<Question, Answer>,
    answer: (question: Question) => Promise<Answer | undefined> | Answer | undefined,
  ): void {
    const listener = async (bytes: Uint8Array) => {
      const question = this.read(call.question, bytes);
      if (question === undefined) return undefined;
      const body = await answer(question);
      if (body === undefined) this.drop("malformedMessages");
      const reply = body === undefined ? undefined : pack(body);
      this.callBytes += bytes.length + (reply?.length ?? 0);
      return reply;
    };
    this.subscriptions.push(this.bus.subscribe(subject, listener));
  }

  /** Stops listening. The bus stays open. */
  close(): void {
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
  }

  private read<Body>(schema: z.ZodType<Body>, bytes: Uint8Array): Body | undefined {
    const result = unpack(schema, bytes);
    if ("body" in result) return result.body;
    this.drop(result.drop);
    return undefined;
  }
}
