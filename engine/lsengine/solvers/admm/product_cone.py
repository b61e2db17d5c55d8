"""Projection on a product of semidefinite cones, one block at a time or many at once.

Matrices are packed, with their off-diagonals times √2.
"""

from collections import defaultdict

import numpy as np

from lsengine.arrays import Floats
from lsengine.model.layout import ROOT_TWO, PackedLayout
from lsengine.solvers.admm.cone import SemidefiniteCone
from lsengine.threads import map_in_batches
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import ADMM


class ProductCone:
    """The block-diagonal semidefinite matrices of a layout.

    Attributes:
        single: Whether the eigendecompositions of large blocks are done in float32.
        suits_threads: Whether the blocks are large and even enough to be shared between threads.
    """

    def __init__(self, layout: PackedLayout, *, single: bool) -> None:
        self.single = single
        self._cones: list[tuple[slice, SemidefiniteCone]] = []
        small_blocks = defaultdict(list)
        for order, span in zip(layout.orders, layout.spans, strict=True):
            if order < ADMM.least_order_for_derivative and len(layout.orders) > 1:
                small_blocks[order].append(span.start)
            else:
                self._cones.append((span, SemidefiniteCone(order, single=single)))
        self._stacks = [_SmallCones(order, starts) for order, starts in small_blocks.items()]

        work = [order**3 for order in layout.orders]
        is_large = sum(work) >= SHARED.least_steps_for_threads
        self.suits_threads = is_large and 2 * max(work) <= sum(work)

    def project(self, packed: Floats, result: Floats, threads: int = 1) -> None:
        """Write the nearest semidefinite blocks into `result`."""
        self.forget_derivatives()
        self.estimate_projection(packed, result, threads)

    def estimate_projection(self, packed: Floats, result: Floats, threads: int = 1) -> None:
        """Do about the same as `project`, at a fraction of the cost."""
        if len(self._cones) == 1 and not self._stacks:
            ((_, cone),) = self._cones
            cone.estimate_projection(packed, result)
            return

        def project_block(block: tuple[slice, SemidefiniteCone]) -> None:
            span, cone = block
            cone.estimate_projection(packed[span], result[span])

        map_in_batches(project_block, self._cones, threads)
        map_in_batches(lambda stack: stack.project(packed, result), self._stacks, threads)

    def forget_derivatives(self) -> None:
        """Make the next projection exact, as is needed once the scaling has changed."""
        for _, cone in self._cones:
            cone.forget_derivative()


class _SmallCones:
    """Small blocks of one order. One call decomposes them all, as a call costs more than a block.

    Args:
        starts: Where each block begins in a packed vector.
    """

    def __init__(self, order: int, starts: list[int]) -> None:
        self._order = order
        self._columns, self._rows = np.triu_indices(order)  # the lower triangle, by columns
        self._positions = np.add.outer(starts, np.arange(len(self._rows)))
        self._root_two = np.where(self._rows == self._columns, 1, ROOT_TWO)

    def project(self, packed: Floats, result: Floats) -> None:
        """Write the projections of these blocks of `packed` into `result`."""
        matrices = np.zeros((len(self._positions), self._order, self._order))
        matrices[:, self._rows, self._columns] = packed[self._positions] / self._root_two
        if not np.isfinite(matrices).all():
            result[self._positions] = np.nan
            return
        values, vectors = np.linalg.eigh(matrices)
        nearest = (vectors * np.maximum(values, 0)[:, None]) @ vectors.transpose(0, 2, 1)
        result[self._positions] = nearest[:, self._rows, self._columns] * self._root_two
