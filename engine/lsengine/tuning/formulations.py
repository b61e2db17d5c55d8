"""Tuning constants for the rows of the relaxations and their coefficients."""


class LargeGraphTuning:
    """For the rows of graphs that are too large for a dense adjacency matrix."""

    # The rows of larger graphs are built by other methods, so changing this changes some bounds.
    most_dense_vertices: int = 5000
    # A search for cliques gives up after this many look-ups of an edge, for each edge and vertex.
    # So its time is in proportion to n + m. The spare ones take a few seconds, and serve a small
    # dense core.
    lookups_per_edge: int = 1000
    spare_lookups: int = 10**8
    # The budget is checked after this many look-ups, which take about a tenth of a second.
    lookups_per_slice: int = 5 * 10**6
    # The same for the entries of a dense adjacency matrix that a cover by cliques reads.
    dense_entries_per_slice: int = 10**8
    # It also gives up when its cliques have this many members for each edge. The edges have 2.
    members_per_edge: int = 8
    spare_members: int = 10**6
    # `cover-cut` makes fewer passes and rounds than on a small graph, since neighbourhoods are
    # small. A pass ends after this many look-ups for each edge and vertex.
    clique_passes: int = 4
    most_clique_rounds: int = 12
    pass_lookups_per_edge: int = 20
    # α or θ of a larger neighbourhood can take minutes, so its degree stands in for it.
    largest_neighbourhood: int = 200
    # The threads get this many neighbourhoods at a time, as each waiting task takes memory.
    coefficients_per_batch: int = 5000


class FormulationTuning:
    """For `formulations/`."""

    # All maximal cliques are listed only up to these limits. A round of separation costs n
    # operations for every vertex of every clique.
    most_clique_operations: int = 10**9
    most_listed_cliques: int = 500_000
    # networkx takes in this many edges in about a tenth of a second.
    edges_per_slice: int = 100_000
    # Beyond this many cliques, searching for the violated ones is quicker than a list.
    most_cliques_before_search: int = 20_000

    # `cover-cut` adds a clique of this LP weight. Its LP point is rough, so 1 would admit noise.
    violated_clique: float = 1.001
    # At the end it adds cliques of this weight too, because their products are often violated.
    nearly_tight_clique: float = 0.85
    # The randomised greedy passes in each of its rounds, and a cap on the rounds, which gain less
    # and less.
    clique_passes: int = 20
    most_clique_rounds: int = 50

    # Finished nodal coefficients are saved this often, so that a crash loses little.
    save_seconds: float = 30.0
    # Progress is reported at most this often, as a report can take longer than a coefficient.
    report_seconds: float = 0.02
    # θ of a neighbourhood is rounded down, so it is needed this closely only near a whole number.
    theta_tolerance: float = 1e-6

    # A coefficient is a big M if it is this many times as large as it needs to be. Other rows are
    # lifted as they were written, since users compare the bounds of their own formulations.
    big_m_ratio: float = 100
    # A row is scaled by its smallest coefficient, but by no less than this share of its largest.
    # Beyond that, the solver's own error in the large terms would count as a violation.
    smallest_row_unit: float = 2.0**-10


class ThetaFloorTuning:
    """For `formulations/theta`. Steps and penalties are fitted to graphs of many densities."""

    # A θ that is this near a whole number, relative to its size, is left to the general solver. It
    # is above `theta_tolerance`, so that solver alone decides what counts as a whole number.
    margin: float = 2e-5
    most_rounds_in_doubt: int = 4
    # By this round the search has cost about as much as the general solver would.
    most_rounds: int = 50
    # The tests after a round cost a few steps, and an eigendecomposition ten or twenty.
    steps_per_round: int = 14
    rounds_per_refactoring: int = 2
    # The kth dual matrix enters their running mean with the weight recency / (recency + k - 1).
    recency: float = 3.0
    # A stable set is looked for if the estimate of θ is this near a whole number.
    rounding_distance: float = 0.3
    # The dual test takes this share of the shift that the estimate allows, as that is rough. Its
    # formula would allow any shift where θ is near n, so its divisor has a least value.
    shift_share: float = 0.85
    least_slope: float = 0.5
    # The primal test finds its shift by Newton's method, with steps that stay clear of rounding.
    newton_steps: int = 3
    newton_share: float = 0.99

    # A random start needs more dimensions than the optimum has, or its first rounds gain little.
    rank_factor: float = 1.3
    spare_rank: int = 4
    # With this factor, the first dual matrix has about the eigenvalues of an optimal one.
    first_multiplier: float = 1.3
    # The whole graph's solution saves about one round on each subgraph with this share of the
    # vertices. So it pays if a round on all of them is more work than its own rounds.
    least_share_for_start: float = 0.25
    whole_graph_rounds: int = 6
    whole_graph_work: float = 10.0

    # This share of the mean is added to each X_ii for the scaling, since many of them tend to 0.
    damping: float = 0.2
    # The size of κY in refactoring, relative to X. At twice this, dense graphs stop converging.
    dual_weight: float = 0.37
    # The factor of the penalties. Fewer edges need larger ones, by this power of the density.
    penalty: float = 2.5
    density_power: float = 0.7
    # The weights in the estimates of curvature: of Y, of a vertex's own penalties, of those that
    # couple it to its neighbours, and of the terms that only the first coordinate has.
    dual_curvature: float = 1.3
    penalty_curvature: float = 0.42
    coupling: float = 0.1
    x_curvature: float = 0.77
    # Curvature grows with the vectors, so a step is at most this share of a typical coordinate.
    longest_step: float = 0.4
    # The iteration is stable only if the multipliers' step is below 1 - momentum.
    multiplier_step: float = 0.38
    momentum: float = 0.55
    look_ahead: float = 0.1
    # Steps that go back and forth are cut by a factor between these, and grow again each round.
    strongest_cut: float = 0.3
    mildest_cut: float = 0.9
    step_recovery: float = 1.2


class UserRowTuning:
    """The rows of a user's own function. See `formulations/user`."""

    # A row in whole numbers up to this size is used as it is. Any other is scaled to size 1, and
    # rounded to this many binary places, so that `verify` can add its numbers exactly in 64 bits.
    largest_whole_number: int = 1024
    grid_bits: int = 40
    # Up to this many vertices, a search in Python ends before a compiled one is set up.
    most_vertices_in_python: int = 20
    # A row is too large to check past any of these limits, each of which is a few seconds.
    most_searched_vertices: int = 5000
    most_work: int = 2_000_000_000
    most_steps_in_python: int = 20_000_000
    # The compiled search can be interrupted after this much work.
    work_per_slice: int = 20_000_000
    # One call may yield rows with this many numbers, which take about a gigabyte. What a row takes
    # beside its coefficients counts as some more.
    most_numbers: int = 40_000_000
    numbers_per_row: int = 8
    # While its known rows still give some cuts, a separator gets this share of the columns a round.
    share_of_columns: float = 0.125
    # A function that has not answered yet gets this long, however short the time limit is.
    least_seconds: float = 1.0
    seconds_between_checks: float = 0.05


LARGE_GRAPHS = LargeGraphTuning()
FORMULATIONS = FormulationTuning()
THETA_FLOOR = ThetaFloorTuning()
USER_ROWS = UserRowTuning()
