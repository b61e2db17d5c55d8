"""From the arrays of a certificate of format 1 or 2 to the tree of its proof.

These formats had no tags: the names of the arrays told what kind of proof they were. No bound
rests on this module, since the tree is checked like any other.
"""

from collections.abc import Mapping

import numpy as np

from lscheck.arrays import Array, Arrays
from lscheck.tree import Node, separated

SEARCH = ("search_order", "search_block_starts", "search_prefix_bounds")
REDUCTION = ("grid_weights", "step_kinds", "step_sizes", "step_vertices", "step_flows")
COMPONENTS = ("part_sizes", "part_copies", "part_vertices")
ROWS = ("row_starts", "row_vertices", "row_coefficients", "row_rhs", "row_centre")
CUTS = ("cut_row", "cut_vertex", "cut_side", "cut_multiplier")
MATRIX = ("dual", "generators", "root", "root_rows", "root_columns")
BLOCK_PREFIX = "block_"


def upgraded_proof(arrays: Arrays) -> Node:
    """Return the proof of a whole graph or program. Raise `Refuted` if an array is malformed."""
    if "part_sizes" not in arrays:
        return upgraded_part(arrays)
    count = len(arrays.get("part_sizes", "iu", None))
    parts = [upgraded_part(Arrays(part)) for part in separated(arrays, count)]
    components = Node(_vectors(arrays, COMPONENTS), "components", parts)
    reduction = _vectors(arrays, REDUCTION)
    return Node(reduction, "reduction", [components]) if reduction else components


def upgraded_part(arrays: Arrays) -> Node:
    """Return the proof of one part, which is a search or a sum of squares."""
    if "search_bound" in arrays:
        return Node(_vectors(arrays, SEARCH), "search")
    vectors = upgraded_rows(arrays) | _vectors(arrays, (*MATRIX, "row_multiplier"))
    if "block_centres" in arrays:
        vectors["block_multiplier"] = arrays.floats("block_multiplier", 1)
        vectors["most_vertices"] = arrays.get("block_most_vertices", "iu", 1)
        return Node(vectors, "sum of squares", upgraded_blocks(arrays))
    if "cut_multiplier" in arrays and "dual" not in arrays and "root" not in arrays:
        vectors = _with_rows_for_pairs_of_cuts(Arrays(vectors))
    return Node(vectors, "sum of squares")


def upgraded_rows(arrays: Arrays) -> dict[str, Array]:
    """Return the rows and the cuts. Each row had the name of its family, and gets a number."""
    if "row_family" not in arrays:
        return _vectors(arrays, CUTS)
    names = arrays.get("row_family", "U", None)
    starts_run = np.ones(len(names), dtype=np.bool_)
    starts_run[1:] = names[1:] != names[:-1]
    families, family_of_run = np.unique(names[starts_run], return_inverse=True)
    family_of = family_of_run[np.cumsum(starts_run) - 1]
    return _vectors(arrays, ROWS + CUTS) | {"row_families": families, "row_family": family_of}


def upgraded_blocks(arrays: Arrays) -> list[Node]:
    """Return a node for each block of the second level."""
    own = {
        name.removeprefix(BLOCK_PREFIX): vector
        for name, vector in arrays.content.items()
        if name.startswith(BLOCK_PREFIX)
    }
    centres = arrays.get("block_centres", "iu", None)
    blocks = zip(centres[:, None], separated(Arrays(own), len(centres)), strict=True)
    return [Node({**vectors, "centre": centre}, "block") for centre, vectors in blocks]


def _with_rows_for_pairs_of_cuts(arrays: Arrays) -> dict[str, Array]:
    """An LP's multiplier of a row was stored as one for its products with x_j and with 1 - x_j."""
    count = len(arrays.floats("row_rhs", None))
    multipliers = arrays.floats("cut_multiplier", None)
    rows = arrays.indices("cut_row", len(multipliers), below=count)
    vertices = arrays.get("cut_vertex", "iu", len(multipliers))
    sides = arrays.get("cut_side", "iu", len(multipliers))
    is_linear = (
        "near-clique" not in arrays.content.get("row_families", ())
        and np.array_equal(rows, np.arange(count).repeat(2))
        and np.array_equal(sides, np.tile([0, 1], count))
        and np.array_equal(vertices[::2], vertices[1::2])
        and np.array_equal(multipliers[::2], multipliers[1::2])
    )
    if not is_linear:
        return dict(arrays.content)
    others = {name: vector for name, vector in arrays.content.items() if name not in CUTS}
    return others | {"row_multiplier": multipliers[::2]}


def _vectors(arrays: Arrays, names: tuple[str, ...]) -> dict[str, Array]:
    """Return those of the named arrays that are there."""
    content: Mapping[str, Array] = arrays.content
    return {name: arrays.get(name, "biufU", None) for name in names if name in content}
