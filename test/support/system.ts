/** Skips a test that needs something the machine lacks. CI installs everything, so there it fails instead. */
export function needs({ skip }, present, what) {
  if (present) return;
  if (process.env.CI) throw new Error(`This test needs ${what}, and in CI it may not be skipped.`);
  skip(`it needs ${what}`);
}
