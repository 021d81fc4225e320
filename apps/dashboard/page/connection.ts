import { Packr } from "msgpackr";
import { type Frame, PACKING, type PageMessage, type ServerMessage } from "../protocol.js";

const RETRY_MS = 750;

const packr = new Packr(PACKING);

type Change = Extract<PageMessage, { type: "change" }>;

export interface Listener {
  /** A connection begins, perhaps to another run, or ends. */
  onOpen(): void;
  onClose(): void;
  onFrame(frame: Frame): void;
  onAnswer(refusal: string | undefined): void;
}

/** The WebSocket to the server, which it opens again for as long as it takes. */
export class Connection {
  private readonly listener: Listener;
  private socket: WebSocket | undefined;
  /** The first has been sent, and waits for its answer. */
  private changes: Change[] = [];

  constructor(listener: Listener) {
    this.listener = listener;
    this.open();
  }

  /** While a slider is dragged, only its latest value waits to be sent. */
  change(panel: string, name: string, value: unknown): void {
    if (this.socket?.readyState !== WebSocket.OPEN) return;
    const others = this.changes.filter(
      (change, place) => place === 0 || change.panel !== panel || change.name !== name,
    );
    this.changes = [...others, { type: "change", panel, name, value }];
    if (others.length === 0) this.send(this.changes[0]);
  }

  isChanging(panel: string, name: string): boolean {
    return this.changes.some((change) => change.panel === panel && change.name === name);
  }

  private open(): void {
    const socket = new WebSocket(new URL(`live${location.search}`, location.href.replace(/^http/, "ws")));
    this.socket = socket;
    socket.binaryType = "arraybuffer";
    socket.addEventListener("open", () => this.listener.onOpen());
    socket.addEventListener("message", ({ data }) => this.receive(socket, packr.unpack(new Uint8Array(data))));
    socket.addEventListener("close", () => {
      this.changes = [];
      this.listener.onClose();
      setTimeout(() => this.open(), RETRY_MS);
    });
  }

  private receive(socket: WebSocket, message: ServerMessage): void {
    if (message.type === "frame") {
      // A hidden tab paints no frames, and so asks for none.
      requestAnimationFrame(() => socket === this.socket && this.send({ type: "ready" }));
      this.listener.onFrame(message);
      return;
    }
    this.changes.shift();
    if (this.changes.length > 0) this.send(this.changes[0]);
    this.listener.onAnswer(message.refusal);
  }

  private send(message: PageMessage): void {
    if (this.socket?.readyState === WebSocket.OPEN) this.socket.send(new Uint8Array(packr.pack(message)));
  }
}
