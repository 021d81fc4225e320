"""Solves a joint-qp or joint-socp oracle with CVXOPT, every forbidden-set inequality written out.

A program can be posed in the beamformer alone, with dense inequalities, or with the bits as variables too and sparse
ones. Both are tried, and the faster is reported. Only the solver is timed.
"""

import itertools
import json
import sys
import time
from statistics import NormalDist

import numpy as np
from cvxopt import matrix, solvers, sparse

OPTIONS = {"show_progress": False}


def read_checks(path):
    lines = [[int(word) for word in line.split()] for line in open(path)]
    columns, rows = lines[0]
    return [[bit - 1 for bit in line if bit] for line in lines[4 + columns : 4 + columns + rows]]


def polytope(checks, order):
    """A·s ≤ b on the signed bits s = 1 − 2f in sent order: the box, and a cut for each odd vertex of each check."""
    place = np.argsort(order)
    rows, bounds = [np.eye(len(order)), -np.eye(len(order))], [1.0] * (2 * len(order))
    for check in checks:
        for signs in itertools.product((1, -1), repeat=len(check)):
            if np.prod(signs) < 0:
                rows.append(np.zeros((1, len(order))))
                rows[-1][0, place[check]] = signs
                bounds.append(len(check) - 2.0)
    return np.vstack(rows), np.array(bounds)


oracle = json.load(open(sys.argv[1]))
y = np.vstack([oracle["y"]["re"], oracle["y"]["im"]])
re, im = np.array(oracle["h"]["re"]), np.array(oracle["h"]["im"])
h = np.column_stack([np.concatenate([re, im]), np.concatenate([-im, re])])
size, count = y.shape
loaded = y @ y.T / count + oracle["gamma"] * np.eye(size)
cuts, bounds = polytope(read_checks(sys.argv[2]), oracle["order"])


def code_constraints(variables, with_bits):
    """G, h, A and b, for variables that start with the two beams. With bits, those follow all the others."""
    to_bits = np.zeros((2 * count, variables))
    to_bits[0::2, :size] = to_bits[1::2, size : 2 * size] = np.sqrt(2) * y.T
    if not with_bits:
        return cuts @ to_bits, bounds, None, None
    ties = sparse(matrix(np.hstack([to_bits, -np.eye(2 * count)])))
    return np.pad(cuts, ((0, 0), (variables, 0))), bounds, ties, matrix(np.zeros(2 * count))


def quadratic_program(with_bits, store):
    g, limits, a, b = code_constraints(2 * size, with_bits)
    spare = (0, g.shape[1] - 2 * size)
    cost = np.pad(2 * np.kron(np.eye(2), loaded + oracle["alpha"] * h @ h.T), spare)
    linear = np.pad(-2 * oracle["alpha"] * h.T.ravel(), spare)
    program = (store(cost), matrix(linear), store(g), matrix(limits), a, b)
    return lambda: solvers.qp(*program, options=OPTIONS)


def cone_program(with_bits, store):
    """After the beams come each one's norm τ, and each one's slack."""
    g, limits, a, b = code_constraints(2 * size + 4, with_bits)
    unit = np.eye(g.shape[1])
    variance, p = oracle["errorVariance"], oracle["p"]
    margin = np.sqrt(variance / 2) * NormalDist().inv_cdf(p)
    norms, slacks = unit[2 * size : 2 * size + 2], unit[2 * size + 2 : 2 * size + 4]
    cones, offsets = [], []
    for axis in (0, 1):
        beam = unit[axis * size : (axis + 1) * size]
        spread = np.outer(h[:, 1 - axis], h[:, 1 - axis]) + variance / 2 * np.eye(size)
        cones.append(np.vstack([norms[axis], np.linalg.cholesky(loaded + spread / (1 - p)).T @ beam]))
        cones.append(np.vstack([h[:, axis] @ beam + slacks[axis], margin * beam]))
        offsets += [np.zeros(size + 1), -np.eye(size + 1)[0]]
    program = (
        matrix(norms.sum(0) + oracle["mu"] * slacks.sum(0)),
        store(np.vstack([g, -slacks])),
        matrix(np.pad(limits, (0, 2))),
        [store(-cone) for cone in cones],
        [matrix(offset) for offset in offsets],
        a,
        b,
    )
    return lambda: solvers.socp(*program, options=OPTIONS)


def measure(solve):
    """The best of five runs, or of as many as fit in a few seconds."""
    times = []
    while len(times) < 5 and sum(times) < 3:
        start = time.perf_counter()
        solution = solve()
        times.append(time.perf_counter() - start)
    outputs = np.array(solution["x"])[: 2 * size].reshape(2, size) @ y
    distance = np.hypot(outputs[0] - oracle["x"]["re"], outputs[1] - oracle["x"]["im"]).max()
    return {"seconds": min(times), "distance": distance}


pose = cone_program if "mu" in oracle else quadratic_program
forms = (pose(False, matrix), pose(True, lambda values: sparse(matrix(values))))
print(json.dumps(min(map(measure, forms), key=lambda result: result["seconds"])))
