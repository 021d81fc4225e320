import type { z } from "zod";
import { KedgeError, suggest } from "../config/errors.js";
import { parseSettings, SettingError, within } from "../config/settings.js";

/** The part of a block's declaration that says what may change. */
interface Rules {
  readonly name: string;
  readonly settings: z.ZodObject;
  readonly live?: readonly string[];
  check?(settings: Record<string, unknown>): void;
}

type Apply<Settings> = (settings: Settings, changes: Partial<Settings>) => unknown;

/** One block's settings while it runs. Those that it declares `live` can be changed. */
export class LiveSettings<Settings extends object = Record<string, unknown>> {
  private readonly declaration: Rules;
  private settings: Settings;
  private apply: Apply<Settings> | undefined;
  private reported: Partial<Settings> = {};
  private latest: Promise<unknown> = Promise.resolve();

  /** @internal */
  constructor(declaration: Rules, settings: Settings) {
    this.declaration = declaration;
    this.settings = settings;
  }

  /** A new object after each change. */
  get current(): Settings {
    return this.settings;
  }

  /** For the block: how it takes a change. If this throws or rejects, the change is refused. */
  onChange(apply: Apply<Settings>): void {
    this.apply = apply;
  }

  /** For the block: what is really in force, where that differs from what was asked for. */
  report(actual: Partial<Settings>): void {
    this.reported = { ...this.reported, ...actual };
    this.settings = { ...this.settings, ...actual };
  }

  /** @internal Checks changes as the block's first settings were checked, and resolves once they apply. They apply in order. */
  change(given: Readonly<Record<string, unknown>>): Promise<void> {
    const done = this.latest.then(async () => {
      const changes = this.parse(given);
      const settings = { ...this.settings, ...changes };
      this.declaration.check?.(settings as Record<string, unknown>);
      this.reported = {};
      await this.apply?.(settings, changes);
      this.settings = { ...settings, ...this.reported };
    });
    this.latest = done.catch(() => {});
    return done;
  }

  private parse(given: Readonly<Record<string, unknown>>): Partial<Settings> {
    const { name, settings, live = [] } = this.declaration;
    if (live.length === 0) throw new KedgeError(`No setting of ${name} can change while it runs.`);
    const entries = Object.entries(given).map(([key, value]) => {
      if (!live.includes(key)) throw new SettingError([key], `This is not a live setting. ${suggest(key, live)}`);
      return [key, within([key], () => parseSettings(settings.shape[key], value))];
    });
    return Object.fromEntries(entries);
  }
}
