// Where a command's codewords go.
import { resolve } from "node:path";
import type { Command } from "commander";
import { eventLogSink } from "../../blocks/event-log-sink.js";
import { jsonLines } from "../../blocks/json-lines.js";
import { payloadSink } from "../../blocks/payload-sink.js";
import { udpSink } from "../../blocks/udp-sink.js";
import { sigmfPaths } from "../../hw/sigmf/paths.js";
import { KedgeError } from "../../src/config/errors.js";
import type { Outlet } from "../../src/graph/graph.js";
import type { Link } from "../../src/link/link.js";
import type { Codeword } from "../../src/receive/codeword.js";

export interface OutputFlags {
  readonly json?: boolean;
  readonly payloads?: string;
  readonly udp?: string;
  readonly payloadUser?: string[];
  readonly events?: string;
  readonly annotate?: string;
  readonly force?: boolean;
}

export function addPayloadFlags(command: Command): Command {
  return command
    .option("--payloads <path>", "Write the payloads that were delivered to a file, or to standard output for -")
    .option("--udp <address>", "Send each payload that was delivered to host:port, as one datagram")
    .option("--payload-user <name...>", "Whose payloads to write or send. Unset, everyone's")
    .option("--force", "Replace files that are already there");
}

export function addOutputFlags(command: Command): Command {
  return addPayloadFlags(command.optionsGroup("Outputs:"))
    .option("--events <path>", "Keep an event log, which `kedge events` reads back")
    .option("--json", "Print the JSON lines on a terminal too");
}

/** Throws if two flags name one file, since the later writer would replace the other's work. */
function checkApart(paths: Record<string, string | undefined>): void {
  const flags = new Map<string, string>();
  for (const [flag, path] of Object.entries(paths)) {
    if (path === undefined) continue;
    const other = flags.get(resolve(path));
    if (other) throw new KedgeError(`--${other} and --${flag} can't both go to ${path}.`);
    flags.set(resolve(path), flag);
  }
}

/** Standard output gets the JSON lines, unless it is a terminal or a flag claims it. */
export function connectOutputs(codewords: Outlet<Codeword>, flags: OutputFlags, link: Link | undefined): void {
  const { json, payloads, udp, payloadUser: users, events, annotate, force } = flags;
  if (users && payloads === undefined && udp === undefined)
    throw new KedgeError("--payload-user needs --payloads or --udp.");
  for (const name of users ?? []) link?.user(name);
  checkApart({ payloads, events, annotate: annotate && sigmfPaths(annotate).meta });

  if (payloads !== undefined) codewords.to(payloadSink({ path: payloads, users, force }));
  if (udp !== undefined) codewords.to(udpSink({ address: udp, users }));
  if (events !== undefined) codewords.to(eventLogSink({ path: events, force }));
  if (payloads !== "-" && events !== "-" && (json || !process.stdout.isTTY)) codewords.to(jsonLines());
}
