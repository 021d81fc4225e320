import { isDeepStrictEqual } from "node:util";
import { type ChannelSettings, type PathSettings, PLAIN_USER } from "../channel/settings.js";
import type { ReadFile } from "../config/named-files.js";
import { parseSettings, SettingError, within } from "../config/settings.js";
import { Link } from "../link/link.js";
import { linkSchema } from "../link/schema.js";
import { pathSchema, type Setup, setupSchema } from "./setup.js";

/** Users who send no pilot are given this one, and then it is erased. */
const SILENT_PILOT = 2 ** 30 - 128;
/** Between the pilot numbers that are handed out, so that each stream has its own. */
const PILOT_STEP = 64;

/** A user's fields: the lab's own, a link file's and an emulator's. */
const userSchema = setupSchema.shape.users.element
  .extend(linkSchema.shape.users.element.partial().shape)
  .extend(pathSchema.shape)
  .strict();

/** What a channel at symbol level has. Everything else takes samples. */
const SYMBOL_LEVEL = ["antennas", "snr", "fading", "ricianFactor", "correlation", "power", "streams", "angle"];
const PLAIN_CHANNEL = setupSchema.shape.channel.parse({ snr: 0 });

function checkSymbolLevel(settings: object, plain: object): void {
  const usual = new Map(Object.entries(plain));
  for (const [name, value] of Object.entries(settings)) {
    if (SYMBOL_LEVEL.includes(name) || isDeepStrictEqual(value, usual.get(name))) continue;
    throw new SettingError([name], 'This has no effect on symbols. Add "level: samples".');
  }
}

function expandUsers({ users, level }: Setup) {
  let place = 0;
  return users.flatMap((entry, origin) =>
    within(["users", origin], () => {
      const silent = entry.pilot === "none";
      const fields = parseSettings(userSchema, silent ? { ...entry, pilot: SILENT_PILOT } : entry);
      const { count, listed = !silent, measured = listed, ...rest } = fields;
      if (silent && listed) throw new SettingError(["listed"], "A user with no pilot can't be listed.");
      if (measured && !listed) throw new SettingError(["measured"], "Only a listed user can be measured.");
      const part = (inPath: boolean) => Object.entries(rest).filter(([name]) => name in pathSchema.shape === inPath);
      const path = Object.fromEntries(part(true)) as PathSettings;
      if (level === "symbols") checkSymbolLevel(path, PLAIN_USER);
      return Array.from({ length: count }, (_, copy) => {
        place++;
        const user = {
          pilot: PILOT_STEP * place,
          ...Object.fromEntries(part(false)),
          name: rest.name === undefined ? `user${place}` : `${rest.name}${count > 1 ? copy + 1 : ""}`,
          signature: rest.signature === undefined ? place : rest.signature + copy,
          streams: path.streams,
        };
        return { user, path, origin, silent, listed, measured };
      });
    }),
  );
}

/** A setup, built: the link that is sent, the link that the receiver knows, and the channel between them. */
export class Stage {
  readonly setup: Setup;
  readonly sending: Link;
  readonly receiving: Link;
  readonly channel: Omit<ChannelSettings, "seed"> & { readonly users: PathSettings[] };
  /** The users whose errors count, as indices into the sending link's. */
  readonly measured: readonly number[];

  constructor(setup: Setup, readFile: ReadFile) {
    const members = expandUsers(setup);
    const atSymbols = setup.level === "symbols";
    if (atSymbols) within(["channel"], () => checkSymbolLevel(setup.channel, PLAIN_CHANNEL));
    if (setup.knownChannel && (!atSymbols || members.length > 1)) {
      throw new SettingError(["knownChannel"], "This takes one user, at the level of symbols.");
    }
    const isOfdm = setup.waveform.kind === "ofdm";
    if (isOfdm && atSymbols)
      throw new SettingError(["waveform"], 'OFDM has no effect on symbols. Add "level: samples".');
    const waveform = isOfdm ? setup.waveform : { kind: "single-carrier", samplesPerSymbol: 2, ...setup.waveform };
    function linkOf(some: typeof members): Link {
      const contents = {
        version: 1,
        waveform: atSymbols ? { ...waveform, samplesPerSymbol: 1 } : waveform,
        frame: { pilotSymbols: 16, codewords: 1, modulation: "qpsk", crc: 16, ...setup.frame },
        users: some.map(({ user }) => user),
      };
      try {
        return new Link(contents, readFile);
      } catch (error) {
        if (!(error instanceof SettingError) || error.path[0] !== "users" || error.path.length < 2) throw error;
        throw new SettingError(["users", some[Number(error.path[1])].origin, ...error.path.slice(2)], error.problem);
      }
    }
    this.setup = setup;
    this.measured = members.flatMap(({ measured }, index) => (measured ? [index] : []));
    if (this.measured.length === 0) throw new SettingError(["users"], "At least one user must be listed and measured.");
    this.sending = linkOf(members);
    const listed = members.filter((member) => member.listed);
    this.receiving = listed.length === members.length ? this.sending : linkOf(listed);
    for (const [index, { pilot }] of this.sending.users.entries()) {
      if (members[index].silent) this.sending.pilots[pilot].parts.data.fill(0);
    }
    this.channel = { ...setup.channel, dropLength: 1, users: members.map(({ path }) => path) };
  }

  /** The users who send the same pilot as this one, itself included. */
  sharers(index: number): number[] {
    const { users } = this.sending;
    return [...users.keys()].filter((other) => users[other].pilot === users[index].pilot);
  }

  /** The first measured user's power over the others', in the data and in its pilot. */
  get signalToInterference(): { data: number; pilot: number } {
    const [target] = this.measured;
    const paths = this.channel.users;
    const over = (users: number[]) =>
      paths[target].power / users.reduce((sum, index) => sum + (index === target ? 0 : paths[index].power), 0);
    return { data: over([...paths.keys()]), pilot: over(this.sharers(target)) };
  }
}
