"""Separation by a user's function, which finds the rows that one point violates.

The points are those of the columns of Y, as in `columns.py`. A call of a Python function is slow
beside a scan of listed rows. So every row that it has given is kept, all products of these are
scanned in each round, and the function is called only when they yield few cuts.
"""

from collections.abc import Iterator

import numpy as np

from lsengine.arrays import Floats, Integers
from lsengine.cuts.searches.protocol import Coverage, SeparatedRows, SeparationRequest, Separator
from lsengine.cuts.separation import ViolatedProducts, separate
from lsengine.formulations.user.numbers import USER
from lsengine.formulations.user.parts import FunctionOnPart
from lsengine.model.cuts import Cuts, join_keys, split_keys
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.rows import Rows
from lsengine.tuning.formulations import USER_ROWS


class UserSeparator(Separator):
    """The search of one function. `user_separator` makes the subclass that knows which."""

    function: FunctionOnPart

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self._moments = MomentMatrix.of(graph)
        self._next_column = 0

    def find(self, request: SeparationRequest) -> SeparatedRows:
        n = self._moments.n
        found = self._violated_products(request)
        coverage = Coverage.PENDING
        if found.violated < n:
            columns = self._columns(request)
            count = len(columns)
            if found.violated:
                count = max(1, int(USER_ROWS.share_of_columns * count))
            points = _points(request.products, columns[:count])
            new = self.function.separate(points, n, request.budget)
            if new.calls:
                self._next_column = columns[new.calls - 1] + 1
            if new.calls == len(columns):
                coverage = Coverage.COMPLETE
            if new.rows:
                found = self._violated_products(request)
        row, vertices, sides = split_keys(found.keys, n)
        return SeparatedRows(self.function.separated.take(row), vertices, sides, coverage)

    def _violated_products(self, request: SeparationRequest) -> ViolatedProducts:
        """Those of the rows so far, apart from the ones that are cuts already."""
        rows = self.function.separated
        return separate(
            self._moments,
            rows,
            self._moments.point(request.products),
            known=_keys_among(rows, request.cuts),
            threshold=request.threshold,
            limit=request.limit,
        )

    def _columns(self, request: SeparationRequest) -> list[int]:
        """The numbers 2j + side of the columns that can violate a row, from where it left off."""
        x = request.products.diagonal()
        scales = np.column_stack([x, 1 - x]).ravel()
        in_turn = np.roll(np.arange(len(scales)), -self._next_column)
        columns: list[int] = in_turn[scales[in_turn] > request.threshold].tolist()
        return columns


def user_separator(function: FunctionOnPart) -> type[Separator]:
    return type("UserSeparator", (UserSeparator,), {"function": function})


def _points(products: Floats, columns: list[int]) -> Iterator[Floats]:
    """For each column, the point given x_j = 1 on side 0, or given x_j = 0 on side 1."""
    x = products.diagonal()
    for column in columns:
        vertex, side = divmod(column, 2)
        if side == 0:
            point = products[vertex] / x[vertex]
        else:
            point = (x - products[vertex]) / (1 - x[vertex])
        yield np.clip(point, 0, 1)


def _keys_among(rows: Rows, cuts: Cuts) -> Integers:
    """The keys, in order, that these cuts have as products of `rows`, if they are any."""
    if cuts.rows is None or not len(rows):
        return np.zeros(0, dtype=np.int64)
    row, vertex, side = split_keys(cuts.keys, rows.n)
    is_users = cuts.rows.is_of(USER)[row]
    used, renumbered = np.unique(row[is_users], return_inverse=True)
    _, indices = rows.merged_with(cuts.rows.take(used))
    return np.sort(join_keys(indices[renumbered], vertex[is_users], side[is_users], rows.n))
