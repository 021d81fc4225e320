import { readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import * as blocks from "../../../blocks/index.js";
import { Graph, Link } from "../../../src/index.js";
import { tempFolder } from "../../support/files.js";
import { linkContents } from "../../support/links.js";
import { RATE_1_2 } from "../../support/paths.js";
import { ci8, metadata } from "../../support/sigmf.js";

const force = true;
const CHAINS = {
  "a recording": (at) => [blocks.sigmfSource({ path: at("x") }), blocks.sigmfSink({ path: at("x"), force })],
  "raw samples": (at) => [
    blocks.rawSource({ path: at("*.sigmf-data"), format: "ci8", rate: 1 }),
    blocks.sigmfSink({ path: at("x"), force }),
  ],
  "an event log, under another name": (at) => {
    symlinkSync(at("log"), at("alias"));
    return [blocks.eventLogSource({ path: at("log") }), blocks.eventLogSink({ path: at("alias"), force })];
  },
  "a payload": (at) => [
    blocks.transmitter({ link: at("link.yaml"), payload: at("x.sigmf-data") }),
    blocks.sigmfSink({ path: at("x"), force }),
  ],
  "a link's matrix": (at) => {
    const link = Link.load(at("link.yaml"));
    const receiving = [blocks.findBursts({ link }), blocks.decodeBursts({ link })];
    return [blocks.sigmfSource({ path: at("x") }), ...receiving, blocks.payloadSink({ path: at("h.alist"), force })];
  },
};

test.each(Object.entries(CHAINS))("a graph won't write over %s that it reads", (_, chainOf) => {
  const at = tempFolder({
    "x.sigmf-meta": metadata(),
    "x.sigmf-data": ci8([1, 2]),
    log: "",
    "h.alist": readFileSync(RATE_1_2.file),
    "link.yaml": JSON.stringify(linkContents({ frame: { code: { kind: "ldpc", file: "h.alist" } } })),
  });
  const [source, ...rest] = chainOf(at);
  const connect = () => rest.reduce((outlet, block) => outlet.to(block), new Graph().from(source));
  expect(connect).toThrow("is also an input");
});
