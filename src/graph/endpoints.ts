// How a source's iterable and a sink's writer become observables.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Observable } from "rxjs";
import type { Context } from "./context.js";

/** Sends each message once there is credit for it, and ends when the graph stops, even in the middle of a wait. */
export function pull<Message>(
  open: () => Iterable<Message> | AsyncIterable<Message>,
  { credit, stopping }: Context,
  check?: (message: Message) => void,
): Observable<Message> {
  return new Observable((subscriber) => {
    const end = () => queueMicrotask(() => subscriber.complete());
    async function send(): Promise<void> {
      if (stopping.aborted) return;
      let first = true;
      for await (const message of open()) {
        // A block may hold the credit from the start, as while it connects, and then fail.
        if (first && credit.held) {
          await credit.granted();
          await nextTurn();
          if (subscriber.closed) return;
        }
        first = false;
        check?.(message);
        subscriber.next(message);
        // Signals, timers and sockets need a turn too.
        await nextTurn();
        await credit.granted();
        if (subscriber.closed) return;
      }
    }
    stopping.addEventListener("abort", end);
    send().then(end, (error) => subscriber.error(error));
    return () => stopping.removeEventListener("abort", end);
  });
}

export interface Writer<Message> {
  /** While a promise that it returns is pending, the source waits. */
  write(message: Message): unknown;
  /** Called once, after the last write has settled, also when the graph is stopped or fails. */
  close?(): unknown;
}

/** Writes the messages one after another, and completes when the writer has closed. */
export function drain<Message>(
  input: Observable<Message>,
  open: () => Writer<Message>,
  { credit }: Context,
): Observable<never> {
  return new Observable((subscriber) => {
    const writer = open();
    const errors: unknown[] = [];
    let queue: Promise<unknown> | undefined;
    let closing = false;

    async function close(): Promise<void> {
      if (closing) return;
      closing = true;
      const remember = (error: unknown) => errors.push(error);
      await queue?.catch(remember);
      await Promise.resolve()
        .then(() => writer.close?.())
        .catch(remember);
      if (errors.length > 0) subscriber.error(errors[0]);
      else subscriber.complete();
    }

    function fail(error: unknown): void {
      errors.push(error);
      void close();
    }

    function next(message: Message): void {
      if (closing) return;
      try {
        const written = queue ? queue.then(() => writer.write(message)) : writer.write(message);
        if (!(written instanceof Promise)) return;
        queue = written;
        const settle = () => {
          if (queue === written) queue = undefined;
        };
        credit.hold(written.then(settle, fail));
      } catch (error) {
        fail(error);
      }
    }

    const subscription = input.subscribe({ next, error: fail, complete: close });
    subscription.add(close);
    return subscription;
  });
}
