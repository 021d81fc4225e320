// A message over the server's payload limit stays with its sender, and a slip goes in its place. Whoever gets the slip
// fetches the pieces, so all of them reach the one member of a queue group that the server chose.
import { createInbox, headers, type Msg, type MsgHdrs, type NatsConnection } from "@nats-io/transport-node";

const HEADER = "Kedge-Parcel";
/** Its value is the format's version, the length, and the subject that has the pieces. */
const SLIP = /^1 (\d{1,10}) (_INBOX\.\w+)$/;
const LARGEST_PARCEL = 2 ** 29;
const KEEP_MS = 10_000;
const PIECE_TIMEOUT_MS = 5000;

export class Parcels {
  private readonly connection: NatsConnection;
  private limit = Infinity;

  constructor(connection: NatsConnection) {
    this.connection = connection;
  }

  /** What to send for these bytes. */
  wrap(bytes: Uint8Array): { data: Uint8Array; headers?: MsgHdrs } {
    this.limit = this.connection.info?.max_payload ?? this.limit;
    if (bytes.length <= this.limit) return { data: bytes };
    const subject = createInbox();
    const subscription = this.connection.subscribe(subject, {
      callback: (error, request) => {
        const offset = error ? Number.NaN : Number(request.string());
        if (!Number.isInteger(offset) || offset < 0) return;
        const limit = this.connection.info?.max_payload ?? this.limit;
        request.respond(bytes.subarray(offset, offset + limit));
        if (offset + limit < bytes.length) timer.refresh();
        else discard();
      },
    });
    const discard = () => {
      clearTimeout(timer);
      subscription.unsubscribe();
    };
    const timer = setTimeout(discard, KEEP_MS).unref();
    const slip = headers();
    slip.set(HEADER, `1 ${bytes.length} ${subject}`);
    return { data: new Uint8Array(), headers: slip };
  }

  /** A message's bytes. A slip that makes no sense gives none, which is no valid message. Throws if a piece is lost. */
  unwrap({ data, headers }: Msg): Uint8Array | Promise<Uint8Array> {
    if (!headers?.has(HEADER)) return data;
    const [, length, subject] = SLIP.exec(headers.get(HEADER)) ?? [];
    return Number(length) <= LARGEST_PARCEL ? this.fetch(subject, Number(length)) : new Uint8Array();
  }

  private async fetch(subject: string, length: number): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (let offset = 0; offset < length; ) {
      const { data } = await this.connection.request(subject, String(offset), { timeout: PIECE_TIMEOUT_MS });
      if (data.length === 0) break;
      pieces.push(data);
      offset += data.length;
    }
    return Buffer.concat(pieces);
  }
}
