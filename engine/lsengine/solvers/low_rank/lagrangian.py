"""The augmented Lagrangian as a function of the vectors, and its gradient along the spheres."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from lsengine.arrays import Floats, Integers, Singles
from lsengine.jit import compiled
from lsengine.solvers.low_rank.constraints import EntryConstraints
from lsengine.tuning.shared import SHARED

# The compiled loop takes this many neighbours at once, so that it reads v_i less often.
GROUP = 4


class BarrierObjective(NamedTuple):
    """The concave function wᵀx + η Σ log(x_i + κ), with the strength η and the offset κ."""

    weights: Floats
    strength: float
    offset: float

    def value(self, x: Floats) -> float:
        return float(self.weights @ x + self.strength * np.log(x + self.offset).sum())

    def slopes(self, x: Floats) -> Floats:
        return self.weights + self.barrier_slopes(x)

    def barrier_slopes(self, x: Floats) -> Floats:
        return self.strength / (x + self.offset)


class _Terms(NamedTuple):
    """Each constraint twice, once in the row of each of its vertices, in CSR form.

    Rows are padded to whole groups with terms that are 0. The estimate of a term's multiplier is
    min(offset + penalty · X_ij, limit).
    """

    starts: Integers
    neighbours: Integers
    offsets: Singles
    penalties: Singles
    limits: Singles
    estimates: Singles


class AugmentedLagrangian:
    """The function f(V) = Σ (ŷ_ij² - y_ij²) / (2 ρ_ij) - objective(x), which is to be minimised.

    The sum is over the constraints, whose multipliers are y_ij. The estimate ŷ_ij of the next
    multiplier is y_ij + ρ_ij X_ij on an edge. For an inequality X_ij + s_ij ≥ 0 with the slack
    s_ij, it is min(y_ij + ρ_ij (X_ij + s_ij), 0). See Rockafellar, "Augmented Lagrangians and
    applications of the proximal point algorithm in convex programming" (1976).

    Attributes:
        sphere_multipliers: The multipliers μ_i of X_ii = x_i at the last evaluation.
    """

    def __init__(
        self,
        objective: BarrierObjective,
        constraints: EntryConstraints,
        penalties: Floats,
        slacks: Floats,
        threads: int = 1,
    ) -> None:
        n = len(objective.weights)
        self._objective = objective
        self._penalties = penalties
        self._slacks = slacks
        self._threads = threads
        # Starting threads takes as long as an evaluation, so they last as long as this object.
        self._executor = ThreadPoolExecutor(max(threads - 1, 1))
        self.sphere_multipliers = np.zeros(n, dtype=np.float32)
        self._row_values = np.zeros(n)

        starts, neighbours, self._constraint_of_term = _padded_rows(constraints, n)
        term_of_constraint = np.empty(len(constraints) + 1, dtype=np.int64)
        term_of_constraint[self._constraint_of_term] = np.arange(len(neighbours))
        self._term_of_constraint = term_of_constraint[:-1]
        offsets, estimates = np.zeros((2, len(neighbours)), dtype=np.float32)
        limits = self._by_term(np.where(constraints.is_edge, np.inf, 0.0), padding=0.0)
        term_penalties = self._by_term(penalties, padding=1.0)
        self._terms = _Terms(starts, neighbours, offsets, term_penalties, limits, estimates)
        self._set_multipliers(constraints.multipliers)

    def update_multipliers(self) -> tuple[Floats, Floats]:
        """Take the last evaluation's estimates as the multipliers, and return them.

        Also returns by how much each constraint was violated, or slack while it had a multiplier.
        """
        estimates = self._terms.estimates[self._term_of_constraint].astype(np.float64)
        violations = (estimates - self._multipliers) / self._penalties
        self._set_multipliers(estimates)
        return estimates, violations

    def evaluate(self, vectors: Singles, gradient: Singles) -> float:
        """Return f(V) up to a constant, and write its gradient along the spheres."""
        terms, threads = self._terms, self._threads
        if len(terms.neighbours) * vectors.shape[1] < SHARED.least_steps_for_threads:
            threads = 1
        shares = np.linspace(0, len(terms.neighbours), threads + 1)[1:-1]
        ends = [0, *np.searchsorted(terms.starts, shares).tolist(), len(vectors)]
        x = vectors[:, 0].astype(np.float64)
        slopes = self._objective.slopes(x).astype(np.float32)
        results = (gradient, self.sphere_multipliers, self._row_values)

        def evaluate_share(share: int) -> None:
            _evaluate(vectors, slopes, *terms, ends[share], ends[share + 1], *results)

        others = [self._executor.submit(evaluate_share, share) for share in range(1, threads)]
        evaluate_share(0)
        for other in others:
            other.result()
        return float(self._row_values.sum()) - self._objective.value(x)

    def _set_multipliers(self, multipliers: Floats) -> None:
        self._multipliers = multipliers
        offsets = multipliers + self._penalties * self._slacks
        self._terms.offsets[:] = self._by_term(offsets, padding=0.0)

    def _by_term(self, values: Floats, padding: float) -> Singles:
        return np.append(values, padding).astype(np.float32)[self._constraint_of_term]


def _padded_rows(constraints: EntryConstraints, n: int) -> tuple[Integers, Integers, Integers]:
    """Where each row starts, and each term's neighbour and constraint.

    A padding term has the vertex itself as its neighbour. Its X_ii is not negative, so with the
    limit 0 its estimate is 0. Inactive terms come last in a row, so that whole groups are 0.
    """
    count = len(constraints)
    rows = np.concatenate([constraints.first, constraints.second])
    lengths = np.bincount(rows, minlength=n)
    missing = -lengths % GROUP
    padding = np.repeat(np.arange(n), missing)
    rows = np.concatenate([rows, padding])
    neighbours = np.concatenate([constraints.second, constraints.first, padding])
    numbers = np.concatenate([np.arange(count), np.arange(count), np.full(len(padding), count)])
    is_inactive = ~np.append(constraints.is_active, False)[numbers]
    order = np.argsort(2 * rows + is_inactive, kind="stable")
    starts = np.append(0, np.cumsum(lengths + missing))
    # Unsigned indices spare compiled code the check for negative ones.
    return starts, neighbours[order].astype(np.uint32), numbers[order]


@compiled
def _evaluate(
    vectors: Singles,
    weights: Singles,
    starts: Integers,
    neighbours: Integers,
    offsets: Singles,
    penalties: Singles,
    limits: Singles,
    estimates: Singles,
    first_row: int,
    last_row: int,
    gradient: Singles,
    sphere_multipliers: Singles,
    row_values: Floats,
) -> None:
    """For these rows, write the estimates, the gradient, μ_i, and the row's share of the penalties.

    The plain gradient is g_i = Σ_j ŷ_ij v_j - w_i e_0, where w has the objective's slopes.
    The sphere has the unit normal u_i = 2 v_i - e_0, so
    the gradient along it is g_i + μ_i u_i with μ_i = -g_iᵀu_i.
    """
    rank = vectors.shape[1]
    for i in range(np.uint32(first_row), np.uint32(last_row)):
        for k in range(rank):
            gradient[i, k] = 0
        for term in range(starts[i], starts[i + 1], GROUP):
            a, b = neighbours[term], neighbours[term + 1]
            c, d = neighbours[term + 2], neighbours[term + 3]
            at_a = at_b = at_c = at_d = np.float32(0)
            for k in range(rank):
                at_a += vectors[i, k] * vectors[a, k]
                at_b += vectors[i, k] * vectors[b, k]
                at_c += vectors[i, k] * vectors[c, k]
                at_d += vectors[i, k] * vectors[d, k]
            at_a = min(offsets[term] + penalties[term] * at_a, limits[term])
            at_b = min(offsets[term + 1] + penalties[term + 1] * at_b, limits[term + 1])
            at_c = min(offsets[term + 2] + penalties[term + 2] * at_c, limits[term + 2])
            at_d = min(offsets[term + 3] + penalties[term + 3] * at_d, limits[term + 3])
            estimates[term], estimates[term + 1] = at_a, at_b
            estimates[term + 2], estimates[term + 3] = at_c, at_d
            if at_a != 0 or at_b != 0 or at_c != 0 or at_d != 0:
                for k in range(rank):
                    from_two = at_a * vectors[a, k] + at_b * vectors[b, k]
                    gradient[i, k] += from_two + at_c * vectors[c, k] + at_d * vectors[d, k]

        value = 0.0
        for term in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            change = estimates[term] - offsets[term]
            value += 0.25 * (change * (estimates[term] + offsets[term]) / penalties[term])
        row_values[i] = value

        gradient[i, 0] -= weights[i]
        along = np.float32(0)
        for k in range(rank):
            along += gradient[i, k] * vectors[i, k]
        multiplier = gradient[i, 0] - along - along
        for k in range(rank):
            gradient[i, k] += (multiplier + multiplier) * vectors[i, k]
        gradient[i, 0] -= multiplier
        sphere_multipliers[i] = multiplier
