import { EMPTY, Subject } from "rxjs";
import { z } from "zod";
import { KedgeError, messageOf, suggest } from "../config/errors.js";
import { type Log, log } from "../config/log.js";
import type { Configured, Declaration } from "./block.js";
import { type Context, type Counters, createContext, createFeed } from "./context.js";
import { drain } from "./endpoints.js";
import { checkInputsKept, filesOf } from "./files.js";
import { LiveSettings } from "./live-settings.js";
import { Meter } from "./meter.js";
import { type Placed, rootOf, senderOf, type Vertex } from "./vertex.js";

/** A block failed while its graph ran. */
export class BlockError extends KedgeError {
  override name = "BlockError";
  readonly block: string;

  /** @internal */
  constructor(block: string, cause: unknown) {
    super(`In block "${block}": ${messageOf(cause)}`, { cause });
    this.block = block;
  }
}

export interface RunOptions {
  /** Aborting it stops the sources. Everything already in the graph is still finished, and every sink is closed. */
  readonly signal?: AbortSignal;
  /** Unset, standard error. */
  readonly log?: Log;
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
  /** @internal Turn it on to have each block's `usage` measured. */
  readonly meter = new Meter();
  private readonly vertices: Vertex[] = [];

  /** @internal Each comes after the one that feeds it. */
  get blocks(): readonly Placed[] {
    return this.vertices;
  }

  from<Message>(source: Configured<never, Message>, name?: string): Outlet<Message> {
    if (source.declaration.input) throw new KedgeError(`"${name ?? source.declaration.name}" is not a source.`);
    return this.add(source, name, undefined);
  }

  /** Changes live settings of a block, before or during a run. It rejects, and changes nothing, if they are refused. */
  async change(name: string, changes: Readonly<Record<string, unknown>>): Promise<void> {
    await this.find(name).settings.change(changes);
  }

  /** @internal Shows each message that a block sends to `listener`, which only borrows it, and must not throw. */
  tap<Message>(name: string, listener: (message: Message) => void): void {
    this.find(name).taps.push(listener);
  }

  /** Resolves when every sink has closed. If a block fails, the others stop cleanly, and then it rejects. */
  async run({ signal, log: logger = log }: RunOptions = {}): Promise<Counters> {
    const stopper = new AbortController();
    const stop = () => stopper.abort();
    const inputs = new Map(this.vertices.map((vertex) => [vertex, new Subject<never>()]));
    const feeds = new Map(this.vertices.map((vertex) => [rootOf(vertex), createFeed()]));
    const failures: BlockError[] = [];
    const { meter } = this;
    this.counters = {};

    const runVertex = (vertex: Vertex) =>
      new Promise<void>((resolve) => {
        const { name, block, settings, usage } = vertex;
        const followers = [...inputs].filter(([{ upstream }]) => upstream === vertex);
        const context: Context = {
          ...createContext(
            stopper,
            this.counters,
            feeds.get(rootOf(vertex)),
            logger.child?.({ block: name }) ?? logger,
          ),
          lending: followers.every(([{ declaration }]) => declaration.borrows),
          watched: () => meter.on,
          spent(milliseconds) {
            if (meter.on) usage.busyMs += milliseconds;
          },
        };
        const complete = () => {
          for (const [, input] of followers) input.complete();
          resolve();
        };
        const error = (cause: unknown) => {
          failures.push(new BlockError(name, cause));
          stopper.abort(failures[0]);
          complete();
        };
        const next = senderOf(vertex, followers, meter);
        block.start(inputs.get(vertex) ?? EMPTY, context, settings).subscribe({ next, error, complete });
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
    const { declaration } = block;
    const vertex: Vertex = {
      name: this.unique(given ?? declaration.name),
      declaration,
      block,
      upstream,
      settings: new LiveSettings(declaration, block.settings),
      usage: { sent: 0, busyMs: 0 },
      files: filesOf(block),
      taps: [],
    };
    if (upstream) checkPorts(upstream.name, upstream.declaration, vertex.name, declaration);
    checkInputsKept([...this.vertices, vertex].map(({ files }) => files));
    this.vertices.push(vertex);
    const outlet: Outlet<Output> = {
      to: (next, name) => this.add(next, name, vertex),
      each(write, name) {
        const input = block.declaration.output;
        const declaration = { name: "each", description: "Calls a function", settings: z.object({}), input };
        outlet.to(
          { declaration, settings: {}, start: (messages, context) => drain(messages, () => ({ write }), context) },
          name,
        );
        return outlet;
      },
    };
    return outlet;
  }

  private find(name: string): Vertex {
    const names = this.vertices.map((vertex) => vertex.name);
    if (!names.includes(name)) throw new KedgeError(`No block is called "${name}". ${suggest(name, names)}`);
    return this.vertices[names.indexOf(name)];
  }

  private unique(name: string): string {
    const taken = new Set(this.vertices.map((vertex) => vertex.name));
    let candidate = name;
    for (let number = 2; taken.has(candidate); number++) candidate = `${name} ${number}`;
    return candidate;
  }
}
