/** Keeps the values that were used last. */
export class Recent<Value> {
  private readonly values = new Map<string, Value>();
  private readonly most: number;

  constructor(most: number) {
    this.most = most;
  }

  peek(key: string): Value | undefined {
    return this.values.get(key);
  }

  get(key: string, make: () => Value): Value {
    return this.set(key, this.values.get(key) ?? make());
  }

  set(key: string, value: Value): Value {
    this.values.delete(key);
    this.values.set(key, value);
    if (this.values.size > this.most) this.forget(this.values.keys().next().value as string);
    return value;
  }

  forget(key: string): void {
    this.values.delete(key);
  }
}
