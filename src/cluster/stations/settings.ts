import { z } from "zod";
import { setting } from "../../config/settings.js";
import { cooperationSettings } from "../../cooperate/settings.js";
import { LONGEST_WAIT_MS, NAME } from "./messages.js";

const name = z.string().regex(NAME, { error: "This must be up to 40 letters, digits, hyphens or underscores." });

export const stationSettings = {
  name: setting(name, "What the other stations call this one"),
  head: setting(z.boolean().default(false), "Be the one station that combines what all of them hear"),
  cluster: setting(name.default("main"), "Stations cooperate with those that have the same"),
  waitFor: setting(
    z.int().min(1).default(1),
    "Start only when this many stations are there, counting this one, as recordings should",
  ),
  deadline: setting(
    z
      .number()
      .min(0.001)
      .max(LONGEST_WAIT_MS / 1000)
      .default(0.5),
    "The longest that a burst waits for help",
    "seconds",
  ),
  ...cooperationSettings,
};

export type StationSettings = z.output<z.ZodObject<typeof stationSettings>>;
