import { z } from "zod";
import { setting } from "../config/settings.js";

export const detectorSettings = {
  diagonalLoading: setting(
    z.number().gt(0).optional(),
    "The absolute γ of dlmv and the QP and SOCP detectors. Unset, it follows the scale of the samples",
    "sample units²",
  ),
  responseWeight: setting(z.number().gt(0).default(75), "The α of joint-qp"),
  detectorIterations: setting(z.int().min(1).default(50), "The most ADMM iterations for a codeword"),
  tolerance: setting(z.number().min(0).default(0.0005), "ADMM stops when every bit is this near to its constraints"),
  anchor: setting(
    z.enum(["code", "box"]).default("code"),
    "Hold the outputs in the code's polytope, or only in the box",
  ),
  beamformer: setting(
    z.enum(["widely-linear", "strictly-linear"]).default("widely-linear"),
    "Whether the QP and SOCP detectors have a real beam for each axis, or one complex beam",
  ),
  errorVariance: setting(
    z.number().min(0).optional(),
    "The σ_δ² of socp and joint-socp: the variance of each entry of the channel estimate. Unset, it is estimated",
    "sample units²",
  ),
  responseProbability: setting(
    z.number().gt(0.5).max(0.999).default(0.95),
    "The p of socp and joint-socp: the chance with which the response must hold",
  ),
  slackWeight: setting(z.number().gt(0).default(10), "The μ of joint-socp: the price of a response under 1"),
  warmStart: setting(z.int().min(0).default(10), "The iterations of joint-qp that joint-socp starts from"),
};
