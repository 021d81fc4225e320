import { once } from "node:events";
import { Packr } from "msgpackr";
import { onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { Dashboard } from "../../apps/dashboard/dashboard.js";
import { emulator, realtime, transmitter } from "../../blocks/index.js";
import { receiver } from "../../flowgraphs/receiver.js";
import { Graph } from "../../src/graph/graph.js";

export const packr = new Packr({ moreTypes: true, useRecords: false });

/** Retries until `check` stops throwing. The limit is only there for a machine that is very busy. */
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 100 });

/** Serves a dashboard on loopback while `work(dashboard, signal)` runs: until `stop`, or the end of the test. */
export async function serving(work, address = {}) {
  const dashboard = await Dashboard.open({ host: "127.0.0.1", port: 0, ...address });
  const stopper = new AbortController();
  const done = work(dashboard, stopper.signal);
  let stopped: Promise<void> | undefined;
  function stop() {
    stopper.abort();
    stopped ??= done.finally(() => dashboard.close());
    return stopped;
  }
  onTestFinished(stop);
  return { dashboard, url: dashboard.url, done, stop };
}

export const showing = (graph, address) =>
  serving((dashboard, signal) => dashboard.run(graph, { title: "Test" }, signal), address);

/** The receiver of one link, listening to the senders of another at about twenty bursts a second. */
export function slowGraph(link, { sent = link, channel = {}, bursts, settings } = {}) {
  const graph = new Graph();
  const samples = graph
    .from(transmitter({ link: sent, rate: 16e3, bursts }))
    .to(emulator({ antennas: 4, snr: 20, ...channel }))
    .to(realtime({ lossless: true }));
  receiver(samples, link, { workers: 1, ...settings });
  return graph;
}

export const liveUrl = (url) => url.replace("http", "ws").replace(/\/(\?|$)/, "/live$1");

/** Speaks to the server as the page does. With `stuck` it never asks for a second frame. */
export async function connect(url, { stuck = false } = {}) {
  const socket = new WebSocket(liveUrl(url));
  const frames = [];
  let answer = () => {};
  socket.on("message", (data) => {
    const message = packr.unpack(data);
    if (message.type === "changed") return answer(message.refusal);
    frames.push(message);
    if (!stuck) socket.send(packr.pack({ type: "ready" }));
  });
  await once(socket, "open");
  return {
    socket,
    frames,
    all: (key) => frames.flatMap((frame) => frame[key] ?? []),
    /** Resolves with the refusal, if there is one. */
    change: (panel, name, value) =>
      new Promise((resolve) => {
        answer = resolve;
        socket.send(packr.pack({ type: "change", panel, name, value }));
      }),
  };
}
