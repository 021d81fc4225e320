import { createHash } from "node:crypto";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openRaw } from "../hw/raw.js";
import { readRecording } from "../hw/recording.js";
import { figure, printTable, secondsPerCall } from "./measure.js";

const BYTES = 2 ** 23;
const CHANNELS = 8;

/** Reading each datatype from the page cache, beside hashing the same bytes. */
export function files() {
  const folder = mkdtempSync(join(tmpdir(), "kedge-"));
  const path = join(folder, "samples");
  const bytes = Buffer.alloc(BYTES, "0123456789:;<=");
  try {
    writeFileSync(path, bytes);
    const hashing = secondsPerCall(() => createHash("sha512").update(bytes).digest());
    const rows = ["cf32_le", "ci16_le", "cu8", "ci16_be", "ci32_le", "cf64_le"].map((format) => {
      const recording = openRaw(path, { format, rate: 1, channels: CHANNELS });
      const reading = secondsPerCall(() => {
        for (const _ of readRecording(recording));
      });
      return [format, ...[reading, hashing].map((seconds) => figure(recording.samples / seconds / 1e6))];
    });
    printTable(`Files of ${CHANNELS} antennas, in MS/s on each`, [["datatype", "reading", "SHA-512"], ...rows], 1);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
