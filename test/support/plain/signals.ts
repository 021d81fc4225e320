// Plain TypeScript versions of the sample and symbol kernels. Complex rows alternate real and imaginary parts.
import { grid } from "./algebra.js";

function filterRow(input, taps, step, output) {
  const length = taps.length;
  for (let n = 0, first = 0; n < output.length; n++, first += step) {
    let sum = 0;
    for (let k = 0; k < length; k++) sum += taps[k] * input[first + k];
    output[n] = sum;
  }
}

export function fir(rows, taps, step, count, out = grid(rows.length, count)) {
  for (let row = 0; row < rows.length; row++) filterRow(rows[row], taps, step, out[row]);
  return out;
}

export function correlationPower(beams, templates, step, lags) {
  const out = grid((step * templates.length) / 2, lags);
  for (const [row, power] of out.entries()) {
    const [phase, template] = [Math.floor((2 * row) / templates.length), (2 * row) % templates.length];
    const [c, d] = templates.slice(template);
    for (let beam = 0; beam < beams.length; beam += 2) {
      const [a, b] = beams.slice(beam);
      for (let lag = 0; lag < lags; lag++) {
        let re = 0;
        let im = 0;
        for (let k = 0, at = lag * step + phase; k < c.length; k++, at += step) {
          re += a[at] * c[k] + b[at] * d[k];
          im += b[at] * c[k] - a[at] * d[k];
        }
        power[lag] += re * re + im * im;
      }
    }
  }
  return out;
}

export function rotate(rows, phase, frequency, out = grid(rows.length, rows[0].length)) {
  for (let t = 0; t < rows[0].length; t++) {
    const cos = Math.cos(2 * Math.PI * (phase + frequency * t));
    const sin = Math.sin(2 * Math.PI * (phase + frequency * t));
    for (let row = 0; row < rows.length; row += 2) {
      out[row][t] = rows[row][t] * cos - rows[row + 1][t] * sin;
      out[row + 1][t] = rows[row][t] * sin + rows[row + 1][t] * cos;
    }
  }
  return out;
}

/** One axis of 3GPP TS 38.211 §5.1, written out: each level, in units, with its bits. */
export function levelsOf(bitsPerAxis) {
  const formulas = [(a) => a, (a, b) => a * (2 - b), (a, b, c) => a * (4 - b * (2 - c))];
  return Array.from({ length: 2 ** bitsPerAxis }, (_, word) => {
    const bits = Array.from({ length: bitsPerAxis }, (_, bit) => (word >> bit) & 1);
    return { bits, level: formulas[bitsPerAxis - 1](...bits.map((bit) => 1 - 2 * bit)) };
  });
}

/** Max-log by search over all levels. */
export function demap([re, im], { bitsPerAxis, unit }, variance, limit) {
  const levels = levelsOf(bitsPerAxis);
  const out = new Float32Array(2 * bitsPerAxis * re.length);
  for (let place = 0; place < out.length; place++) {
    const x = (place % 2 ? im : re)[Math.floor(place / (2 * bitsPerAxis))];
    const nearest = [Infinity, Infinity];
    for (const { bits, level } of levels) {
      const bit = bits[(place >> 1) % bitsPerAxis];
      nearest[bit] = Math.min(nearest[bit], (x - level * unit) ** 2);
    }
    out[place] = Math.max(-limit, Math.min((nearest[1] - nearest[0]) / variance, limit));
  }
  return out;
}

/** The exact mean of the sent level's `power`, on each axis. */
export function expectedLevels(rows, { bitsPerAxis, unit }, variance, power = 1) {
  const levels = levelsOf(bitsPerAxis).map(({ level }) => level * unit);
  return rows.map((row) =>
    row.map((x) => {
      const least = Math.min(...levels.map((level) => (x - level) ** 2));
      let [sum, total] = [0, 0];
      for (const level of levels) {
        const weight = Math.exp((least - (x - level) ** 2) / variance);
        sum += weight * level ** power;
        total += weight;
      }
      return sum / total;
    }),
  );
}

export function compare([a, b], [c, d]) {
  const sums = { inPhase: 0, quadrature: 0, quadratureSquared: 0, energy: 0, lateness: 0 };
  for (let t = 0; t < a.length; t++) {
    const cross = b[t] * c[t] - a[t] * d[t];
    sums.inPhase += a[t] * c[t] + b[t] * d[t];
    sums.quadrature += cross;
    sums.quadratureSquared += cross * cross;
    sums.energy += c[t] * c[t] + d[t] * d[t];
    if (t > 0) sums.lateness += a[t - 1] * c[t] + b[t - 1] * d[t] - a[t] * c[t - 1] - b[t] * d[t - 1];
  }
  return sums;
}

export function cube([re, im]) {
  return [re, im].map((part) => part.map((value, t) => value * (re[t] * re[t] + im[t] * im[t])));
}

export function moments([i, q]) {
  let [sumI, sumQ, sumII, sumQQ, sumIQ] = [0, 0, 0, 0, 0];
  for (let t = 0; t < i.length; t++) {
    sumI += i[t];
    sumQ += q[t];
    sumII += i[t] * i[t];
    sumQQ += q[t] * q[t];
    sumIQ += i[t] * q[t];
  }
  return [sumI, sumQ, sumII, sumQQ, sumIQ];
}

export function deinterleave(values, rows, scale, offset, out = grid(rows, values.length / rows)) {
  for (let row = 0; row < rows; row++) {
    const target = out[row];
    for (let t = 0; t < target.length; t++) target[t] = (values[t * rows + row] + offset) * scale;
  }
  return out;
}
