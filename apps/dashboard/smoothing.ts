// Both the server and the page use this.

/** The weight of each new look at the array in a level that is shown or judged. */
const WEIGHT = 0.25;

/** Running means, moved towards new levels. Where there was no mean, it starts at the level. */
export function smoothed(means: ArrayLike<number>, levels: ArrayLike<number>): number[] {
  const old = means.length === levels.length ? means : [];
  return Array.from(levels, (level, at) => (Number.isFinite(old[at]) ? old[at] + WEIGHT * (level - old[at]) : level));
}
