// Plain TypeScript versions of the linear-algebra kernels. A matrix is an array of Float32Array rows.
export const grid = (rows, columns) => Array.from({ length: rows }, () => new Float32Array(columns));

function dot(a, b) {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export function dotRows(a, b, out = grid(a.length, b.length)) {
  for (let i = 0; i < a.length; i++) for (let j = 0; j < b.length; j++) out[i][j] = dot(a[i], b[j]);
  return out;
}

/** Rows alternate real and imaginary parts. Only one triangle is computed. */
export function covariance(y, out = grid(y.length, y.length / 2)) {
  const count = y[0].length;
  for (let i = 0; i < y.length; i += 2) {
    for (let j = 0; j <= i; j += 2) {
      const [a, b, c, d] = [y[i], y[i + 1], y[j], y[j + 1]];
      let re = 0;
      let im = 0;
      for (let t = 0; t < count; t++) {
        re += a[t] * c[t] + b[t] * d[t];
        im += b[t] * c[t] - a[t] * d[t];
      }
      out[i][j / 2] = re / count;
      out[j][i / 2] = re / count;
      out[i + 1][j / 2] = im / count;
      out[j + 1][i / 2] = -im / count;
    }
  }
  return out;
}

export function multiply(a, b, out = grid(a.length, b[0].length)) {
  for (let i = 0; i < a.length; i++) {
    const row = out[i].fill(0);
    for (let k = 0; k < b.length; k++) {
      const [weight, other] = [a[i][k], b[k]];
      for (let j = 0; j < row.length; j++) row[j] += weight * other[j];
    }
  }
  return out;
}

export function cholesky(a, u = grid(a.length, a.length)) {
  for (let i = 0; i < a.length; i++) {
    for (let j = i; j < a.length; j++) {
      let sum = a[i][j];
      for (let k = 0; k < i; k++) sum -= u[k][i] * u[k][j];
      u[i][j] = i === j ? Math.sqrt(sum) : sum / u[i][i];
    }
  }
  return u;
}

export function solve(u, b, x = grid(b.length, b[0].length)) {
  const subtract = (row, weight, other) => {
    for (let j = 0; j < row.length; j++) row[j] -= weight * other[j];
  };
  const divide = (row, pivot) => {
    for (let j = 0; j < row.length; j++) row[j] /= pivot;
  };
  for (let i = 0; i < u.length; i++) {
    x[i].set(b[i]);
    for (let k = 0; k < i; k++) subtract(x[i], u[k][i], x[k]);
    divide(x[i], u[i][i]);
  }
  for (let i = u.length - 1; i >= 0; i--) {
    for (let k = i + 1; k < u.length; k++) subtract(x[i], u[i][k], x[k]);
    divide(x[i], u[i][i]);
  }
  return x;
}

/** Falling eigenvalues of a Hermitian matrix, by Jacobi rotations on its real form, which has each of them twice. */
export function eigenvalues(hermitian) {
  const size = hermitian.length;
  const entry = (i, j) => (i % 2 === j % 2 ? hermitian[i & ~1][j >> 1] : (i % 2 ? 1 : -1) * hermitian[i | 1][j >> 1]);
  const a = Array.from({ length: size }, (_, i) => Float64Array.from({ length: size }, (_, j) => entry(i, j)));
  for (let rotated = true; rotated; ) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) {
        if (Math.abs(a[p][q]) < 1e-7) continue;
        rotated = true;
        const angle = Math.atan((2 * a[p][q]) / (a[q][q] - a[p][p])) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (const row of a) {
          const first = row[p];
          row[p] = c * first - s * row[q];
          row[q] = s * first + c * row[q];
        }
        for (let k = 0; k < size; k++) {
          const first = a[p][k];
          a[p][k] = c * first - s * a[q][k];
          a[q][k] = s * first + c * a[q][k];
        }
      }
    }
  }
  const doubled = a.map((row, i) => row[i]).sort((x, y) => y - x);
  return doubled.filter((_, index) => index % 2 === 0);
}
