import type { Logger } from "pino";
import { EMPTY, type Observable, Subject } from "rxjs";
import { z } from "zod";
import { KedgeError, messageOf } from "../config/errors.js";
import { log } from "../config/log.js";
import type { Configured, Declaration, Source } from "./block.js";
import { type Counters, createContext, createFeed } from "./context.js";
import { drain } from "./endpoints.js";

/** A block failed while its graph ran. */
export class BlockError extends KedgeError {
  override name = "BlockError";
  readonly block: string;

  constructor(block: string, cause: unknown) {
    super(`In block "${block}": ${messageOf(cause)}`, { cause });
    this.block = block;
  }
}

export interface RunOptions {
  /** Aborting it stops the sources. Everything already in the graph is still finished, and every sink is closed. */
  readonly signal?: AbortSignal;
  readonly log?: Logger;
}

interface Vertex {
  readonly name: string;
  readonly block: Configured<never>;
  readonly upstream: Vertex | undefined;
}

/** Throws unless the first block's output fits the second's input. */
export function checkPorts(fromName: string, from: Declaration, toName: string, to: Declaration): void {
  if (!from.output) throw new KedgeError(`"${fromName}" is a sink, so nothing can follow it.`);
  if (!to.input) throw new KedgeError(`"${toName}" is a source, so nothing can lead to it.`);
  if (from.output.name === to.input.name) return;
  throw new KedgeError(`"${fromName}" gives ${from.output.name}, but "${toName}" takes ${to.input.name}.`);
}

/** A block's output within a graph. Connect it as often as you like: each branch gets every message. */
export interface Outlet<Message> {
  /** The name is the one that errors use. By default it is the block's own. */
  to<Next>(block: Configured<Message, Next>, name?: string): Outlet<Next>;
  /** Adds a sink that calls a function. While a promise that it returns is pending, the source waits. */
  each(write: (message: Message) => unknown, name?: string): Outlet<Message>;
}

/** Blocks joined into trees, each with a source at its root. */
export class Graph {
  /** The totals of the current or latest run. */
  counters: Counters = {};
  private readonly vertices: Vertex[] = [];

  from<Message>(source: Pick<Source<Message>, "declaration" | "start">, name?: string): Outlet<Message> {
    if (source.declaration.input) throw new KedgeError(`"${name ?? source.declaration.name}" is not a source.`);
    return this.add(source, name, undefined);
  }

  /** Resolves when every sink has closed. If a block fails, the others stop cleanly, and then it rejects. */
  async run({ signal, log: logger = log }: RunOptions = {}): Promise<Counters> {
    const stopper = new AbortController();
    const stop = () => stopper.abort();
    const outputs = new Map(this.vertices.map((vertex) => [vertex, new Subject<unknown>()]));
    const feeds = new Map(this.vertices.map((vertex) => [rootOf(vertex), createFeed()]));
    const failures: BlockError[] = [];
    this.counters = {};

    const runVertex = (vertex: Vertex) =>
      new Promise<void>((resolve) => {
        const { name, block, upstream } = vertex;
        const context = createContext(stopper, this.counters, feeds.get(rootOf(vertex)), logger.child({ block: name }));
        const lending = this.vertices.every((other) => other.upstream !== vertex || other.block.declaration.borrows);
        const output = outputs.get(vertex);
        const input = (upstream ? outputs.get(upstream) : EMPTY) as Observable<never>;
        const complete = () => {
          output?.complete();
          resolve();
        };
        const error = (cause: unknown) => {
          failures.push(new BlockError(name, cause));
          stopper.abort(failures[0]);
          complete();
        };
        block
          .start(input, { ...context, lending })
          .subscribe({ next: (message) => output?.next(message), error, complete });
      });

    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop);
    // Sources start last, so that no message is sent before its receivers listen.
    const order = this.vertices.toSorted((a, b) => Number(!a.upstream) - Number(!b.upstream));
    await Promise.all(order.map(runVertex));
    signal?.removeEventListener("abort", stop);
    if (failures.length > 0) throw failures[0];
    return this.counters;
  }

  private add<Output>(block: Configured<never, Output>, given: string | undefined, upstream?: Vertex): Outlet<Output> {
    const vertex = { name: this.unique(given ?? block.declaration.name), block, upstream };
    if (upstream) checkPorts(upstream.name, upstream.block.declaration, vertex.name, block.declaration);
    this.vertices.push(vertex);
    const outlet: Outlet<Output> = {
      to: (next, name) => this.add(next, name, vertex),
      each(write, name) {
        const input = block.declaration.output;
        const declaration = { name: "each", description: "Calls a function", settings: z.object({}), input };
        outlet.to({ declaration, start: (messages, context) => drain(messages, () => ({ write }), context) }, name);
        return outlet;
      },
    };
    return outlet;
  }

  private unique(name: string): string {
    const taken = new Set(this.vertices.map((vertex) => vertex.name));
    let candidate = name;
    for (let number = 2; taken.has(candidate); number++) candidate = `${name} ${number}`;
    return candidate;
  }
}

function rootOf(vertex: Vertex): Vertex {
  return vertex.upstream ? rootOf(vertex.upstream) : vertex;
}
