const DIGITS = Buffer.from("0123456789abcdef");
const [MINUS, POINT] = Buffer.from("-.");
/** A whole number up to here has at most 15 digits, all of them exact. */
const LARGEST_EXACT = 1e15;

/** Gathers output as bytes. With 50,000 lines a second, making strings and encoding them would cost more than the rest. */
export class ByteBuilder {
  length = 0;
  private bytes = Buffer.allocUnsafe(0);

  append(piece: Uint8Array): this {
    this.makeRoom(piece.length).set(piece, this.length);
    this.length += piece.length;
    return this;
  }

  /** Text of ASCII characters alone. */
  ascii(text: string): this {
    const [bytes, start] = [this.makeRoom(text.length), this.length];
    for (let i = 0; i < text.length; i++) bytes[start + i] = text.charCodeAt(i);
    this.length += text.length;
    return this;
  }

  hex(piece: Uint8Array): this {
    const [bytes, start] = [this.makeRoom(2 * piece.length), this.length];
    for (let i = 0; i < piece.length; i++) {
      bytes[start + 2 * i] = DIGITS[piece[i] >> 4];
      bytes[start + 2 * i + 1] = DIGITS[piece[i] & 15];
    }
    this.length += 2 * piece.length;
    return this;
  }

  /** As JSON has it, rounded to a multiple of 1/`parts`, which is a power of ten. */
  number(value: number, parts = 1): this {
    const steps = Math.round(parts * value);
    if (!(Math.abs(steps) < LARGEST_EXACT)) return this.ascii(JSON.stringify(steps / parts));
    if (steps < 0) this.byte(MINUS);
    const whole = Math.floor(Math.abs(steps) / parts);
    this.digits(whole);
    let rest = Math.abs(steps) - whole * parts;
    if (rest > 0) this.byte(POINT);
    for (let place = parts / 10; rest > 0; place /= 10) {
      const digit = Math.floor(rest / place);
      this.byte(DIGITS[digit]);
      rest -= digit * place;
    }
    return this;
  }

  /** Hands over what has gathered, and starts again. */
  take(): Uint8Array {
    const taken = Buffer.from(this.bytes.subarray(0, this.length));
    this.length = 0;
    return taken;
  }

  private digits(whole: number): void {
    let count = 1;
    for (let place = 10; place <= whole; place *= 10) count++;
    const [bytes, start] = [this.makeRoom(count), this.length];
    for (let at = start + count - 1, rest = whole; at >= start; at--) {
      const tens = rest < 2 ** 31 ? ((rest | 0) / 10) | 0 : Math.floor(rest / 10);
      bytes[at] = DIGITS[rest - 10 * tens];
      rest = tens;
    }
    this.length += count;
  }

  private byte(value: number): void {
    this.makeRoom(1)[this.length++] = value;
  }

  private makeRoom(count: number): Buffer {
    const needed = this.length + count;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * needed);
    return this.bytes;
  }
}
