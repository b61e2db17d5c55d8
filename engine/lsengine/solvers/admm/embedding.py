"""The affine map from the variables to the scaled blocks, and its transpose."""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array

from lsengine.arrays import Floats, Integers
from lsengine.jit import compiled
from lsengine.model.layout import ROOT_TWO
from lsengine.model.semidefinite import Model

# The terms of the map by variable, in two parts. The first variables have CSR form: starts,
# positions and values. Each of the others has a single term with the value 1: its position.
Terms = tuple[Integers, Integers, Floats, Integers]


class Embedding:
    """The map w ↦ C + E w, which gives the scaled blocks at the point z = units · w.

    The units are chosen so that EᵀE ⪯ I. In a moment matrix, whole or reduced by symmetry, the
    variables are orthogonal and EᵀE = I. The nearest B(z) to a matrix T is then at w = Eᵀ(T - C),
    and staying in the polyhedron is a plain projection of w.

    Otherwise the proximal term ‖w - anchor‖² in the metric I - EᵀE is added, where the anchor is
    the last w. That makes it a plain projection again. This is linearised ADMM, as in Fazel, Pong,
    Sun and Tseng, "Hankel matrix rank minimization with applications to system identification and
    realization" (2013), appendix B.

    Attributes:
        units: The size of each variable's unit.
    """

    def __init__(self, model: Model, row_scales: Floats) -> None:
        factors = model.layout.outer(row_scales)
        # The model's terms have their off-diagonals doubled, and here they are times √2.
        model.layout.scale_off_diagonal(factors, 1 / ROOT_TWO)
        constant = model.constant_terms
        self._constant_positions = constant.indices
        self._constant_values = constant.data * factors[constant.indices]

        terms = model.variable_terms
        values = terms.data * factors[terms.indices]
        self._proximal_metric = self._constant_coordinates = None
        if not model.is_orthogonal and model.has_shared_entries:
            scaled = csr_array((values, terms.indices, terms.indptr), shape=terms.shape)
            gram = scaled @ scaled.T
            self.units: Floats = abs(gram).sum(axis=1) ** -0.5  # by Gershgorin's theorem
            units = diags_array(self.units)
            self._proximal_metric = eye_array(model.size) - units @ gram @ units
            overlap = scaled[:, self._constant_positions] @ self._constant_values
            self._constant_coordinates = self.units * overlap
        else:
            self.units = np.add.reduceat(values**2, terms.indptr[:-1]) ** -0.5
        values *= np.repeat(self.units, np.diff(terms.indptr))
        self._terms = _split_terms(terms.indptr, terms.indices, values)

    def anchor_at(self, point: Floats) -> Floats:
        """The anchor of the proximal term for the point z. It is empty if there is no such term."""
        if self._proximal_metric is None:
            return np.zeros(0)
        return point / self.units

    def nearest_to_reflection(self, centre: Floats, matrix: Floats, anchor: Floats) -> Floats:
        """The coordinates w whose blocks are nearest to the reflection 2 `centre` - `matrix`."""
        coordinates = np.empty(len(self.units))
        _gather_reflection(self._terms, centre, matrix, coordinates)
        if self._proximal_metric is not None:
            coordinates += self._proximal_metric @ anchor - self._constant_coordinates
        return coordinates

    def add_matrix(self, coordinates: Floats, target: Floats) -> None:
        """Add C + E w to the packed blocks in `target`."""
        _scatter(self._terms, coordinates, target)
        target[self._constant_positions] += self._constant_values


def _split_terms(starts: Integers, positions: Integers, values: Floats) -> Terms:
    """Set apart the last variables that have one term of value 1, as nearly all X_ij do."""
    is_plain = (np.diff(starts) == 1) & (np.abs(values[starts[:-1]] - 1) < 1e-12)
    general = len(np.trim_zeros(~is_plain, "b"))
    end = starts[general]
    # Unsigned indices spare compiled code the check for negative ones.
    unsigned = positions.astype(np.uint32)
    return (
        starts[: general + 1].astype(np.uint64),
        unsigned[:end],
        values[:end].copy(),
        unsigned[end:],
    )


@compiled
def _gather_reflection(terms: Terms, centre: Floats, matrix: Floats, coordinates: Floats) -> None:
    """Set `coordinates` to Eᵀ(2 `centre` - `matrix`)."""
    starts, positions, values, plain_positions = terms
    general = len(starts) - 1
    for variable in range(general):
        total = 0.0
        for term in range(starts[variable], starts[variable + 1]):
            total += values[term] * (2 * centre[positions[term]] - matrix[positions[term]])
        coordinates[variable] = total
    plain = coordinates[general:]
    for variable in range(len(plain)):
        position = plain_positions[variable]
        plain[variable] = 2 * centre[position] - matrix[position]


@compiled
def _scatter(terms: Terms, coordinates: Floats, target: Floats) -> None:
    """Add E times `coordinates` to `target`."""
    starts, positions, values, plain_positions = terms
    general = len(starts) - 1
    for variable in range(general):
        for term in range(starts[variable], starts[variable + 1]):
            target[positions[term]] += values[term] * coordinates[variable]
    plain = coordinates[general:]
    for variable in range(len(plain)):
        target[plain_positions[variable]] += plain[variable]
