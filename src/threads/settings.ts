import { z } from "zod";
import { setting } from "../config/settings.js";

export const threadSettings = {
  workers: setting(
    z.int().min(1).max(256).optional(),
    "The most threads that decode, the main one included. They start as the work calls for them. Unset, one for each core",
  ),
  maxLatency: setting(
    z.number().gt(0).default(0.2),
    "With a live source, a burst that has waited a quarter of this skips the costly steps, and after all of it is dropped",
    "seconds",
  ),
};
