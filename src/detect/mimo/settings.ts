import { z } from "zod";
import { setting } from "../../config/settings.js";

export const mimoSettings = {
  exhaustiveLimit: setting(
    z
      .int()
      .min(1)
      .max(2 ** 20)
      .default(4096),
    "max-log and turbo try every vector of the streams' symbols while there are no more than this",
  ),
  searchWidth: setting(z.int().min(1).max(4096).default(64), "The vectors that max-log keeps at each step beyond that"),
  rounds: setting(z.int().min(1).max(100).default(5), "The most times that turbo and iterative-sdr detect a codeword"),
  relaxedLlrs: setting(
    z.enum(["cancelled", "direct"]).default("cancelled"),
    "Whether the SDR and LP detectors' bits cancel the other streams before LLRs are made, or are the LLRs themselves",
  ),
};
