/** A value and its slope at one time, with their variances and covariance. */
interface Belief {
  time: number;
  value: number;
  slope: number;
  valueVariance: number;
  covariance: number;
  slopeVariance: number;
}

export interface Ramp {
  readonly value: number;
  readonly slope: number;
}

/**
 * A Kalman filter and smoother for a quantity that moves at a steady, unknown rate and also wanders:
 * a carrier's phase, or a symbol clock's delay.
 */
export class RampFilter {
  private current: Belief;
  private readonly history: Belief[] = [];
  private readonly wander: number;

  /** @param wander The variance that the value gains in one unit of time. */
  constructor(start: Omit<Belief, "covariance">, wander: number) {
    const { time, value, slope, valueVariance, slopeVariance } = start;
    this.current = { time, value, slope, valueVariance, covariance: 0, slopeVariance };
    this.wander = wander;
  }

  /** Moves on to `time`, and returns the prediction there. */
  advance(time: number): Ramp {
    this.current = this.predict(this.current, time);
    this.history.push(this.current);
    return this.current;
  }

  /** Takes in a measurement of the true value minus the predicted one. Its `information` is one over its variance. */
  correct(error: number, information: number): void {
    const belief = this.current;
    const weight = information / (1 + information * belief.valueVariance);
    const valueGain = weight * belief.valueVariance;
    const slopeGain = weight * belief.covariance;
    belief.value += valueGain * error;
    belief.slope += slopeGain * error;
    belief.slopeVariance -= slopeGain * belief.covariance;
    belief.covariance *= 1 - valueGain;
    belief.valueVariance *= 1 - valueGain;
  }

  /** The best estimate at each time that was advanced to, given every measurement (Rauch, Tung and Striebel). */
  smooth(): Ramp[] {
    const { history } = this;
    const ramps: Ramp[] = history.slice();
    for (let index = history.length - 2; index >= 0; index--) {
      const belief = history[index];
      const later = ramps[index + 1];
      const predicted = this.predict(belief, history[index + 1].time);
      const { valueVariance, covariance, slopeVariance } = predicted;
      const determinant = valueVariance * slopeVariance - covariance ** 2;
      const valueError = later.value - predicted.value;
      const slopeError = later.slope - predicted.slope;
      // What the prediction's error owes to the wander since this time is not to be carried back to it.
      const pull = determinant > 0 ? (slopeVariance * valueError - covariance * slopeError) / determinant : 0;
      const elapsed = predicted.time - belief.time;
      ramps[index] = { value: later.value - elapsed * (later.slope + this.wander * pull), slope: later.slope };
    }
    return ramps;
  }

  private predict(belief: Belief, time: number): Belief {
    const elapsed = time - belief.time;
    const covariance = belief.covariance + elapsed * belief.slopeVariance;
    return {
      time,
      value: belief.value + elapsed * belief.slope,
      slope: belief.slope,
      valueVariance:
        belief.valueVariance + elapsed * (belief.covariance + covariance) + Math.abs(elapsed) * this.wander,
      covariance,
      slopeVariance: belief.slopeVariance,
    };
  }
}
