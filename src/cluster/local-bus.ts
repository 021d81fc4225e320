import { setImmediate } from "node:timers/promises";
import type { Bus, Listener, Unsubscribe } from "./bus.js";

interface Subscription {
  readonly subject: string;
  readonly listener: Listener;
  readonly queue: string | undefined;
}

/** A bus within one process. */
export class LocalBus implements Bus {
  readonly address = "this process";
  private readonly subscriptions = new Set<Subscription>();

  publish(subject: string, bytes: Uint8Array): void {
    this.deliver(subject, bytes);
  }

  request(subject: string, bytes: Uint8Array, timeoutMs: number): Promise<Uint8Array | undefined> {
    const answers = this.deliver(subject, bytes);
    if (answers.length === 0) return Promise.resolve(undefined);
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => resolve(undefined), timeoutMs);
      const take = (answer: Uint8Array | undefined) => {
        if (!answer) return;
        clearTimeout(timer);
        resolve(answer);
      };
      for (const answer of answers) answer.then(take, reject);
    });
  }

  subscribe(subject: string, listener: Listener, queue?: string): Unsubscribe {
    const subscription = { subject, listener, queue };
    this.subscriptions.add(subscription);
    return () => this.subscriptions.delete(subscription);
  }

  async close(): Promise<void> {}

  private deliver(subject: string, bytes: Uint8Array): Promise<Uint8Array | undefined>[] {
    const all = [...this.subscriptions].filter((one) => one.subject === subject);
    const chosen = all.filter((one) => !one.queue || one === all.find(({ queue }) => queue === one.queue));
    return chosen.map(async (one) => {
      // It goes to the back, so that a queue's listeners take turns.
      this.subscriptions.delete(one);
      this.subscriptions.add(one);
      await setImmediate();
      return this.subscriptions.has(one) ? one.listener(bytes) : undefined;
    });
  }
}
