import { z } from "zod";
import { setting } from "../config/settings.js";

export const detectorSettings = {
  diagonalLoading: setting(
    z.number().gt(0).optional(),
    "The absolute γ of dlmv and joint-qp. Unset, it follows the scale of the samples",
    "sample units²",
  ),
  responseWeight: setting(z.number().gt(0).default(75), "The α of joint-qp"),
  iterations: setting(z.int().min(1).default(50), "The most ADMM iterations for a codeword"),
  tolerance: setting(z.number().min(0).default(0.0005), "ADMM stops when every bit is this near to its constraints"),
  anchor: setting(
    z.enum(["code", "box"]).default("code"),
    "Hold the outputs in the code's polytope, or only in the box",
  ),
};
