"""An OFDM transmitter written from docs/air-interface.md, sharing no code with Kedge. It prints the test vectors:

    python3 test/support/ofdm_transmitter.py > test/fixtures/oracles/ofdm.json

It knows LDPC codes from alist files, CRC-24 and the test pattern.
"""
import json
from pathlib import Path

import numpy as np

CODE = "ldpc-256-128.alist"
WORD = 0xFFFFFFFF
GOLDEN = 0x9E3779B9


def gold(seed, count):
    x1, x2 = [1] + [0] * 30, [seed >> i & 1 for i in range(31)]
    for n in range(1600 + count):
        x1.append(x1[n + 3] ^ x1[n])
        x2.append(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n])
    return (np.array(x1) ^ np.array(x2))[1600 : 1600 + count]


def mix(word):
    word &= WORD
    word = (word ^ word >> 16) * 0x85EBCA6B & WORD
    word = (word ^ word >> 13) * 0xC2B2AE35 & WORD
    return word ^ word >> 16


def pattern(signature, number, size):
    first = number ^ mix(signature + GOLDEN)
    words = [first] + [mix(mix(first) + i * GOLDEN) for i in range(1, size)]
    return b"".join(word.to_bytes(4, "little") for word in words)[:size]


def crc24(payload):
    register = 0xB704CE
    for byte in payload:
        register ^= byte << 16
        for _ in range(8):
            register = register << 1 ^ (0x1864CFB if register & 0x800000 else 0)
    return register.to_bytes(3, "big")


def read_code():
    """The parity checks, reduced so that each has one parity position of its own, and those positions."""
    lines = (Path(__file__).parents[2] / "flowgraphs/links" / CODE).read_text().splitlines()
    length, count = map(int, lines[0].split())
    checks = np.zeros((count, length), int)
    for column, line in enumerate(lines[4 : 4 + length]):
        checks[[int(row) - 1 for row in line.split() if row != "0"], column] = 1
    parity = {}
    for column in reversed(range(length)):
        rows = np.flatnonzero(checks[:, column])
        free = [row for row in rows if row not in parity]
        if free:
            parity[free[0]] = column
            checks[rows[rows != free[0]]] ^= checks[free[0]]
    return checks, parity


def encode(signature, number, checks, parity):
    positions = sorted(set(range(checks.shape[1])) - set(parity.values()))
    payload = pattern(signature, number, (len(positions) - 24) // 8)
    message = np.unpackbits(np.frombuffer(payload + crc24(payload), np.uint8))
    word = np.zeros(checks.shape[1], int)
    word[positions[: len(message)]] = message
    word[list(parity.values())] = checks[list(parity)] @ word % 2
    return word


def map_bits(bits, modulation):
    s = 1 - 2 * bits.reshape(-1, {"qpsk": 2, "qam16": 4}[modulation]).T
    if modulation == "qpsk":
        return (s[0] + 1j * s[1]) / np.sqrt(2)
    return (s[0] * (2 - s[2]) + 1j * s[1] * (2 - s[3])) / np.sqrt(10)


def modulate(pilot, data, waveform):
    size, prefix, used = waveform["fftSize"], waveform["cyclicPrefix"], waveform["subcarriers"]
    pilots, runs = pilot.reshape(-1, used), list(np.pad(data, (0, -len(data) % used)).reshape(-1, used))
    for p, run in enumerate(pilots):
        runs.insert(p * waveform["pilotSpacing"], run)
    spectra = np.zeros((len(runs), size), complex)
    spectra[:, np.r_[-used // 2 : 0, 1 : used // 2 + 1]] = runs
    bodies = np.fft.ifft(spectra, norm="ortho")
    return np.hstack([bodies[:, -prefix:], bodies]).ravel()


def burst(waveform, frame, user):
    checks, parity = read_code()
    length, count, signature = checks.shape[1], frame["codewords"], user["signature"]
    sequence = gold(signature, (16 + count) * length)
    order = np.argsort(sequence[: 16 * length].reshape(-1, 16) @ 2 ** np.arange(15, -1, -1), kind="stable")
    bits = np.concatenate([encode(signature, n, checks, parity)[order] for n in range(count)]) ^ sequence[16 * length :]
    pilot = map_bits(gold(2**30 + user["pilot"], 2 * frame["pilotSymbols"]), "qpsk")
    return modulate(pilot, map_bits(bits, frame["modulation"]), waveform)


def vector(size, prefix, used, spacing, pilots, codewords, modulation, step):
    waveform = dict(kind="ofdm", fftSize=size, cyclicPrefix=prefix, subcarriers=used, pilotSpacing=spacing)
    code = dict(kind="ldpc", file=CODE)
    frame = dict(pilotSymbols=pilots * used, codewords=codewords, modulation=modulation, code=code, crc=24)
    user = dict(name="a", pilot=1, signature=568)
    samples = burst(waveform, frame, user)
    link = dict(version=1, waveform=waveform, frame=frame, users=[user])
    real, imaginary = (np.round(part[::step], 5).tolist() for part in (samples.real, samples.imag))
    return dict(link=link, samples=len(samples), step=step, real=real, imaginary=imaginary)


print(json.dumps([vector(64, 16, 48, 3, 3, 2, "qam16", 1), vector(512, 36, 300, 6, 2, 28, "qpsk", 29)]))
