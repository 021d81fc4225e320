import { z } from "zod";
import { setting } from "../config/settings.js";

/** How the head combines what the stations hear. */
export const cooperationSettings = {
  cooperation: setting(
    z.enum(["admm", "one-round"]).default("admm"),
    "one-round only adds the stations' soft outputs, and admm goes on from there",
  ),
  consensusRounds: setting(z.int().min(1).max(10_000).default(5), "The most rounds of ADMM for a codeword"),
  consensusWeight: setting(
    z.number().gt(0).max(1e6).optional(),
    "The β that ties each station's outputs to the shared bits. Unset, 6 for 128 symbols, and less for more",
  ),
};

export type CooperationSettings = z.output<z.ZodObject<typeof cooperationSettings>>;
