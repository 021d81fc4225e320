import type { Socket } from "zeromq";
import { z } from "zod";
import { KedgeError, messageOf } from "../../src/config/errors.js";
import { SettingError, setting } from "../../src/config/settings.js";

export const endpointSettings = {
  address: setting(
    z.string().regex(/^(tcp|ipc):\/\/./, { error: "Write this as tcp://HOST:PORT or ipc://PATH." }),
    "Where the two ends meet, such as tcp://127.0.0.1:5555",
  ),
  tags: setting(z.boolean().default(false), "Pass Tags in GNU Radio. Both ends must agree"),
  key: setting(z.string().default(""), "The filter key, for pub and sub"),
};

export interface Endpoint {
  readonly address: string;
  readonly bind: boolean;
  readonly tags: boolean;
  readonly key: string;
}

export function checkKey({ pattern, key }: { pattern: string; key: string }): void {
  if (key && pattern !== "pub" && pattern !== "sub") throw new SettingError(["key"], `A ${pattern} socket has no key.`);
}

/** Closes the socket if it fails. */
export async function attach(socket: Socket, { address, bind }: Endpoint): Promise<void> {
  try {
    if (bind) await socket.bind(address);
    else socket.connect(address);
  } catch (error) {
    socket.close();
    throw new KedgeError(`Cannot ${bind ? "listen on" : "connect to"} ${address}: ${messageOf(error).toLowerCase()}.`);
  }
}
