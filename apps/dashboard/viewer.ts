import { Packr } from "msgpackr";
import type { WebSocket } from "ws";
import { z } from "zod";
import { messageOf } from "../../src/config/errors.js";
import { type Frame, PACKING, type ServerMessage } from "./protocol.js";

/** A page that has taken no frame for this long is hidden or stuck, and nothing is measured for it. */
const AWAY_MS = 2000;
/** One that answers no ping within this time has gone. */
const PING_MS = 15_000;
/** No frame is near this size, so a socket that holds as much is not being read. */
const MOST_BUFFERED = 1 << 24;
const POLICY_VIOLATION = 1008;

const packr = new Packr(PACKING);

const name = z.string().max(256);
const pageMessage = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("ready") }),
  z.strictObject({
    type: z.literal("change"),
    panel: name,
    name,
    value: z.union([z.number(), z.boolean(), z.string().max(1024), z.null()]),
  }),
]);

export type Change = (panel: string, name: string, value: unknown) => Promise<void>;

/** One open page. It has at most one frame and one change under way, so it holds little however slow it is. */
export class Viewer {
  private readonly socket: WebSocket;
  private readonly nextFrame: () => Frame;
  private readonly change: Change;
  /** When it was sent the frame that it has not yet answered. */
  private sentAt: number | undefined;
  private changing = false;

  constructor(socket: WebSocket, nextFrame: () => Frame, change: Change) {
    this.socket = socket;
    this.nextFrame = nextFrame;
    this.change = change;
    let alive = true;
    const pinger = setInterval(() => {
      if (alive) socket.ping();
      else socket.terminate();
      alive = false;
    }, PING_MS);
    socket.on("pong", () => {
      alive = true;
    });
    socket.on("close", () => clearInterval(pinger));
    // ws closes the socket after an error, and there is no more to do.
    socket.on("error", () => {});
    socket.on("message", (data: Buffer) => void this.receive(data));
  }

  get watching(): boolean {
    return this.sentAt === undefined || performance.now() < this.sentAt + AWAY_MS;
  }

  /** Sends what is new, unless the page is still busy with the last frame. */
  offerFrame(): void {
    if (this.sentAt !== undefined) return;
    this.sentAt = performance.now();
    this.send(this.nextFrame());
  }

  private send(message: ServerMessage): void {
    if (this.socket.bufferedAmount > MOST_BUFFERED) this.socket.terminate();
    else this.socket.send(packr.pack(message));
  }

  private async receive(data: Buffer): Promise<void> {
    let message: z.output<typeof pageMessage>;
    try {
      message = pageMessage.parse(packr.unpack(data));
    } catch {
      return this.socket.close(POLICY_VIOLATION, "That is not a message of this dashboard.");
    }
    if (message.type === "ready") {
      this.sentAt = undefined;
      return;
    }
    if (this.changing) return this.socket.close(POLICY_VIOLATION, "Wait for the answer to a change.");
    this.changing = true;
    const refusal = await this.change(message.panel, message.name, message.value ?? undefined).then(
      () => undefined,
      messageOf,
    );
    this.changing = false;
    this.send({ type: "changed", refusal });
  }
}
