// The block contract: a name, typed ports and a schema of settings, declared once.
//
// A message belongs to nobody once it is sent. Under fan-out every receiver gets the same object, so a block may keep
// a message for as long as it likes, but must never change one. The one exception is asked for: a block that declares
// `borrows` is done with each message when its handler returns, and a sender with only such receivers may reuse buffers.
import { defer, EMPTY, type Observable, type OperatorFunction } from "rxjs";
import type { z } from "zod";
import { parseSettings } from "../config/settings.js";
import { type Context, createContext } from "./context.js";
import { drain, pull, type Writer } from "./endpoints.js";
import { LiveSettings } from "./live-settings.js";
import type { Port } from "./ports.js";

export interface Declaration<Schema extends z.ZodObject = z.ZodObject> {
  readonly name: string;
  readonly description: string;
  readonly settings: Schema;
  /** A source has no input, and a sink no output. */
  readonly input?: Port<unknown>;
  readonly output?: Port<unknown>;
  /** It neither keeps a message nor passes it on. */
  readonly borrows?: boolean;
  /** The settings that can change while it runs. */
  readonly live?: readonly string[];
  /** Throws if the settings are well formed but can't work. It runs before the graph starts, and before each change. */
  check?(settings: z.output<Schema>): void;
  /** @internal The files that it reads, its link's aside, and those that it writes. */
  reads?(settings: z.output<Schema>): readonly string[];
  /** @internal */
  writes?(settings: z.output<Schema>): readonly string[];
}

/** A block with its settings, ready to be put in a graph. */
export interface Configured<Input = unknown, Output = unknown> {
  readonly declaration: Declaration;
  readonly settings: Readonly<Record<string, unknown>>;
  /** For the graph to call. */
  start(input: Observable<Input>, context: Context, live?: LiveSettings): Observable<Output>;
}

/** Call it with settings. The result goes into a graph, or works on its own as an RxJS observable or operator. */
export interface Block<Schema extends z.ZodObject = z.ZodObject, Instance = Configured> {
  (...settings: Record<string, never> extends z.input<Schema> ? [z.input<Schema>?] : [z.input<Schema>]): Instance;
  readonly declaration: Declaration<Schema>;
}

export type Source<Output> = Observable<Output> & Configured<never, Output>;
export type Operator<Input, Output> = OperatorFunction<Input, Output> & Configured<Input, Output>;

type Live<Schema extends z.ZodObject> = LiveSettings<z.output<Schema>>;

function define<Schema extends z.ZodObject, Input, Output, Standalone extends object>(
  declaration: Declaration<Schema>,
  start: (live: Live<Schema>, input: Observable<Input>, context: Context) => Observable<Output>,
  standalone: (run: OperatorFunction<Input, Output>) => Standalone,
): Block<Schema, Standalone & Configured<Input, Output>> {
  function configure(given: unknown = {}) {
    const settings = parseSettings(declaration.settings, given);
    declaration.check?.(settings);
    const run = (
      input: Observable<Input>,
      context?: Context,
      live = new LiveSettings<Record<string, unknown>>(declaration, settings),
    ) => defer(() => start(live as unknown as Live<Schema>, input, context ?? createContext()));
    return Object.assign(
      standalone((input) => run(input)),
      { declaration, settings, start: run },
    );
  }
  return Object.assign(configure, { declaration });
}

/** A source is an iterable. The graph takes each message from it only when the blocks after it have caught up. */
export function defineSource<Schema extends z.ZodObject, Output>(
  declaration: Declaration<Schema> & {
    readonly output: Port<Output>;
    open(settings: z.output<Schema>, context: Context, live: Live<Schema>): Iterable<Output> | AsyncIterable<Output>;
  },
): Block<Schema, Source<Output>> {
  return define<Schema, never, Output, Observable<Output>>(
    declaration,
    (live, _input, context) =>
      pull(() => declaration.open(live.current, context, live), context, declaration.output.check),
    (run) => run(EMPTY),
  );
}

/** `create` is called anew for each run, so its closure is the place for the block's state. */
export function defineOperator<Schema extends z.ZodObject, Input, Output>(
  declaration: Declaration<Schema> & {
    readonly input: Port<Input>;
    readonly output: Port<Output>;
    create(
      settings: z.output<Schema>,
      context: Context,
      live: Live<Schema>,
    ): OperatorFunction<NoInfer<Input>, NoInfer<Output>>;
  },
): Block<Schema, Operator<Input, Output>> {
  return define(
    declaration,
    (live, input: Observable<Input>, context) => input.pipe(declaration.create(live.current, context, live)),
    (run) => run,
  );
}

export function defineSink<Schema extends z.ZodObject, Input>(
  declaration: Declaration<Schema> & {
    readonly input: Port<Input>;
    open(settings: z.output<Schema>, context: Context, live: Live<Schema>): Writer<NoInfer<Input>>;
  },
): Block<Schema, Operator<Input, never>> {
  return define(
    declaration,
    (live, input: Observable<Input>, context) =>
      drain(input, () => declaration.open(live.current, context, live), context),
    (run) => run,
  );
}

export function isBlock(value: unknown): value is Block {
  return typeof value === "function" && "declaration" in value && !("start" in value);
}
