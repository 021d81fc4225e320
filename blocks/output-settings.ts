import { z } from "zod";
import { pathSetting, setting } from "../src/config/settings.js";

export const outputSettings = {
  path: pathSetting(z.string().default("-"), "The file, or - for standard output"),
  force: setting(z.boolean().default(false), "Replace a file that is already there"),
};

/** A user called 1 is a number to YAML. */
const userName = z.preprocess((name) => (typeof name === "number" ? String(name) : name), z.string());

export const usersSetting = setting(z.array(userName).min(1).optional(), "Whose payloads. Unset, everyone's");
