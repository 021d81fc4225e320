"""Solves the joint-sdr oracle with CVXOPT, every forbidden-set inequality written out. Only the solver is timed.

The variables are the entries above the diagonal of each X. The second argument is the alist file, and the third is the
KKT solver: "qr" is CVXOPT's own choice for a semidefinite program, and "chol" its fastest here.
"""

import itertools
import json
import sys
import time

import numpy as np
from cvxopt import matrix, solvers, spmatrix

oracle = json.load(open(sys.argv[1]))
lines = [[int(word) for word in line.split()] for line in open(sys.argv[2])]
length, rows = lines[0]
checks = [[bit - 1 for bit in line if bit] for line in lines[4 + length : 4 + length + rows]]

channels = np.array(oracle["h"]["re"]) + 1j * np.array(oracle["h"]["im"])
size = 2 * channels.shape[2] + 1
pairs = list(itertools.combinations(range(size), 2))
count = len(channels) * len(pairs)
cost, constant, cones, signed_bits = [], 0, [], []
for step, (h, re, im) in enumerate(zip(channels, oracle["y"]["re"], oracle["y"]["im"])):
    real_form = np.kron(h.real, np.eye(2)) + np.kron(h.imag, [[0, -1], [1, 0]])
    m = np.column_stack([real_form / np.sqrt(2), -np.column_stack([re, im]).ravel()])
    c = m.T @ m
    own = range(step * len(pairs), (step + 1) * len(pairs))
    cost += [2 * c[pair] for pair in pairs]
    constant += np.trace(c)
    cones.append(spmatrix(-1.0, [i * size + j for i, j in pairs], own, (size * size, count)))
    signed_bits += [column for column, (_, j) in zip(own, pairs) if j == size - 1]

column_of = np.array(signed_bits)[np.argsort(oracle["order"])]
cuts = [(check, s) for check in checks for s in itertools.product((1, -1), repeat=len(check)) if np.prod(s) < 0]
entries = [(float(sign), row, int(column_of[bit])) for row, cut in enumerate(cuts) for bit, sign in zip(*cut)]
inequalities = spmatrix(*zip(*entries), (len(cuts), count))
bounds = matrix([len(check) - 2.0 for check, _ in cuts])

start = time.perf_counter()
solution = solvers.sdp(
    matrix(cost),
    inequalities,
    bounds,
    cones,
    [matrix(np.eye(size))] * len(cones),
    kktsolver=sys.argv[3],
    options={"show_progress": False},
)
seconds = time.perf_counter() - start
distance = np.abs((1 - np.array(solution["x"]).ravel()[signed_bits]) / 2 - oracle["f"]).max()
print(json.dumps({"seconds": seconds, "objective": solution["primal objective"] + constant, "distance": distance}))
