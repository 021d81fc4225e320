/** The error rate that so many trials with no error rule out at 95% confidence. It is about 3 / trials. */
export const errorBound = (trials: number): number => 1 - 0.05 ** (1 / trials);
