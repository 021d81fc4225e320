import { LANES, twiddlesFor } from "./fft.js";
import { ComplexMatrix, Matrix } from "./matrix.js";
import { Constant, finish, read, withScratch, write } from "./memory.js";
import { wasm } from "./wasm.js";

/** Correlates several beams with several templates by FFT. Each beam is transformed once for all templates. */
export class Correlator {
  private readonly size: number;
  private readonly length: number;
  private readonly twiddles: Constant;
  private readonly templateCount: number;
  private readonly spectra: Constant;

  /**
   * @param templates One in each row.
   * @param size Points of the transform: a power of two, at least 16.
   */
  constructor(templates: ComplexMatrix, size: number) {
    this.size = size;
    this.length = templates.columns;
    this.twiddles = twiddlesFor(size);
    this.templateCount = templates.rows;
    this.spectra = new Constant(new Float32Array(templates.rows * 2 * size));
    for (let row = 0; row < templates.rows; row++) withScratch(() => this.storeSpectrum(templates.band(row), row));
  }

  /**
   * power[p·templates + t][lag] = Σ over beams of |Σₖ beam[(lag + k)·step + p]·template_t[k]*|², for each p below `step`.
   * The beams come in multiples of `LANES`, and `lags` is at most size − template length + 1.
   */
  power(beams: ComplexMatrix, step: number, lags: number): Matrix {
    const { size, templateCount } = this;
    const power = Matrix.zeros(step * templateCount, lags);
    const work = Matrix.blank(2, 2 * LANES * size);
    const [input, twiddles, templates] = [read(beams.parts), this.twiddles.pointer, this.spectra.pointer];
    const [spectrum, out] = [read(work), write(power)];
    const inverse = spectrum + work.strideBytes;
    const stride = beams.parts.strideBytes;
    for (let phase = 0; phase < step; phase++) {
      const rows = out + phase * templateCount * power.strideBytes;
      for (let beam = 0; beam < beams.rows; beam += LANES) {
        const first = input + 2 * beam * stride + 4 * phase;
        wasm.transformBeams(first, stride, step, lags + this.length - 1, size, twiddles, spectrum);
        wasm.addCorrelationPower(
          spectrum,
          size,
          twiddles,
          templates,
          templateCount,
          inverse,
          lags,
          rows,
          power.strideBytes,
        );
      }
    }
    finish();
    return power;
  }

  private storeSpectrum(template: ComplexMatrix, row: number): void {
    const { size } = this;
    const lanes = ComplexMatrix.zeros(LANES, this.length);
    lanes.band(0).copyFrom(template);
    const points = Matrix.blank(2 * size, LANES);
    wasm.transformBeams(
      read(lanes.parts),
      lanes.parts.strideBytes,
      1,
      this.length,
      size,
      this.twiddles.pointer,
      write(points),
    );
    finish();
    for (let part = 0; part < 2 * size; part++) this.spectra.values[2 * size * row + part] = points.get(part, 0) / size;
  }
}
