import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { nkeys } from "@nats-io/transport-node";
import { afterEach, expect, test, vi } from "vitest";
import { tempFolder } from "../support/files.js";
import { startServer } from "../support/nats.js";
import { needs } from "../support/system.js";

afterEach(() => vi.unstubAllEnvs());

const failure = (connecting) =>
  connecting.then(
    () => "connected",
    ({ message }) => message,
  );

test("a message over the payload limit reaches one member of a queue whole, and so does its answer", async (context) => {
  const server = await startServer(context, "max_payload: 1024");
  const bus = await server.connect();
  let taken = 0;
  const reverse = async (bytes) => {
    taken++;
    return Buffer.from(bytes).reverse();
  };
  for (const _ of [1, 2]) bus.subscribe("reverse", reverse, "group");
  const lengths = [1, 1024, 1025, 2048, 50_000];
  for (const length of lengths) {
    const bytes = randomBytes(length);
    expect(
      Buffer.from(await bus.request("reverse", bytes, 30_000))
        .reverse()
        .equals(bytes),
    ).toBe(true);
  }
  expect(taken).toBe(lengths.length);
  expect(await bus.request("nobody", randomBytes(1), 30_000)).toBeUndefined();
});

test("a password, a token and an NKey all log in, and no error repeats one", async (context) => {
  const key = nkeys.createUser();
  const users = `[{ user: ann, password: "s3cret/@" }, { nkey: ${key.getPublicKey()} }]`;
  const { port, connect, stop } = await startServer(context, `authorization { users: ${users} }`);
  const at = (login) => `nats://${login}@127.0.0.1:${port}`;
  expect((await connect(at("ann:s3cret%2F%40"))).address).toBe(`nats://127.0.0.1:${port}`);
  expect(await failure(connect(at("ann:wrong")))).toBe(
    `Cannot connect to NATS at nats://127.0.0.1:${port}: Authorization Violation.`,
  );
  for (const url of [at("ann:s3cret%"), at("ann:s3cret").replace("nats", "http"), `${at("ann:s3cret")}/s3cret`]) {
    expect(await failure(connect(url))).toMatch(/^The NATS URL must be (?!.*s3cret)/);
  }
  vi.stubEnv("NATS_USER", "ann").stubEnv("NATS_PASSWORD", "s3cret/@");
  expect(await failure(connect())).toBe("connected");
  vi.stubEnv("NATS_NKEY", tempFolder({ seed: `${Buffer.from(key.getSeed())}\r\n` })("seed")).stubEnv("NATS_USER", "");
  expect(await failure(connect())).toBe("connected");
  vi.stubEnv("NATS_NKEY", "").stubEnv("NATS_CREDS", tempFolder({ creds: "s3cret" })("creds"));
  expect(await failure(connect())).toMatch(/^Cannot connect (?!.*s3cret)/);
  vi.unstubAllEnvs();

  const other = await startServer(context, "authorization { token: s3cret }");
  expect(await failure(other.connect(`s3cret@127.0.0.1:${other.port}`))).toBe("connected");
  await stop();
  expect(await failure(connect(at("ann:s3cret")))).toMatch(/:\d+: connection refused.$/);
});

/** A NATS JWT about one key, signed by another. */
function jwt(subject, issuer, nats) {
  const encode = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");
  const claims = { iat: 1, iss: issuer.getPublicKey(), sub: subject.getPublicKey(), nats: { ...nats, version: 2 } };
  const signed = `${encode({ typ: "JWT", alg: "ed25519-nkey" })}.${encode(claims)}`;
  return `${signed}.${Buffer.from(issuer.sign(Buffer.from(signed))).toString("base64url")}`;
}

test("a credentials file logs in, also as Windows saves it, unless its seed is another user's", async (context) => {
  const [operator, account, user] = [nkeys.createOperator(), nkeys.createAccount(), nkeys.createUser()];
  const unlimited = { subs: -1, data: -1, payload: -1 };
  const accountJwt = jwt(account, operator, { type: "account", limits: { ...unlimited, conn: -1 } });
  const { connect } = await startServer(
    context,
    `operator: "${jwt(operator, operator, { type: "operator" })}", resolver: MEMORY
     resolver_preload: { ${account.getPublicKey()}: "${accountJwt}" }`,
  );
  const section = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n`;
  const credentials = (key) =>
    section("NATS USER JWT", jwt(user, account, { type: "user", ...unlimited })) +
    section("USER NKEY SEED", Buffer.from(key.getSeed()));
  const windows = `\uFEFF${credentials(user).replaceAll("\n", "\r\n").trim()}`;
  const at = tempFolder({ unix: credentials(user), windows, wrong: credentials(nkeys.createUser()) });

  expect(await failure(connect())).toMatch(/Authorization Violation/);
  for (const name of ["unix", "windows"]) {
    vi.stubEnv("NATS_CREDS", at(name));
    const bus = await connect();
    bus.subscribe(name, async (bytes) => bytes);
    expect([...(await bus.request(name, Uint8Array.of(7), 30_000))]).toEqual([7]);
  }
  vi.stubEnv("NATS_CREDS", at("wrong"));
  expect(await failure(connect())).toMatch(/:\d+: Authorization Violation.$/);
  vi.stubEnv("NATS_CREDS", at("gone"));
  expect(await failure(connect())).toMatch(/Cannot read .*gone/);
});

test("TLS checks both ends, and tls:// refuses a server without it", async (context) => {
  const path = tempFolder();
  const made = spawnSync("openssl", [
    ..."req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=localhost".split(" "),
    ...["-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost", "-keyout", path("key"), "-out", path("cert")],
  ]);
  needs(context, made.status === 0, "openssl");
  const plain = await startServer(context);
  expect(await failure(plain.connect(`tls://127.0.0.1:${plain.port}`))).toMatch(/tls/);
  const files = `cert_file: "${path("cert")}", key_file: "${path("key")}", ca_file: "${path("cert")}"`;
  const { port, connect } = await startServer(context, `tls { ${files}, verify: true, timeout: 30 }`);
  const url = `tls://127.0.0.1:${port}`;
  expect(await failure(connect(url))).toMatch(/self.signed/);
  vi.stubEnv("NATS_CA", path("cert")).stubEnv("NATS_CERT", path("cert")).stubEnv("NATS_KEY", path("key"));
  expect(await failure(connect(url))).toBe("connected");
});
