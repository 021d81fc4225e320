import { Observable, type OperatorFunction } from "rxjs";
import type { Gap, SampleEvent, StreamStage } from "../dsp/stream.js";

/** Maps each message to any number of messages, at once and in order. `last` gives those that follow the input's end. */
export function mapEach<Input, Output>(
  project: (message: Input) => Iterable<Output>,
  last: () => Iterable<Output> = () => [],
): OperatorFunction<Input, Output> {
  return (input) =>
    new Observable((subscriber) => {
      function send(produce: () => Iterable<Output>): void {
        try {
          for (const output of produce()) subscriber.next(output);
        } catch (error) {
          subscriber.error(error);
        }
      }
      return input.subscribe({
        next: (message) => send(() => project(message)),
        error: (error) => subscriber.error(error),
        complete() {
          send(last);
          subscriber.complete();
        },
      });
    });
}

/** Runs a stage over a sample stream. It is flushed at the end and at each gap, after which `atGap` has its say. */
export function runStage<Output>(
  stage: StreamStage<Output>,
  atGap: (gap: Gap) => Output[],
): OperatorFunction<SampleEvent, Output> {
  return mapEach(
    (event) => (event.kind === "chunk" ? stage.push(event) : [...stage.flush(), ...atGap(event)]),
    () => stage.flush(),
  );
}
