"""Solves a joint-lp oracle with SciPy's HiGHS, every constraint written out. Only the solver is timed.

A polar code is its encoder's whole graph. A convolutional or turbo code is a flow on each edge of each trellis, and the
objectives of those two oracles come from here. Simplex and interior point are both tried, and the faster is reported.
"""

import json
import sys
import time

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import dok_matrix

oracle = json.load(open(sys.argv[1]))
code, order = oracle["code"], oracle["order"]
bounds = [(0, 1)] * len(order)
equalities, inequalities = [], []


def variable(low=0, high=1):
    bounds.append((low, high))
    return len(bounds) - 1


def polar(n, k):
    heaviest = np.argsort([sum(2 ** (j / 4) for j in range(16) if i >> j & 1) for i in range(n)])[-k:]
    wires = [variable(high=int(i in heaviest)) for i in range(n)]
    for half in 2 ** np.arange(n.bit_length() - 1):
        for i in (i for i in range(n) if not i & half):
            check = (wires[i], wires[i + half], variable())
            wires[i] = check[2]
            for signs, bound in (((1, -1, -1), 0), ((-1, 1, -1), 0), ((-1, -1, 1), 0), ((1, 1, 1), 2)):
                inequalities.append((dict(zip(check, signs)), bound))
    equalities.extend(({bit: 1, wire: -1}, 0) for bit, wire in enumerate(wires))


def trellis(octal, bits):
    """A unit flow from state 0 to state 0, whose outputs at each step are these bits."""
    generators = [int(str(digits), 8) for digits in octal]
    states = 2 ** (max(generators).bit_length() - 1)
    entering = {}
    for step, outputs in enumerate(bits):
        flows = [variable() for _ in range(2 * states)]
        for state in range(states):
            leaving = {flows[state]: 1, flows[state + states]: 1}
            equalities.append((leaving | entering.get(state, {}), int(step == 0 and state == 0)))
        entering = {state: {flows[2 * state]: -1, flows[2 * state + 1]: -1} for state in range(states)}
        for generator, bit in zip(generators, outputs):
            ones = {flow: 1 for edge, flow in enumerate(flows) if bin(edge & generator).count("1") % 2}
            equalities.append((ones | {bit: -1}, 0))
    equalities.append((entering[0], -1))


if code.get("kind") == "convolutional":
    trellis(code["generators"], np.arange(len(order)).reshape(-1, len(code["generators"])))
elif code.get("kind") == "turbo":
    k, (f1, f2) = code["k"], code["interleaver"]
    for own, taken in zip(np.arange(k, len(order)).reshape(2, -1), (range(k), [(f1 * i + f2 * i * i) % k for i in range(k)])):
        trellis((13, 15), [*zip(taken, own), *own[k:].reshape(-1, 2)])
else:
    polar(code["n"], code["k"])

h = np.array(oracle["h"]["re"]) + 1j * np.array(oracle["h"]["im"])
h = (np.kron(h.real, np.eye(2)) + np.kron(h.imag, [[0, -1], [1, 0]])) / np.sqrt(2)
received = np.stack([oracle["y"]["re"], oracle["y"]["im"]], axis=2).reshape(-1, len(h))
errors = []
for y, bits in zip(received, np.reshape(order, (len(received), -1))):
    for gains, value in zip(h, y):
        over, under = variable(high=None), variable(high=None)
        equalities.append((dict(zip(bits, -2 * gains)) | {over: 1, under: -1}, value - gains.sum()))
        errors += [over, under]


def written(rows):
    matrix = dok_matrix((len(rows), len(bounds)))
    for row, (terms, _) in enumerate(rows):
        for column, value in terms.items():
            matrix[row, column] = value
    return (matrix.tocsc(), [bound for _, bound in rows]) if rows else (None, None)


cost = np.zeros(len(bounds))
cost[errors] = 1
program = (cost, *written(inequalities), *written(equalities), bounds)


def measure(method):
    start = time.perf_counter()
    objective = linprog(*program, method=method).fun
    return {"seconds": time.perf_counter() - start, "objective": objective}


print(json.dumps(min(map(measure, ["highs-ds", "highs-ipm"] * 7), key=lambda result: result["seconds"])))
