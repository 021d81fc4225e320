// SoapySDR's C API, version 0.8. No log handler is registered: one in JavaScript can deadlock against a driver's thread.
import koffi, { type LibraryHandle } from "koffi";
import { KedgeError } from "../../src/config/errors.js";

export const DIRECTIONS = { transmit: 0, receive: 1 } as const;
export type Direction = keyof typeof DIRECTIONS;

export const END_BURST = 1 << 1;
export const HAS_TIME = 1 << 2;

export const TIMEOUT = -1;
export const CORRUPTION = -3;
export const OVERFLOW = -4;
export const NOT_SUPPORTED = -5;
export const UNDERFLOW = -7;

export const RANGE = koffi.struct("Range", { minimum: "double", maximum: "double", step: "double" });
export const KWARGS = koffi.struct("Kwargs", { size: "size_t", keys: "void *", values: "void *" });

const CHANNEL = "void *device, int direction, size_t channel";
const STREAM = "void *device, void *stream";
const LENGTH = "_Out_ size_t *length";

/** Each is `SoapySDRDevice_` and this name. A `void *` that holds text or a list is the caller's to free. */
const DEVICE_FUNCTIONS = {
  lastStatus: ["int", ""],
  lastError: ["str", ""],
  enumerateStrArgs: ["void *", `str args, ${LENGTH}`],
  makeStrArgs: ["void *", "str args"],
  unmake: ["int", "void *device"],
  getDriverKey: ["void *", "void *device"],
  getHardwareKey: ["void *", "void *device"],
  getNumChannels: ["size_t", "void *device, int direction"],
  writeSetting: ["int", "void *device, str key, str value"],
  listClockSources: ["void *", `void *device, ${LENGTH}`],
  setClockSource: ["int", "void *device, str source"],
  listTimeSources: ["void *", `void *device, ${LENGTH}`],
  setTimeSource: ["int", "void *device, str source"],
  hasHardwareTime: ["bool", "void *device, str what"],
  getHardwareTime: ["int64_t", "void *device, str what"],
  setHardwareTime: ["int", "void *device, int64_t time, str what"],
  listAntennas: ["void *", `${CHANNEL}, ${LENGTH}`],
  setAntenna: ["int", `${CHANNEL}, str name`],
  hasGainMode: ["bool", CHANNEL],
  setGainMode: ["int", `${CHANNEL}, bool automatic`],
  getGainMode: ["bool", CHANNEL],
  getGainRange: ["Range", CHANNEL],
  setGain: ["int", `${CHANNEL}, double gain`],
  getGain: ["double", CHANNEL],
  getFrequencyRange: ["void *", `${CHANNEL}, ${LENGTH}`],
  setFrequency: ["int", `${CHANNEL}, double frequency, Kwargs *args`],
  getFrequency: ["double", CHANNEL],
  getSampleRateRange: ["void *", `${CHANNEL}, ${LENGTH}`],
  setSampleRate: ["int", `${CHANNEL}, double rate`],
  getSampleRate: ["double", CHANNEL],
  getBandwidthRange: ["void *", `${CHANNEL}, ${LENGTH}`],
  setBandwidth: ["int", `${CHANNEL}, double bandwidth`],
  setupStream: ["void *", "void *device, int direction, str format, size_t *channels, size_t count, Kwargs *args"],
  closeStream: ["int", STREAM],
  activateStream: ["int", `${STREAM}, int flags, int64_t time, size_t count`],
  deactivateStream: ["int", `${STREAM}, int flags, int64_t time`],
  readStream: ["int", `${STREAM}, void *buffers, size_t count, void *flags, void *time, long timeout`],
  writeStream: ["int", `${STREAM}, void *buffers, size_t count, void *flags, int64_t time, long timeout`],
  readStreamStatus: ["int", `${STREAM}, void *channels, void *flags, void *time, long timeout`],
} as const;

export type DeviceFunction = keyof typeof DEVICE_FUNCTIONS;

const MAC_NAME = "libSoapySDR.0.8.dylib";
const NAMES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: [MAC_NAME, `/opt/homebrew/lib/${MAC_NAME}`, `/usr/local/lib/${MAC_NAME}`, `/opt/local/lib/${MAC_NAME}`],
  win32: ["SoapySDR.dll"],
};
const UNIX_NAMES = ["libSoapySDR.so.0.8", "libSoapySDR.so", "libSoapySDR.so.0.7"];

const INSTALL = `Install it and your radio's module:
  Debian, Ubuntu: apt install libsoapysdr0.8 soapysdr-module-all
  macOS:          brew install soapysdr soapyrtlsdr
  Windows:        PothosSDR or radioconda
If it is in an unusual place, set KEDGE_SOAPY_LIBRARY to its path.`;

function find(): LibraryHandle {
  const chosen = process.env.KEDGE_SOAPY_LIBRARY;
  for (const name of chosen ? [chosen] : (NAMES[process.platform] ?? UNIX_NAMES)) {
    try {
      return koffi.load(name);
    } catch {
      // The next name may be the one.
    }
  }
  throw new KedgeError(`Radios need SoapySDR 0.8, and ${chosen || "its library"} can't be loaded. ${INSTALL}`);
}

// biome-ignore lint/suspicious/noExplicitAny: the C declarations above are the only types that these have
type CFunction = (...parameters: unknown[]) => any;
type Helper = "errorName" | "free" | "freeStrings" | "parseKwargs" | "freeKwargs" | "freeKwargsList";
type Library = Record<Helper, CFunction> & { readonly device: Record<DeviceFunction, CFunction> };

function bind(): Library {
  const library = find();
  const version: string = library.func("str SoapySDR_getABIVersion()")();
  // setupStream has other parameters in 0.7, and calling it as 0.8's would crash.
  if (!/^0\.8\b/.test(version)) throw new KedgeError(`Radios need SoapySDR 0.8, not ${version}. ${INSTALL}`);
  const functions = Object.entries(DEVICE_FUNCTIONS).map(([name, [result, parameters]]) => [
    name,
    library.func(`${result} SoapySDRDevice_${name}(${parameters})`),
  ]);
  return {
    device: Object.fromEntries(functions),
    errorName: library.func("str SoapySDR_errToStr(int code)"),
    free: library.func("void SoapySDR_free(void *pointer)"),
    freeStrings: library.func("void SoapySDRStrings_clear(_Inout_ void **strings, size_t length)"),
    parseKwargs: library.func("Kwargs SoapySDRKwargs_fromString(str markup)"),
    freeKwargs: library.func("void SoapySDRKwargs_clear(Kwargs *args)"),
    freeKwargsList: library.func("void SoapySDRKwargsList_clear(void *list, size_t length)"),
  };
}

let bound: Library | undefined;

export function soapy(): Library {
  bound ??= bind();
  return bound;
}
