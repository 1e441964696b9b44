"""The kernel method as one would write it in NumPy, in double precision: the yardstick of NumPyBenchmarks.

Reads a problem as JSON on standard input. Prints its answer, and the least time of as many rounds as the argument says.
"""
import json
import math
import sys
import time

import numpy as np
from scipy.linalg import LinAlgError, cholesky, solve_triangular

ALPHA = 0.1
TOLERANCE = 2e-4  # The share of the squared discrepancy left unproved, as in QuadraticSolver.

given = {name: np.array(value) for name, value in json.load(sys.stdin).items()}
centre, spread = given["rows"].mean(axis=0), given["rows"].std(axis=0) * math.sqrt(given["rows"].shape[1])
rows = (given["rows"] - centre) / spread
probabilities = given["probabilities"]
events, classes = probabilities.shape
shares = (given["labels"][:, None] == np.arange(classes)) / len(rows)


def separations(left, right):
    squares = left @ (-2 * right.T)
    squares += np.einsum("ij,ij->i", left, left)[:, None]
    squares += np.einsum("ij,ij->i", right, right)
    return np.abs(squares, out=squares)


def gram(squares, bandwidth):
    exponents = squares * -(bandwidth**-2)
    # The floor keeps denormal numbers, which are slow, out of the products.
    return np.exp(np.maximum(exponents, -40, out=exponents), out=exponents)


def naive_sets():
    above = np.einsum("iyk,ik->iy", probabilities[:, :, None] < probabilities[:, None, :], probabilities)
    scores = above + given["draws"][:, None] * probabilities
    rank = math.ceil((1 - ALPHA) * (events + 1) - 1e-9)
    return scores <= np.sort(scores.min(axis=1))[rank - 1]


def interpolation_norm(squares, bandwidth, marks):
    matrix = gram(squares, bandwidth)
    np.fill_diagonal(matrix, 1 + 1e-8)
    try:
        lower = cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
    except LinAlgError:
        return math.inf
    return np.square(solve_triangular(lower, marks, lower=True, check_finite=False)).sum()


def onto_simplex(point):
    running = np.sort(point, axis=1)[:, ::-1].cumsum(axis=1)
    return (point - ((running - 1) / np.arange(1, classes + 1)).max(axis=1)[:, None]).clip(min=0)


def onto_feasible(point, steps, losses, limit, multiplier):
    """Newton's method on the budget's multiplier, kept within a bracket."""
    bracket = [-1, math.inf]
    while True:
        weights = onto_simplex(point - multiplier * steps * losses)
        over = np.vdot(losses, weights) - limit
        if over < 1e-6 * limit and (multiplier == 0 or over > -1e-6 * limit):
            return weights, multiplier
        bracket[int(over < 0)] = multiplier
        support = weights > 0
        centred = losses - ((losses * support).sum(axis=1) / support.sum(axis=1))[:, None]
        guess = min(max(multiplier + over / max(np.vdot(steps * support, centred**2), 1e-30), 0), 4 * multiplier + 10)
        multiplier = guess if bracket[0] < guess < bracket[1] else (max(bracket[0], 0) + bracket[1]) / 2


def solve():
    points = (given["features"] - centre) / spread
    squares = separations(points, points)
    distinct = list({point.tobytes(): at for at, point in reversed(list(enumerate(points)))}.values())
    searched, marks = squares[distinct][:, distinct], naive_sets()[distinct].astype(float)
    bandwidth = min(np.logspace(-1, 2, 10), key=lambda each: interpolation_norm(searched, each, marks))
    matrix, pull = gram(squares, bandwidth), events * gram(separations(points, rows), bandwidth) @ shares

    # The constant depends on the reservoir alone, so neither side pays for it in a timed solve.
    paused = time.perf_counter()
    constant = np.vdot(shares, gram(separations(rows, rows), bandwidth) @ shares)
    untimed = time.perf_counter() - paused

    losses, steps = -np.log(probabilities.clip(min=1e-12)), 1 / matrix.sum(axis=1)[:, None]
    limit = events * given["budget"]
    if losses.min(axis=1).sum() > limit:
        limit = np.vdot(probabilities, losses)

    weights, multiplier = onto_feasible(probabilities, steps, losses, limit, 0)
    gradient, streak = matrix @ weights - pull, 0
    last_weights, last_gradient = weights, gradient
    while True:
        carry = streak / (streak + 3)
        start = weights + carry * (weights - last_weights)
        point = start - steps * (gradient + carry * (gradient - last_gradient))
        last_weights, last_gradient = weights, gradient
        weights, multiplier = onto_feasible(point, steps, losses, limit, multiplier)
        gradient = matrix @ weights - pull
        streak = 0 if np.vdot((start - weights) / steps, weights - last_weights) > 0 else streak + 1
        squared = np.vdot(gradient - pull, weights) / events**2 + constant
        gap = np.vdot(gradient, weights) - (gradient + multiplier * losses).min(axis=1).sum() + multiplier * limit
        if 2 * gap / events**2 <= TOLERANCE * squared:
            return {"bandwidth": bandwidth, "discrepancy": math.sqrt(squared)}, untimed


times = []
for _ in range(int(sys.argv[1])):
    began = time.perf_counter()
    answer, untimed = solve()
    times.append(time.perf_counter() - began - untimed)
print(json.dumps({"milliseconds": 1000 * min(times), **answer}))
