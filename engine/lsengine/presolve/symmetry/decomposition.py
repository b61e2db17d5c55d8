"""Splitting the algebra of invariant matrices into its simple components, numerically.

In a suitable orthonormal basis, every invariant matrix is block diagonal, and each block is
repeated some number of times. One copy of each block is found here from random invariant matrices,
after Murota, Kanno, Kojima and Kojima, "A numerical algorithm for block-diagonal decomposition of
matrix *-algebras with application to semidefinite programming" (2010).

Each basis vector is zero outside one orbit. That keeps the blocks sparse in the variables.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from lsengine.arrays import Floats, Integers
from lsengine.presolve.symmetry.orbitals import Orbitals
from lsengine.tuning.presolve import SYMMETRY


class OrbitVectors(NamedTuple):
    """Orthonormal columns that are zero outside the rows of one orbit, and are given on those."""

    rows: Integers
    vectors: Floats


class SimpleComponent(NamedTuple):
    """A basis U for which UᵀYU is one block of each invariant Y, and how often that is repeated."""

    basis: list[OrbitVectors]
    multiplicity: float


class _Eigenspaces(NamedTuple):
    """The eigenvectors of a random invariant matrix on one orbit, grouped by eigenvalue.

    Attributes:
        starts: The first column of each eigenspace, and then the number of columns.
        is_used: For each eigenspace, whether a component has accounted for it.
    """

    rows: Integers
    vectors: Floats
    starts: Integers
    is_used: np.ndarray[tuple[int], np.dtype[np.bool_]]


def simple_components(
    orbitals: Orbitals, samples: int, random: np.random.Generator
) -> list[SimpleComponent]:
    """The components of the algebra that these orbitals of ordered pairs span.

    Each eigenspace of a random symmetric element lies in one component. For a vector v in it, the
    vectors Bv, for all invariant B, span the basis of that component's block. They meet each of
    its eigenspaces in one, two or four dimensions, as the component is real, complex or
    quaternionic. So `samples`, the number of random B, must be at least that.

    The first component is that of the row 0 of Y, which is its first basis vector. The result can
    be wrong if the random numbers are unlucky, so the caller must test it.
    """
    values = random.normal(size=len(orbitals))
    leaders = np.unique(orbitals.first_rows)
    orbits = [
        _eigenspaces(orbitals, values, np.flatnonzero(orbitals.first_rows == leader))
        for leader in leaders
    ]
    elements = random.normal(size=(samples, len(orbitals)))
    components = []
    for orbit in orbits:
        spaces = np.flatnonzero(~orbit.is_used)
        if not len(spaces):
            continue
        seeds = orbit.vectors[:, orbit.starts[spaces]]
        labels = orbitals.labels[:, orbit.rows]
        images = np.stack([element[labels] @ seeds for element in elements], axis=2)
        images /= np.linalg.norm(images, axis=0)
        flat = images.reshape(len(images), -1)
        coordinates = [
            (other.vectors.T @ flat[other.rows]).reshape(len(other.rows), -1, samples)
            for other in orbits
        ]
        for seed, space in enumerate(spaces):
            if not orbit.is_used[space]:
                components.append(_component(orbits, [part[:, seed] for part in coordinates]))
    return components


def _eigenspaces(orbitals: Orbitals, values: Floats, rows: Integers) -> _Eigenspaces:
    """Decompose the symmetric part of the invariant matrix with these values, on one orbit."""
    matrix = values[orbitals.labels[np.ix_(rows, rows)]]
    eigenvalues, vectors = eigh(matrix + matrix.T, overwrite_a=True, driver="evd")
    is_gap = np.diff(eigenvalues) > SYMMETRY.eigenvalue_gap * np.abs(eigenvalues).max()
    starts = np.flatnonzero(np.concatenate([[True], is_gap, [True]]))
    return _Eigenspaces(rows, vectors, starts, np.zeros(len(starts) - 1, dtype=np.bool_))


def _component(orbits: list[_Eigenspaces], coordinates: list[Floats]) -> SimpleComponent:
    """The component that holds the sample vectors, given by their coordinates on each orbit."""
    basis = []
    dimension = order = 0
    for orbit, samples in zip(orbits, coordinates, strict=True):
        squared_lengths = np.add.reduceat((samples**2).sum(axis=1), orbit.starts[:-1])
        is_met = (squared_lengths > SYMMETRY.negligible_length**2) & ~orbit.is_used
        columns = []
        for space in np.flatnonzero(is_met):
            span = slice(orbit.starts[space], orbit.starts[space + 1])
            directions, lengths, _ = np.linalg.svd(samples[span], full_matrices=False)
            independent = directions[:, lengths > SYMMETRY.negligible_length]
            columns.append(orbit.vectors[:, span] @ independent)
            dimension += span.stop - span.start
            order += independent.shape[1]
        orbit.is_used[is_met] = True
        if columns:
            basis.append(OrbitVectors(orbit.rows, np.hstack(columns)))
    return SimpleComponent(basis, dimension / max(order, 1))
