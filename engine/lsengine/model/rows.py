"""The rows of a formulation: a linear system Hx ≤ b that every feasible 0-1 point satisfies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

from lsengine.arrays import Booleans, Floats, Integers

NO_CENTRE = -1


@dataclass(frozen=True)
class Family:
    """A kind of row, such as clique or nodal, and the names of the classes of its products.

    Attributes:
        times_x, times_complement: The class of the product with x_j, and with 1 - x_j, in three
            cases: j is the row's centre, j is another of its vertices, and j is outside the row.
    """

    name: str
    times_x: tuple[str, str, str]
    times_complement: tuple[str, str, str]


# This is the one family whose rows do not hold as they stand. For any set C and any 0-1 point,
# x(C) - 1 ≤ Σ_{k < l ∈ C} x_k x_l. So both products of x(C) ≤ 1 hold once the X_kl of the pairs in
# C are subtracted on the left.
NEAR_CLIQUE = Family("near-clique", ("near1",) * 3, ("near2",) * 3)


@dataclass(frozen=True)
class CoefficientStatistics:
    """How the n nodal coefficients of one kind were obtained.

    Attributes:
        computed, cached, bounded: How many were computed, were read from the cache, and were
            replaced by an upper bound because time ran out.
        min, mean, max: The seconds that one coefficient took.
    """

    kind: str
    computed: int
    cached: int
    bounded: int
    min: float
    mean: float
    max: float

    def merged_with(self, other: "CoefficientStatistics") -> "CoefficientStatistics":
        count, other_count = self.computed + self.cached, other.computed + other.cached
        return CoefficientStatistics(
            kind=self.kind,
            computed=self.computed + other.computed,
            cached=self.cached + other.cached,
            bounded=self.bounded + other.bounded,
            min=min(self.min, other.min),
            mean=(self.mean * count + other.mean * other_count) / max(count + other_count, 1),
            max=max(self.max, other.max),
        )


@dataclass(frozen=True)
class BuildReport:
    """What a formulation reports about how its rows were built.

    Attributes:
        cut_short: Whether a limit was met, so that the rows are valid but weaker than asked for.
        timed_out: Whether more time would give more rows, even if the budget has some left.
        notes: Sentences for the user.
        times: One entry for each kind of nodal coefficient.
        all_cliques: Whether the rows include every maximal clique.
    """

    cut_short: bool = False
    notes: tuple[str, ...] = ()
    times: tuple[CoefficientStatistics, ...] = ()
    all_cliques: bool = False
    timed_out: bool = False

    @classmethod
    def of_parts(cls, reports: Sequence["BuildReport"]) -> Self:
        """One report for a graph. Its notes are of the last part, and of one that was cut short."""
        cut_short = [report for report in reports if report.cut_short]
        notes = (note for report in (*reports[-1:], *cut_short[-1:]) for note in report.notes)
        times: dict[str, CoefficientStatistics] = {}
        for new in (entry for report in reports for entry in report.times):
            times[new.kind] = times[new.kind].merged_with(new) if new.kind in times else new
        return cls(bool(cut_short), tuple(dict.fromkeys(notes)), tuple(times.values()))


@dataclass(frozen=True, eq=False)
class Rows:
    """Inequalities Hx ≤ b that every feasible 0-1 point satisfies; but see NEAR_CLIQUE.

    Attributes:
        matrix, rhs: H and b.
        families: The kinds of row that occur.
        family_of: For each row, the index of its kind in `families`.
        centres: For each nodal row, the vertex whose neighbourhood it is; NO_CENTRE for others.
    """

    matrix: "csr_array[np.float64]"
    rhs: Floats
    families: tuple[Family, ...]
    family_of: Integers
    centres: Integers
    report: BuildReport = BuildReport()

    @classmethod
    def of(
        cls,
        family: Family,
        matrix: "csr_array[np.float64]",
        rhs: Floats,
        centres: Integers | None = None,
        report: BuildReport | None = None,
    ) -> Self:
        """Rows that are all of one family."""
        if centres is None:
            centres = np.full(len(rhs), NO_CENTRE)
        matrix.sum_duplicates()  # this also sorts each row, which lifting relies on
        family_of = np.zeros(len(rhs), dtype=np.int64)
        return cls(matrix, rhs, (family,), family_of, centres, report or BuildReport())

    @classmethod
    def none(cls, n: int) -> Self:
        """No rows, on n vertices."""
        empty = np.zeros(0, dtype=np.int64)
        return cls(csr_array((0, n)), np.zeros(0), (), empty, empty)

    @classmethod
    def stack(cls, parts: Sequence["Rows"]) -> Self:
        """The rows of all these parts, one after another."""
        families = tuple(dict.fromkeys(family for part in parts for family in part.families))
        family_of = []
        for part in parts:
            new_index = np.array([families.index(family) for family in part.families], np.int64)
            family_of.append(new_index[part.family_of])
        report = BuildReport(
            cut_short=any(part.report.cut_short for part in parts),
            notes=tuple(note for part in parts for note in part.report.notes),
            times=tuple(times for part in parts for times in part.report.times),
            timed_out=any(part.report.timed_out for part in parts),
            all_cliques=any(part.report.all_cliques for part in parts),
        )
        return cls(
            matrix=vstack([part.matrix for part in parts], format="csr"),
            rhs=np.concatenate([part.rhs for part in parts]),
            families=families,
            family_of=np.concatenate(family_of),
            centres=np.concatenate([part.centres for part in parts]),
            report=report,
        )

    def __len__(self) -> int:
        return len(self.rhs)

    @property
    def n(self) -> int:
        return int(self.matrix.shape[1])

    @cached_property
    def sizes(self) -> Floats:
        """‖h‖₁ + |b| of each row, plus the number of pairs of a near-clique."""
        sizes: Floats = abs(self.matrix).sum(axis=1) + np.abs(self.rhs) + self.pair_counts
        return sizes

    @cached_property
    def pair_counts(self) -> Integers:
        """How many pairs of vertices each near-clique has; 0 for other rows."""
        lengths = np.diff(self.matrix.indptr).astype(np.int64)
        return np.where(self.is_of(NEAR_CLIQUE), lengths * (lengths - 1) // 2, 0)

    def is_of(self, family: Family) -> Booleans:
        """Whether each row is of this family."""
        matches = np.array([one.name == family.name for one in self.families], dtype=np.bool_)
        return matches[self.family_of]

    def merged_with(self, others: "Rows") -> tuple["Rows", Integers]:
        """These rows followed by the new ones among `others`, and the index of each of `others`.

        Rows are told apart by their product with a random vector. If two were ever confused, one
        valid row would stand in for another, so no bound could be wrong.
        """
        direction = np.random.default_rng(0).random(self.n + 1)

        def hashes(rows: Rows) -> list[float]:
            return list(rows.matrix @ direction[1:] + rows.rhs * direction[0])

        index_of = {value: index for index, value in enumerate(hashes(self))}
        indices = np.array([index_of.get(value, -1) for value in hashes(others)], dtype=np.int64)
        new = np.flatnonzero(indices < 0)
        if not len(new):
            return self, indices
        indices[new] = len(self) + np.arange(len(new))
        return Rows.stack([self, others.take(new)]), indices

    def take(self, chosen: Integers) -> "Rows":
        """The rows with these indices."""
        return Rows(
            matrix=self.matrix[chosen],
            rhs=self.rhs[chosen],
            families=self.families,
            family_of=self.family_of[chosen],
            centres=self.centres[chosen],
        )

    def class_names(self) -> NDArray[np.str_]:
        """The names of the classes of products, indexed by family, side and case. See `Family`."""
        return np.array([(family.times_x, family.times_complement) for family in self.families])


def row_arrays(matrix: "csr_array[np.float64]") -> dict[str, Any]:
    """Return the three arrays of a CSR matrix, under the names that they are stored by."""
    return {
        "row_starts": matrix.indptr,
        "row_vertices": matrix.indices,
        "row_coefficients": matrix.data,
    }


def row_matrix(arrays: Mapping[str, Any], n: int) -> "csr_array[np.float64]":
    """Rebuild the CSR matrix with n columns from `row_arrays`, and check its indices."""
    starts = arrays["row_starts"]
    entries = (arrays["row_coefficients"], arrays["row_vertices"], starts)
    matrix = csr_array(entries, shape=(len(starts) - 1, n))
    matrix.check_format(full_check=True)
    return matrix
