/** Each output takes the row of `bank` that is nearest to its place between two inputs. */
export function resample(rows, bank, step, out) {
  for (const [index, row] of rows.entries()) {
    const outputs = out[index];
    for (let n = 0; n < outputs.length; n++) {
      const tick = Math.round(n * step * bank.length);
      const taps = bank[tick % bank.length];
      const first = Math.floor(tick / bank.length);
      let sum = 0;
      for (let k = 0; k < taps.length; k++) sum += taps[k] * row[first + k];
      outputs[n] = sum;
    }
  }
  return out;
}
