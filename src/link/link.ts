import { isDeepStrictEqual } from "node:util";
import { KedgeError, suggest } from "../config/errors.js";
import { readSmallFile } from "../config/files.js";
import { filesBeside, pathBeside, type ReadFile } from "../config/named-files.js";
import { parseSettings, SettingError, within } from "../config/settings.js";
import { YamlFile } from "../config/yaml-file.js";
import { unpackBits } from "../fec/bits.js";
import type { Code } from "../fec/code.js";
import { buildCode, type CodeDescription } from "../fec/families.js";
import type { ComplexMatrix } from "../kernels/matrix.js";
import { crossedPilotsAmong, twinsAmong } from "./clashes.js";
import { Coding, signatureOf } from "./coding.js";
import { MODULATIONS, type Modulation } from "./modulation.js";
import { OfdmLayout } from "./ofdm.js";
import { numberedPilot, storedPilot } from "./pilot.js";
import { type LinkDescription, linkSchema, type UserDescription } from "./schema.js";

/** A burst is held in memory whole, for every antenna. */
const LONGEST_BURST = 65_536;

export interface User {
  readonly name: string;
  readonly signature: number;
  readonly streams: number;
  /** In each burst. */
  readonly codewords: number;
  /** In each codeword. */
  readonly payloadBytes: number;
  /** @internal An index into the link's `pilots`. Users that share a pilot have the same one. */
  readonly pilot: number;
  /** @internal */
  readonly coding: Coding;
}

/** What transmitters and the receiver agree on: a link file, checked, with the files that it names. */
export class Link {
  readonly description: LinkDescription;
  /** @internal The files that the description names. With them, the link can be rebuilt anywhere. */
  readonly files = new Map<string, Uint8Array>();
  /** @internal Where it and those files were loaded from. */
  readonly paths: string[] = [];
  /** @internal OFDM has no pulse, which is one sample per symbol. So its symbol rate is the sample rate, and its gaps are in samples. */
  readonly waveform: LinkDescription["waveform"] & { readonly samplesPerSymbol: number; readonly rolloff: number };
  /** @internal Only for OFDM. */
  readonly ofdm: OfdmLayout | undefined;
  /** @internal */
  readonly modulation: Modulation;
  /** @internal */
  readonly pilotSymbols: number;
  /** @internal After the pilot, for the user with the fewest streams. */
  readonly dataSymbols: number;
  /** @internal The distinct pilots, each with a row for each stream. */
  readonly pilots: ComplexMatrix[] = [];
  readonly users: readonly User[];
  private readonly codes = new Map<string, Code>();
  private readonly readFile: ReadFile;

  /** From the contents of a link file. By default the files that it names are relative to the working folder. */
  constructor(contents: unknown, readFile: ReadFile = readSmallFile) {
    this.description = parseSettings(linkSchema, contents);
    const { waveform, frame, users } = this.description;
    this.readFile = readFile;
    this.waveform = { samplesPerSymbol: 1, rolloff: 0, ...waveform };
    this.modulation = MODULATIONS[frame.modulation];
    this.pilotSymbols = frame.pilotSymbols;
    const bits = frame.codewords * within(["frame", "code"], () => this.codeFor(frame.code)).length;
    const symbols = within(["frame", "codewords"], () => this.symbolsFor(bits));
    this.users = users.map((user, index) => within(["users", index], () => this.buildUser(user, index, bits)));
    this.dataSymbols = symbols / Math.min(...users.map(({ streams }) => streams));
    const lengths = users.map(({ streams }) => symbols / streams);
    this.ofdm = waveform.kind === "ofdm" ? new OfdmLayout(waveform, this.pilotSymbols, lengths) : undefined;
  }

  static load(path: string): Link {
    const file = new YamlFile(path);
    try {
      const link = new Link(file.contents, filesBeside(path));
      link.paths.push(path, ...Array.from(link.files.keys(), (name) => pathBeside(path, name)));
      return link;
    } catch (error) {
      throw file.locate(error);
    }
  }

  /** @internal */
  get burstSymbols(): number {
    return this.pilotSymbols + this.dataSymbols;
  }

  /** @internal How long a burst is on the air, in symbols of `waveform.samplesPerSymbol` samples. */
  get burstDuration(): number {
    return this.ofdm?.burstSamples ?? this.burstSymbols;
  }

