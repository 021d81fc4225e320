import { once } from "node:events";
import { get } from "node:http";
import { expect, test } from "vitest";
import { WebSocket } from "ws";
import { Access } from "../../../apps/dashboard/access.js";
import { Backlog } from "../../../apps/dashboard/backlog.js";
import { Dashboard } from "../../../apps/dashboard/dashboard.js";
import { connect, eventually, liveUrl, packr, serving, showing, slowGraph } from "../../support/dashboard.js";
import { makeLink } from "../../support/links.js";

const idle = (address) => serving(async () => {}, address);

async function statusOf(url, headers = {}) {
  const [response] = await once(get(url, { headers }), "response");
  return response.resume().statusCode;
}

/** 101 if the WebSocket opens. */
function upgradeStatusOf(url, headers = {}) {
  const socket = new WebSocket(liveUrl(url), { headers });
  return new Promise((resolve) => {
    socket.on("open", () => resolve(101));
    socket.on("error", ({ message }) => resolve(Number(message.match(/\d+/)[0])));
  });
}

test("it answers only to a loopback Host and to its own Origin", async () => {
  const { url } = await idle();
  const { origin, port } = new URL(url);
  expect(url).toBe(`http://127.0.0.1:${port}/`);
  for (const headers of [{}, { origin }, { host: "localhost:9", origin: "http://localhost:9" }]) {
    expect([await statusOf(url, headers), await upgradeStatusOf(url, headers)]).toEqual([200, 101]);
  }
  const strangers = [{ host: "site.test" }, { host: "127.0.0.1.site.test" }, { origin: "http://site.test" }];
  for (const headers of [...strangers, { origin: "null" }, { origin: "http://127.0.0.1:9" }]) {
    const statuses = [statusOf(url, headers), statusOf(`${url}metrics`, headers), upgradeStatusOf(url, headers)];
    expect(await Promise.all(statuses)).toEqual([403, 403, 403]);
  }
  expect(await statusOf(`${url}package.json`)).toBe(404);
});

test("with a token, every route needs it", async () => {
  const { url } = await idle({ token: "s3 cret&" });
  const bare = url.split("?")[0];
  expect([await statusOf(url), await upgradeStatusOf(url)]).toEqual([200, 101]);
  expect(await statusOf(`${bare}metrics`, { authorization: "Bearer s3 cret&" })).toBe(200);
  const without = [statusOf(bare), statusOf(`${bare}metrics?token=s3`), upgradeStatusOf(bare)];
  expect(await Promise.all(without)).toEqual([401, 401, 401]);
});

test("any address but loopback gets a token of its own", () => {
  for (const address of ["127.0.0.1", "127.8.0.1", "::1"]) expect(new Access(address).token).toBeUndefined();
  for (const address of ["0.0.0.0", "::", "192.0.2.1"]) {
    const access = new Access(address, "");
    const headers = { host: "lab.test:8470" };
    expect(access.token).toMatch(/^[\w-]{24}$/);
    expect(access.token).not.toBe(new Access(address).token);
    expect(access.refusalOf({ headers, url: "/?token=" })).toMatchObject({ status: 401 });
    expect(access.refusalOf({ headers, url: `/?token=${access.token}` })).toBeUndefined();
  }
});

test("a port in use is named, with the cure", async () => {
  const port = Number(new URL((await idle()).url).port);
  await expect(Dashboard.open({ host: "127.0.0.1", port })).rejects.toThrow(
    new RegExp(`^Port ${port} is in use.*--port`),
  );
});

test("/metrics counts each user's codewords with no page open, and names stay text", async () => {
  const link = makeLink({ pilots: [1, 2], users: [{ name: 'x"} 1\\\nkedge_fake{' }] });
  const sent = makeLink({ pilots: [1, 2], users: [{}, { signature: 7 }] });
  const { url, done } = await showing(slowGraph(link, { bursts: 4, sent }));
  await done;
  const response = await fetch(`${url}metrics`);
  const lines = (await response.text()).split("\n");
  expect(response.headers.get("content-type")).toMatch(/^text\/plain; version=0.0.4/);
  expect(lines).toEqual(
    expect.arrayContaining([
      "# TYPE kedge_codewords_total counter",
      String.raw`kedge_codewords_total{user="x\"} 1\\\nkedge_fake{",result="delivered"} 8`,
      'kedge_codewords_total{user="b",result="delivered"} 0',
      'kedge_codewords_total{user="b",result="failed"} 8',
      "kedge_bursts_total 4",
    ]),
  );
  expect(lines.filter((line) => line.startsWith("kedge_fake"))).toEqual([]);
});

test("changes are checked, and a message that is none closes only its own socket", async () => {
  const graph = slowGraph(makeLink({ frame: { modulation: "qam16" } }));
  const { url } = await showing(graph);
  const page = await connect(url);
  expect(await page.change("emulator", "snr", "loud")).toBe('snr: This must be a number, not "loud".');
  expect(await page.change("decode-bursts", "detector", "mmsee")).toMatch(/Did you mean "mmse"/);
  expect(await page.change("decode-bursts", "detector", "sdr")).toMatch(/sdr can't receive user "a"/);
  expect(await page.change("(comparison)", "detector", "sdr")).toMatch(/sdr can't receive user "a"/);
  expect(await page.change("decode-bursts", "link", "other.yaml")).toMatch(/There is no control "link"/);
  expect(await page.change("emulator", "__proto__", 1)).toMatch(/There is no control/);
  expect(await page.change("nothing", "snr", 1)).toMatch(/There is no panel "nothing"/);

  const change = { type: "change", panel: "emulator", name: "snr" };
  for (const [data, code] of [
    [Buffer.from([0xdd, 0xff, 0xff, 0xff, 0xff]), 1008],
    ["text", 1008],
    [packr.pack({ ...change, value: { nested: 1 } }), 1008],
    [Buffer.alloc(5000), 1009],
  ]) {
    const { socket } = await connect(url);
    socket.send(data);
    expect((await once(socket, "close"))[0]).toBe(code);
  }
  expect(graph.blocks[1].settings.current.snr).toBe(20);
  expect(await page.change("emulator", "snr", null)).toBeUndefined();
  expect(graph.blocks[1].settings.current.snr).toBeUndefined();
});

test("a stuck page is sent one frame, and the receiver goes on and stops measuring for it", async () => {
  const graph = slowGraph(makeLink());
  const { url, dashboard } = await showing(graph);
  const page = await connect(url, { stuck: true });
  await eventually(() => expect(graph.meter.on).toBe(true));
  const { bursts = 0 } = graph.counters;
  await eventually(() => expect(graph.meter.on).toBe(false));
  await eventually(() => expect(graph.counters.bursts).toBeGreaterThan(bursts + 10));
  expect(page.frames).toHaveLength(1);

  // When it wakes it is told of all that it missed.
  page.socket.send(packr.pack({ type: "ready" }));
  await eventually(() => expect(page.frames).toHaveLength(2));
  expect(page.frames[1].moments.length).toBeGreaterThan(1);
  page.socket.terminate();
  await eventually(() => expect(dashboard.pages).toBe(0));
});

test("a backlog keeps only its newest items, however slow a reader is", () => {
  const backlog = new Backlog(3);
  const [quick, slow] = [backlog.reader(), backlog.reader()];
  for (let item = 0; item < 10; item++) {
    backlog.add(item);
    expect(quick()).toEqual([item]);
  }
  expect([slow(), slow(), backlog.items]).toEqual([[7, 8, 9], [], [7, 8, 9]]);
});
