// Plots are drawn only while they are on the screen, since the browser may share its cores with the receiver.

/** In CSS pixels. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

const drawings = new WeakMap<Element, Drawing>();

// Asking an element for its size would lay the page out anew after each change of text.
const sizes = new ResizeObserver((entries) => {
  for (const { target, contentRect } of entries) drawings.get(target)?.resize(contentRect);
});
const sightings = new IntersectionObserver((entries) => {
  for (const { target, isIntersecting } of entries) drawings.get(target)?.setSeen(isIntersecting);
});

/** Keeps what an element shows up to date with its data and its size, whenever it can be seen. */
export class Drawing {
  private readonly draw: (size: Size) => void;
  private size: Size | undefined;
  private seen = false;
  private stale = true;

  constructor(target: Element, draw: (size: Size) => void) {
    this.draw = draw;
    drawings.set(target, this);
    sizes.observe(target);
    sightings.observe(target);
  }

  /** Call it when the data have changed. */
  refresh(): void {
    this.stale = true;
    if (this.seen) this.catchUp();
  }

  resize({ width, height }: Size): void {
    this.size = { width: Math.round(width), height: Math.round(height) };
    this.refresh();
  }

  setSeen(seen: boolean): void {
    this.seen = seen;
    if (seen) this.catchUp();
  }

  catchUp(): void {
    if (!this.stale || !this.size) return;
    this.stale = false;
    this.draw(this.size);
  }
}

/** Draws all that an element holds, on the screen or not: to save it or print it, or in new colours. */
export function drawAll(within: Element): void {
  for (const inner of within.querySelectorAll("*")) {
    drawings.get(inner)?.refresh();
    drawings.get(inner)?.catchUp();
  }
}
