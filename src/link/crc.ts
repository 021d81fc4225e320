export type CrcBits = 16 | 24;

/** Neither is reflected or inverted. */
const DEFINITIONS = {
  16: { polynomial: 0x1021, initial: 0xffff },
  24: { polynomial: 0x864cfb, initial: 0xb704ce },
};

/** For each byte, its remainder, in a register that is aligned to the top of 32 bits. */
function tableFor(bits: CrcBits): Int32Array {
  const polynomial = DEFINITIONS[bits].polynomial << (32 - bits);
  return Int32Array.from({ length: 256 }, (_, byte) => {
    let register = byte << 24;
    for (let bit = 0; bit < 8; bit++) register = (register << 1) ^ (register < 0 ? polynomial : 0);
    return register;
  });
}

const TABLES = { 16: tableFor(16), 24: tableFor(24) };

/** The CRC of the first `count` bytes. Over bytes that end with their own CRC, it is zero. */
export function crc(bits: CrcBits, bytes: Uint8Array, count = bytes.length): number {
  const table = TABLES[bits];
  let register = DEFINITIONS[bits].initial << (32 - bits);
  for (let i = 0; i < count; i++) register = (register << 8) ^ table[(register >>> 24) ^ bytes[i]];
  return register >>> (32 - bits);
}
