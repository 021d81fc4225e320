import { z } from "zod";

const PREFIX_EXPONENTS: Record<string, number> = { "": 0, k: 3, K: 3, M: 6, G: 9 };

/** Reads a number as people type it: 2400000, 2_400_000, 2.4e6, 2.4M, 2.4 MHz or 2.4 MS/s. Anything else is left. */
export function parseQuantity(value: unknown): unknown {
  if (typeof value !== "string") return value;
  const pattern = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?\d+))?\s*([kKMG]?)(?:[Hh]z|S\/s|[Ss]ps)?$/;
  const match = pattern.exec(value.trim().replaceAll("_", ""));
  return match ? Number(`${match[1]}e${Number(match[2] ?? 0) + PREFIX_EXPONENTS[match[3]]}`) : value;
}

/** A rate or frequency, which may be typed with a k, M or G. */
export function quantity(schema: z.ZodNumber): z.ZodType<number, number | string> {
  return z.preprocess(parseQuantity, schema) as z.ZodType<number, number | string>;
}
