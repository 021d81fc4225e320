// What a worker's threads do. All of it comes from the network, so it is checked as a user's file would be, and a
// file's name only ever picks among the files that came with it.

import { z } from "zod";
import { KedgeError } from "../../config/errors.js";
import { filesAmong } from "../../config/named-files.js";
import { parseSettings } from "../../config/settings.js";
import { runBatch } from "../../lab/batch.js";
import { checkReceiver } from "../../lab/checks.js";
import { receiverSchema, setupSchema } from "../../lab/setup.js";
import { Stage } from "../../lab/stage.js";
import { Link } from "../../link/link.js";
import { burstDecoder } from "../../receive/burst-decoder.js";
import { Geometry } from "../../receive/geometry.js";
import { burstSettings } from "../../receive/settings.js";
import { checkReceivable } from "../../receive/stages.js";
import { Recent } from "../recent.js";
import { pack, unpack } from "../wire.js";
import { burstSchema, codewordsBody, filesSchema } from "./bursts.js";
import { type JobMessage, KEPT_SETUPS } from "./messages.js";

export interface Task extends Pick<JobMessage, "kind"> {
  readonly body: Uint8Array;
  readonly setup: Uint8Array;
  /** Tasks with the same key have the same setup. */
  readonly key: string;
}

type Perform = (body: Uint8Array) => Uint8Array;

const burstSetup = z.object({ link: z.unknown(), files: filesSchema, settings: z.unknown() });
const framesSetup = z.object({ setup: z.unknown(), files: filesSchema });
const framesJob = z.object({ receivers: z.array(receiverSchema).min(1).max(64), batch: z.int().min(0) });

function read<Body>(schema: z.ZodType<Body>, bytes: Uint8Array, what: string): Body {
  const result = unpack(schema, bytes);
  if ("drop" in result) throw new KedgeError(`Its ${what} is malformed.`);
  return result.body;
}

function prepareBursts(bytes: Uint8Array): Perform {
  const setup = read(burstSetup, bytes, "setup");
  const link = new Link(setup.link, filesAmong(setup.files));
  const settings = parseSettings(z.strictObject(burstSettings), setup.settings);
  checkReceivable(link, settings.detector);
  const decode = burstDecoder(link, settings);
  return (body) => {
    const { hurried, ...burst } = read(burstSchema, body, "burst");
    const burstSamples = link.ofdm?.cells ?? Geometry.of(link, burst.symbolRate, burst.synchronised).burstSamples;
    if (burst.samples.columns !== burstSamples) {
      throw new KedgeError(`Its burst has ${burst.samples.columns} samples, and the link's have ${burstSamples}.`);
    }
    return pack(codewordsBody(decode(burst, hurried)));
  };
}

function prepareFrames(bytes: Uint8Array): Perform {
  const { files, setup } = read(framesSetup, bytes, "setup");
  const stage = new Stage(parseSettings(setupSchema, setup), filesAmong(files));
  return (body) => {
    const { receivers, batch } = read(framesJob, body, "batch");
    for (const receiver of receivers) checkReceiver(stage, receiver);
    return pack(runBatch(stage, receivers, batch));
  };
}

const PREPARE = { burst: prepareBursts, frames: prepareFrames };
const prepared = new Recent<Perform>(KEPT_SETUPS);

export function runTask({ kind, key, setup, body }: Task): Uint8Array {
  const perform = prepared.get(`${kind}.${key}`, () => PREPARE[kind](new Uint8Array(setup)));
  // The packer's result is a view of a larger buffer, all of which would be cloned to the main thread.
  return new Uint8Array(perform(body));
}
