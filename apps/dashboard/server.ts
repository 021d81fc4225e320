import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import { createRequire } from "node:module";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname } from "node:os";
import { type WebSocket, WebSocketServer } from "ws";
import { fileError, KedgeError } from "../../src/config/errors.js";
import { Access, type Refusal } from "./access.js";
import { METRICS_TYPE } from "./metrics.js";

const MOST_PAGES = 32;
const LARGEST_MESSAGE = 4096;
const NOT_FOUND: Refusal = { status: 404, reason: "There is nothing here. The page is at /, and metrics at /metrics." };

export interface Address {
  readonly host: string;
  readonly port: number;
  readonly token?: string | undefined;
}

export interface Routes {
  metrics(): Promise<string>;
  connect(socket: WebSocket): void;
}

export interface Server {
  /** Of the page, with the token if there is one. */
  readonly url: string;
  close(): Promise<void>;
}

/** The page is one file. It may run its own script and style, and reach nothing but its own server. */
function readPage(): { page: string; policy: string } {
  const page = readFileSync(createRequire(import.meta.url).resolve("#dashboard.html"), "utf8");
  function hashOf(tag: string): string {
    const contents = page.slice(page.indexOf(`<${tag}>`) + tag.length + 2, page.lastIndexOf(`</${tag}>`));
    return `'sha256-${createHash("sha256").update(contents).digest("base64")}'`;
  }
  const allowed = `script-src ${hashOf("script")}; style-src ${hashOf("style")}; connect-src 'self'; img-src data:`;
  return { page, policy: `default-src 'none'; ${allowed}; base-uri 'none'; frame-ancestors 'none'` };
}

function listenError({ host, port }: Address, error: unknown): KedgeError {
  if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE")
    return fileError("listen on", `${host}, port ${port}`, error);
  return new KedgeError(
    `Port ${port} is in use, perhaps by another Kedge. Choose another with --port, or any free one with --port 0.`,
  );
}

export async function serve(address: Address, routes: Routes): Promise<Server> {
  const { page, policy } = readPage();
  const server = createServer();
  await once(server.listen(address.port, address.host), "listening").catch((error) => {
    throw listenError(address, error);
  });
  const bound = server.address() as AddressInfo;
  const access = new Access(bound.address, address.token);
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE });
  const pathOf = ({ url = "" }: IncomingMessage) => url.split("?")[0];

  server.on("request", async (request: IncomingMessage, response: ServerResponse) => {
    function answer(status: number, type: string, body: string): void {
      response.writeHead(status, {
        "content-type": type,
        "content-security-policy": policy,
        "cache-control": "no-store",
        "referrer-policy": "no-referrer",
        "x-content-type-options": "nosniff",
      });
      response.end(body);
    }
    const refuse = ({ status, reason }: Refusal) => answer(status, "text/plain; charset=utf-8", `${reason}\n`);
    const refusal = access.refusalOf(request);
    if (refusal) refuse(refusal);
    else if (pathOf(request) === "/") answer(200, "text/html; charset=utf-8", page);
    else if (pathOf(request) === "/metrics") answer(200, METRICS_TYPE, await routes.metrics());
    else refuse(NOT_FOUND);
  });

  server.on("upgrade", (request, socket, head) => {
    const full = sockets.clients.size >= MOST_PAGES ? 503 : undefined;
    const status = access.refusalOf(request)?.status ?? (pathOf(request) === "/live" ? full : NOT_FOUND.status);
    if (status === undefined) return sockets.handleUpgrade(request, socket, head, routes.connect);
    socket.on("error", () => {});
    socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
  });

  const name = ["0.0.0.0", "::"].includes(bound.address) ? hostname() : address.host;
  const query = access.token === undefined ? "" : `?token=${encodeURIComponent(access.token)}`;
  return {
    url: `http://${isIPv6(name) ? `[${name}]` : name}:${bound.port}/${query}`,
    async close() {
      const closed = once(server.close(), "close");
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await closed;
    },
  };
}