  /** @internal The band that a burst takes up, as a share of the sample rate. */
  get bandwidth(): number {
    const { ofdm, waveform } = this;
    return ofdm ? (ofdm.subcarriers + 1) / ofdm.fftSize : (1 + waveform.rolloff) / waveform.samplesPerSymbol;
  }

  /** One sentence for each pair of users that the receiver can't tell apart. */
  get warnings(): string[] {
    return [...twinsAmong(this.users), ...crossedPilotsAmong(this.description.users)];
  }

  user(name: string): User {
    const names = this.users.map((user) => user.name);
    if (!names.includes(name)) throw new KedgeError(`The link has no user "${name}". ${suggest(name, names)}`);
    return this.users[names.indexOf(name)];
  }

  private file(name: string): Uint8Array {
    const bytes = this.files.get(name) ?? this.readFile(name);
    this.files.set(name, bytes);
    return bytes;
  }

  private codeFor(description: CodeDescription): Code {
    const key = JSON.stringify(description);
    const code = this.codes.get(key) ?? buildCode(description, (name) => this.file(name));
    const { crc } = this.description.frame;
    if (code.dimension < crc + 8) {
      throw new KedgeError(
        `The code carries ${code.dimension} bits: too few for a ${crc}-bit CRC and a byte of payload.`,
      );
    }
    this.codes.set(key, code);
    return code;
  }

  private symbolsFor(bits: number): number {
    const { name, bitsPerSymbol } = this.modulation;
    if (bits % bitsPerSymbol !== 0) {
      const problem = `a burst's ${bits} coded bits don't fill whole ${name} symbols of ${bitsPerSymbol} bits`;
      throw new KedgeError(`The code doesn't fit the frame: ${problem}. Change the code or the number of codewords.`);
    }
    const symbols = bits / bitsPerSymbol;
    if (symbols > LONGEST_BURST)
      throw new KedgeError(`That makes ${symbols} symbols, and the limit is ${LONGEST_BURST}.`);
    return symbols;
  }

  private buildUser(user: UserDescription, index: number, bits: number): User {
    const { name, signature, streams } = user;
    const { frame, users } = this.description;
    if (users.findIndex((other) => other.name === name) < index) {
      throw new SettingError(["name"], `Another user is already called "${name}".`);
    }
    const code = within(["code"], () => this.codeFor(user.code ?? frame.code));
    if (bits % code.length !== 0) {
      const problem = `a burst's ${bits} bits are not a whole number of codewords of ${code.length}`;
      throw new SettingError(["code"], `The code doesn't fit the frame: ${problem}.`);
    }
    if (this.symbolsFor(bits) % streams !== 0) {
      throw new SettingError(["streams"], `${this.symbolsFor(bits)} symbols don't divide among ${streams} streams.`);
    }
    const { order, cover } = signatureOf(signature, code.length, bits / code.length);
    const ownCover = within(["cover"], () => this.coverOf(user, bits));
    const coding = new Coding(code, frame.crc, this.modulation, { order, cover: ownCover ?? cover }, streams);
    const pilot = within(["pilot"], () => this.pilotIndex(user));
    return { name, signature, streams, codewords: coding.codewords, payloadBytes: coding.payloadBytes, pilot, coding };
  }

  private coverOf({ cover }: UserDescription, bits: number): Uint8Array | undefined {
    if (cover === undefined) return undefined;
    if (cover === "none") return new Uint8Array(bits);
    const bytes = this.file(cover.file);
    if (8 * bytes.length < bits)
      throw new KedgeError(`${cover.file} has ${8 * bytes.length} bits, but a burst has ${bits}.`);
    return unpackBits(bytes, bits);
  }

  private pilotIndex({ pilot, streams }: UserDescription): number {
    const symbols =
      typeof pilot === "number"
        ? numberedPilot(pilot, streams, this.pilotSymbols)
        : storedPilot(pilot.file, this.file(pilot.file), streams, this.pilotSymbols);
    const known = this.pilots.findIndex((other) => isDeepStrictEqual(other.parts.data, symbols.parts.data));
    return known >= 0 ? known : this.pilots.push(symbols) - 1;
  }
}
