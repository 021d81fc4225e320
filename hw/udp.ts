import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { fileError, KedgeError } from "../src/config/errors.js";

/** From `host:port`, `[IPv6 address]:port`, or a port of this machine. */
export function parseAddress(address: string): { host: string; port: number } {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]:|([^:[\]]*):)?(\d+)$/.exec(address.replace(/^udp:\/\//, "")) ?? [];
  if (Number(port) >= 1 && Number(port) <= 65_535)
    return { host: bracketed || plain || "127.0.0.1", port: Number(port) };
  throw new KedgeError(`A UDP address is host:port with a port from 1 to 65535, not "${address}".`);
}

/** Sends datagrams to one address. Nobody need be listening there. */
export class UdpSender {
  private readonly address: string;
  private route: Promise<{ socket: Socket; ip: string; port: number }> | undefined;

  constructor(address: string) {
    this.address = address;
  }

  async send(bytes: Uint8Array): Promise<void> {
    try {
      this.route ??= this.findRoute();
      const { socket, ip, port } = await this.route;
      await new Promise<void>((resolve, reject) => {
        socket.once("error", reject).send(bytes, port, ip, (error) => {
          socket.off("error", reject);
          if (error) reject(error);
          else resolve();
        });
      });
    } catch (error) {
      throw fileError("send to", this.address, error);
    }
  }

  async close(): Promise<void> {
    (await this.route?.catch(() => undefined))?.socket.close();
  }

  private async findRoute() {
    const { host, port } = parseAddress(this.address);
    // A name with both kinds of address, as localhost has, mostly has its listener on IPv4.
    const [{ address: ip, family }] = (await lookup(host, { all: true })).sort((a, b) => a.family - b.family);
    return { socket: createSocket(family === 6 ? "udp6" : "udp4"), ip, port };
  }
}
