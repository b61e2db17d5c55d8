"""Tuning constants for the reduction rules and the use of symmetry."""


class ReductionTuning:
    """For `presolve/reductions`."""

    # The test for an unconfined vertex could walk through the whole graph, or through a hub, for
    # each vertex. So it has this many children at most, and adds no vertex of a larger degree to S.
    most_children: int = 8
    largest_added_degree: int = 64
    # Its last child may have this many neighbours outside. Few vertices outweigh more.
    most_outside: int = 3
    # Weight transfer and folding test all pairs of neighbours, so they stop at this degree.
    largest_folded_degree: int = 16
    # Rows have some spare room, so that a hub's row is not compacted for each fold beside it.
    entries_per_spare_entry: int = 8

    # The first region around some removed vertices has this many arcs for each. While nothing is
    # found it grows by a factor, until a new pass over the graph costs little more.
    region_arcs_per_removal: int = 64
    region_growth: int = 4


class SymmetryTuning:
    """For `presolve/symmetry`."""

    # bliss takes milliseconds on most graphs, but exponential time on a few. It gets this share of
    # the time that is left, and no longer than a person will wait for a first bound.
    search_share: float = 0.1
    search_seconds: float = 10.0
    # Where a search cannot be stopped, it is made only on graphs of up to this many vertices.
    largest_uninterrupted_search: int = 500

    # On a smaller graph, an iteration costs little more than Python's overhead in any case.
    fewest_vertices: int = 64
    # With more orbits than this share of the vertices, the largest block saves too little to pay
    # for the denser map from variables to blocks.
    most_orbits_share: float = 0.6
    # That map is given up if it has more terms than this for each entry of Y.
    most_terms_per_entry: float = 16
    # Blocks are merged up to this order, where an eigendecomposition still costs less than a call.
    # A checkpoint's dual matrix is laid out by it.
    order_of_merged_blocks: int = 32

    # The blocks of the second level share one table of entries for each of this many orders.
    cached_orders: int = 64

    # Two random matrices are enough unless a component is quaternionic, which is rare.
    samples_in_each_try: tuple[int, ...] = (2, 4, 5)
    # Equal eigenvalues differ by rounding, at about 1e-15 of the largest. Among a thousand distinct
    # random ones, the nearest two differ by about 1e-6. A coefficient this small is noise too.
    eigenvalue_gap: float = 1e-11
    # So eigenvectors are good to about 1e-9. A smaller length than this is noise, and a larger
    # error shows a wrong decomposition.
    negligible_length: float = 1e-7


REDUCTIONS = ReductionTuning()
SYMMETRY = SymmetryTuning()
