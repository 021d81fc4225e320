// Colours for plots that are painted pixel by pixel.

/** Red, green and blue, from 0 to 255. */
export type Channels = readonly number[];

/** Of a colour written as #rgb or #rrggbb. */
export function channelsOf(hex: string): Channels {
  const digits = hex.length === 4 ? hex.replace(/\w/g, "$&$&") : hex;
  return [1, 3, 5].map((at) => Number.parseInt(digits.slice(at, at + 2), 16));
}

export function blend(from: Channels, to: Channels, share: number): Channels {
  return from.map((channel, index) => channel + share * (to[index] - channel));
}

/** Each shade as one opaque pixel of an `ImageData`. */
export function paletteOf(shades: number, colourOf: (shade: number) => Channels): Uint32Array {
  const bytes = new Uint8ClampedArray(4 * shades);
  for (let shade = 0; shade < shades; shade++) bytes.set([...colourOf(shade), 255], 4 * shade);
  return new Uint32Array(bytes.buffer);
}
