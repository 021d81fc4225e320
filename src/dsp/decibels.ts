export const toDecibels = (powerRatio: number): number => 10 * Math.log10(powerRatio);

export const fromDecibels = (decibels: number): number => 10 ** (decibels / 10);
