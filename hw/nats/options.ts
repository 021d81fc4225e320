// From a NATS URL and the environment to the client's options. No message from here repeats a credential.
import { type ConnectionOptions, credsAuthenticator, nkeyAuthenticator } from "@nats-io/transport-node";
import { KedgeError } from "../../src/config/errors.js";
import { readText } from "../../src/config/files.js";

const USUAL_PORT = "4222";

function parseUrl(text: string) {
  try {
    const url = new URL(text.includes("://") ? text : `nats://${text}`);
    const isPlain = ["", "/"].includes(url.pathname + url.search + url.hash);
    if (["nats:", "tls:"].includes(url.protocol) && url.hostname && isPlain) {
      const [user, password] = [url.username, url.password].map(decodeURIComponent);
      return { server: `${url.hostname}:${url.port || USUAL_PORT}`, protocol: url.protocol, user, password };
    }
  } catch {
    // The parser's own error quotes the URL.
  }
  throw new KedgeError(
    "The NATS URL must be nats://host:port or tls://host:port, with any user:password@ or token@ percent-encoded.",
  );
}

function loginOf({ user, password }: ReturnType<typeof parseUrl>, env: NodeJS.ProcessEnv): ConnectionOptions {
  const contentsOf = (path: string) => Buffer.from(`${readText(path).trim()}\n`);
  if (password) return { user, pass: password };
  if (user) return env.NATS_PASSWORD ? { user, pass: env.NATS_PASSWORD } : { token: user };
  if (env.NATS_CREDS) return { authenticator: credsAuthenticator(contentsOf(env.NATS_CREDS)) };
  if (env.NATS_NKEY) return { authenticator: nkeyAuthenticator(contentsOf(env.NATS_NKEY).subarray(0, -1)) };
  return env.NATS_USER ? { user: env.NATS_USER, pass: env.NATS_PASSWORD } : { token: env.NATS_TOKEN || undefined };
}

/** `address` is the URL without its credentials. */
export function optionsFor(text: string, env = process.env): { address: string; options: ConnectionOptions } {
  const url = parseUrl(text);
  const [ca, cert, key] = [env.NATS_CA, env.NATS_CERT, env.NATS_KEY].map((path) => (path ? readText(path) : undefined));
  // Any TLS options make the client refuse a server that doesn't offer it.
  const tls = url.protocol === "tls:" || ca || cert || key ? { tls: { ca, cert, key } } : {};
  return { address: `${url.protocol}//${url.server}`, options: { servers: url.server, ...loginOf(url, env), ...tls } };
}
