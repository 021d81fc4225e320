"""Solves a joint-qp oracle with CVXOPT, every forbidden-set inequality written out. Only the solver is timed.

The program can be posed in the beamformer alone, with dense inequalities, or with the bits as variables too and sparse
ones. Both are tried, and the faster is reported.
"""

import itertools
import json
import sys
import time

import numpy as np
from cvxopt import matrix, solvers, sparse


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
cost = 2 * np.kron(np.eye(2), y @ y.T / count + oracle["gamma"] * np.eye(size) + oracle["alpha"] * h @ h.T)
linear = -2 * oracle["alpha"] * h.T.ravel()
to_bits = np.zeros((2 * count, 2 * size))
to_bits[0::2, :size] = to_bits[1::2, size:] = np.sqrt(2) * y.T
cuts, bounds = polytope(read_checks(sys.argv[2]), oracle["order"])

dense_form = (matrix(cost), matrix(linear), matrix(cuts @ to_bits), matrix(bounds))
sparse_form = (
    sparse(matrix(np.pad(cost, (0, 2 * count)))),
    matrix(np.pad(linear, (0, 2 * count))),
    sparse(matrix(np.pad(cuts, ((0, 0), (2 * size, 0))))),
    matrix(bounds),
    sparse(matrix(np.hstack([to_bits, -np.eye(2 * count)]))),
    matrix(np.zeros(2 * count)),
)


def measure(program):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        solution = solvers.qp(*program, options={"show_progress": False})
        times.append(time.perf_counter() - start)
    outputs = np.array(solution["x"])[: 2 * size].reshape(2, size) @ y
    distance = np.hypot(outputs[0] - oracle["x"]["re"], outputs[1] - oracle["x"]["im"]).max()
    return {"seconds": min(times), "distance": distance}


print(json.dumps(min(map(measure, (dense_form, sparse_form)), key=lambda result: result["seconds"])))
