export type Unsubscribe = () => void;

/** What it returns goes back to whoever made a request. */
export type Listener = (bytes: Uint8Array) => Promise<Uint8Array | undefined> | undefined;

/** Carries bytes of any length by subject. Any message may be lost, and no call throws because one was. */
export interface Bus {
  /** For messages to the user. It holds no credentials. */
  readonly address: string;
  publish(subject: string, bytes: Uint8Array): void;
  /** The first answer, or none if nobody listens or the time is up. */
  request(subject: string, bytes: Uint8Array, timeoutMs: number): Promise<Uint8Array | undefined>;
  /** Of the listeners in one `queue`, only one gets each message. */
  subscribe(subject: string, listener: Listener, queue?: string): Unsubscribe;
  /** Sends what is left to send, if it can. */
  close(): Promise<void>;
}
