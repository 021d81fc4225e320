import { setTimeout as sleep } from "node:timers/promises";
import { connect, type Msg, type NatsConnection } from "@nats-io/transport-node";
import type { Logger } from "pino";
import type { Bus, Listener, Unsubscribe } from "../../src/cluster/bus.js";
import { KedgeError, messageOf } from "../../src/config/errors.js";
import { optionsFor } from "./options.js";
import { Parcels } from "./parcels.js";

/** It never gives up on a server that it has once reached, and notices within ten seconds that one has gone silent. */
const PERSISTENCE = {
  maxReconnectAttempts: -1,
  reconnectTimeWait: 250,
  reconnectJitterTLS: 250,
  ignoreAuthErrorAbort: true,
  pingInterval: 3000,
  timeout: 5000,
};
const FLUSH_MS = 1000;

type Log = Pick<Logger, "info" | "warn">;

/** A bus on a NATS server. While the server is away, whatever is sent is lost. */
export class NatsBus implements Bus {
  readonly address: string;
  private readonly connection: NatsConnection;
  private readonly parcels: Parcels;
  private readonly log: Log;
  private readonly warnings = new Set<string>();
  private connected = true;

  private constructor(connection: NatsConnection, address: string, log: Log) {
    this.connection = connection;
    this.address = address;
    this.log = log;
    this.parcels = new Parcels(connection);
    void this.follow();
  }

  static async connect(url: string, log: Log): Promise<NatsBus> {
    const { address, options } = optionsFor(url);
    try {
      return new NatsBus(await connect({ name: "kedge", ...PERSISTENCE, ...options }), address, log);
    } catch (error) {
      throw new KedgeError(`Cannot connect to NATS at ${address}: ${messageOf(error).replace(/\.$/, "")}.`);
    }
  }

  publish(subject: string, bytes: Uint8Array): void {
    if (!this.connected) return;
    const { data, headers } = this.parcels.wrap(bytes);
    this.connection.publish(subject, data, { headers });
  }

  async request(subject: string, bytes: Uint8Array, timeout: number): Promise<Uint8Array | undefined> {
    if (!this.connected) return undefined;
    const { data, headers } = this.parcels.wrap(bytes);
    try {
      return await this.parcels.unwrap(await this.connection.request(subject, data, { timeout, headers }));
    } catch {
      // Nobody listens, the time is up, or the server has gone.
      return undefined;
    }
  }

  subscribe(subject: string, listener: Listener, queue?: string): Unsubscribe {
    const subscription = this.connection.subscribe(subject, {
      queue,
      callback: (error, message) => {
        if (error) this.warnOnce(messageOf(error));
        else this.deliver(message, listener).catch((fault) => this.warnOnce(messageOf(fault)));
      },
    });
    return () => subscription.unsubscribe();
  }

  async close(): Promise<void> {
    const flushed = this.connected && this.connection.flush().catch(() => {});
    this.connected = false;
    await Promise.race([flushed, sleep(FLUSH_MS, undefined, { ref: false })]);
    await this.connection.close();
  }

  private async deliver(message: Msg, listener: Listener): Promise<void> {
    const answer = await listener(await this.parcels.unwrap(message));
    if (answer && message.reply) this.publish(message.reply, answer);
  }

  private warnOnce(problem: string): void {
    // A subject's random part would make each warning new.
    const kind = problem.replace(/["'].*/, "");
    if (this.connected && !this.warnings.has(kind)) this.log.warn(`A message on ${this.address} failed: ${problem}`);
    this.warnings.add(kind);
  }

  private async follow(): Promise<void> {
    for await (const status of this.connection.status()) {
      if (status.type === "error") this.warnOnce(messageOf(status.error));
      if (status.type === "disconnect" && this.connected) this.log.warn(`Lost NATS at ${this.address}. Trying again.`);
      if (status.type === "reconnect") this.log.info(`NATS at ${this.address} is back.`);
      if (["disconnect", "reconnect", "close"].includes(status.type)) this.connected = status.type === "reconnect";
    }
  }
}
