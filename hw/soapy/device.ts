import koffi from "koffi";
import { KedgeError } from "../../src/config/errors.js";
import { type DeviceFunction, KWARGS, RANGE, soapy } from "./library.js";

export interface Range {
  readonly minimum: number;
  readonly maximum: number;
}

const listAt = <Item>(pointer: unknown, type: string | typeof RANGE, length: number): Item[] =>
  length > 0 ? koffi.decode(pointer, type, length) : [];

/** The radios that match some arguments, each as the arguments that open it. */
export function enumerate(args: string): Record<string, string>[] {
  const length = [0];
  const list = soapy().device.enumerateStrArgs(args, length);
  const found = listAt<{ size: number; keys: unknown; values: unknown }>(list, KWARGS, length[0]).map((entry) => {
    const values = listAt<string>(entry.values, "str", entry.size);
    return Object.fromEntries(listAt<string>(entry.keys, "str", entry.size).map((key, index) => [key, values[index]]));
  });
  soapy().freeKwargsList(list, length[0]);
  return found;
}

/** An open SoapySDR device. Every call blocks, and throws what the driver throws. */
export class Device {
  readonly args: string;
  readonly handle: unknown;

  constructor(args: string) {
    this.args = args;
    this.handle = soapy().device.makeStrArgs(args);
    if (this.handle) return;
    const reason: string = soapy().device.lastError();
    if (enumerate(args).length > 0) throw new KedgeError(`Cannot open the radio "${args}": ${reason}`);
    throw new KedgeError(
      `No radio matches "${args}" (${reason}). Check that it is plugged in and that its SoapySDR module is ` +
        "installed: kedge devices lists what there is.",
    );
  }

  call<Result = number>(name: DeviceFunction, ...parameters: unknown[]): Result {
    const { device } = soapy();
    const result = device[name](this.handle, ...parameters);
    if (device.lastStatus() !== 0) throw this.error(`failed in ${name}: ${device.lastError()}`);
    return result;
  }

  text(name: DeviceFunction): string {
    const pointer = this.call<unknown>(name);
    const text = koffi.decode.string(pointer);
    soapy().free(pointer);
    return text;
  }

  names(name: DeviceFunction, ...parameters: unknown[]): string[] {
    const length = [0];
    const pointer = this.call<unknown>(name, ...parameters, length);
    const names = listAt<string>(pointer, "str", length[0]);
    soapy().freeStrings([pointer], length[0]);
    return names;
  }

  ranges(name: DeviceFunction, ...parameters: unknown[]): Range[] {
    const length = [0];
    const pointer = this.call<unknown>(name, ...parameters, length);
    const ranges = listAt<Range>(pointer, RANGE, length[0]);
    soapy().free(pointer);
    return ranges;
  }

  /** In nanoseconds: now, or at the latest `PPS` pulse. */
  time(what = ""): bigint {
    return BigInt(this.call("getHardwareTime", what));
  }

  /** An error whose sentence starts with this radio. */
  error(predicate: string): KedgeError {
    return new KedgeError(`The radio "${this.args}" ${predicate}`);
  }

  close(): void {
    soapy().device.unmake(this.handle);
  }
}
