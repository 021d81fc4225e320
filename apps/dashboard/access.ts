// Who may see the page and move its controls.
import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";

export interface Refusal {
  readonly status: number;
  readonly reason: string;
}

const digest = (text: string) => createHash("sha256").update(text).digest();

/** For an address, or a URL's host name. */
function isLoopback(name: string): boolean {
  return /^(localhost|(::ffff:)?127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(name);
}

export class Access {
  /** Always there when the server can be reached from another machine. */
  readonly token: string | undefined;
  private readonly local: boolean;

  /** @param address What the server is bound to. */
  constructor(address: string, token: string | undefined) {
    this.local = isLoopback(address);
    this.token = token || (this.local ? undefined : randomBytes(18).toString("base64url"));
  }

  refusalOf({ headers, url = "" }: Pick<IncomingMessage, "headers" | "url">): Refusal | undefined {
    const { host = "", origin, authorization } = headers;
    // A site that points its own name at this machine still sends that name. Any port will do, for the sake of tunnels.
    if (this.local && !isLoopback(host.replace(/:\d+$/, "")))
      return { status: 403, reason: "This dashboard answers only to localhost." };
    if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`)
      return { status: 403, reason: "This dashboard answers only to its own page." };
    if (this.token === undefined) return undefined;
    const given = authorization?.match(/^Bearer (.+)$/i)?.[1] ?? new URLSearchParams(url.split("?")[1]).get("token");
    if (timingSafeEqual(digest(given ?? ""), digest(this.token))) return undefined;
    return { status: 401, reason: "This dashboard needs its token. Open the address that Kedge printed." };
  }
}
