/** The newest few of a run of items. Each reader keeps its own place, so a slow one costs no memory. */
export class Backlog<Item> {
  readonly items: Item[] = [];
  private readonly capacity: number;
  private added = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  add(item: Item): void {
    this.added++;
    if (this.items.push(item) > this.capacity) this.items.shift();
  }

  /** A function that gives the items that are new since its last call, as far as they are still there. */
  reader(): () => Item[] {
    let read = 0;
    return () => {
      const fresh = this.items.slice(Math.max(0, this.items.length - (this.added - read)));
      read = this.added;
      return fresh;
    };
  }
}
