import { KedgeError } from "../config/errors.js";
import { joinChunks } from "../dsp/join.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import type { Link, User } from "./link.js";
import { Transmitter } from "./transmitter.js";

/** The silence on either side of the burst, in symbols. */
const GAP = 64;
/** The samples are the same at any rate. */
const ANY_RATE = 1;

function payloadsOf({ name, codewords, payloadBytes }: User, bytes: Uint8Array): Uint8Array[] {
  const room = codewords * payloadBytes;
  if (!(bytes instanceof Uint8Array))
    throw new KedgeError(`The payload of "${name}" must be a Uint8Array or a Buffer.`);
  if (bytes.length > room)
    throw new KedgeError(`A burst of "${name}" carries ${room} bytes, and the payload has ${bytes.length}.`);
  const filled = new Uint8Array(room);
  filled.set(bytes);
  return Array.from({ length: codewords }, (_, index) =>
    filled.slice(index * payloadBytes, (index + 1) * payloadBytes),
  );
}

/**
 * One burst, with 64 symbols of silence on either side. It has a row for each stream of each user who is given a
 * payload, in the link's order.
 * @param payloads By user's name: up to `codewords` × `payloadBytes` bytes, which zeros fill up.
 */
export function makeBurst(link: Link, payloads: Readonly<Record<string, Uint8Array>>): ComplexMatrix {
  const named = Object.keys(payloads).map((name) => link.user(name));
  if (named.length === 0) throw new KedgeError("A burst needs a payload for at least one user.");
  const users = link.users.filter((user) => named.includes(user));
  const transmitter = new Transmitter(link, users, ANY_RATE);
  const burst = users.map((user) => payloadsOf(user, payloads[user.name]));
  return joinChunks([...transmitter.send(burst, GAP), ...transmitter.finish(GAP)]);
}
