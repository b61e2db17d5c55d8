"""Tuning constants for the rows of the relaxations and their coefficients."""


class LargeGraphTuning:
    """For the rows of graphs that are too large for a dense adjacency matrix."""

    # The rows of larger graphs are built by other methods, so changing this changes some bounds. A
    # user's row with more vertices is too large to check.
    most_dense_vertices: int = 5000
    # A search for cliques gives up after this many look-ups of an edge, for each edge and vertex.
    # So its time is in proportion to n + m. The spare ones take a few seconds, and serve a small
    # dense core.
    lookups_per_edge: int = 1000
    spare_lookups: int = 10**8
    # It also gives up when its cliques have this many members for each edge, and fill the spare
    # bytes besides. The edges themselves have 2.
    members_per_edge: int = 8
    # α or θ of a larger neighbourhood can take minutes, so its degree stands in for it.
    largest_neighbourhood: int = 200


class FormulationTuning:
    """For `formulations/`."""

    # A graph that is not large has its maximal cliques listed only up to this number.
    most_listed_cliques: int = 500_000
    # Beyond this many cliques, searching for the violated ones is quicker than a list.
    most_cliques_before_search: int = 20_000

    # `cover-cut` adds a clique of this LP weight. Its LP point is rough, so 1 would admit noise.
    violated_clique: float = 1.001
    # At the end it adds cliques of this weight too, because their products are often violated.
    nearly_tight_clique: float = 0.85
    # At the mean degree d, it has up to this many times √d rounds. Each has half as many greedy
    # passes, and this many iterations of the LP solver.
    clique_rounds: float = 4.0
    iterations_per_clique_round: int = 100
    # Beyond this degree, more rounds gain little and take several times as long.
    degree_for_most_clique_rounds: float = 110.0

    # Finished nodal coefficients are saved this often, so that a crash loses little.
    save_seconds: float = 30.0
    # θ of a neighbourhood is rounded down, so it is needed this closely only near a whole number.
    theta_tolerance: float = 1e-6

    # A coefficient is a big M if it is this many times as large as it needs to be. Other rows are
    # lifted as they were written, since users compare the bounds of their own formulations.
    big_m_ratio: float = 100


class ThetaFloorTuning:
    """For `formulations/theta`."""

    # By this round the search has cost about as much as the general solver would.
    most_rounds: int = 50
    # The tests after a round cost a few steps, and an eigendecomposition ten or twenty.
    steps_per_round: int = 14
    rounds_per_refactoring: int = 2
    # The whole graph's solution is a good enough start after this many rounds.
    whole_graph_rounds: int = 6
    # The dual test takes this share of the shift that the estimate allows, as that is rough.
    shift_share: float = 0.9
    # The size of κY in refactoring, relative to X. At twice this, dense graphs stop converging.
    dual_weight: float = 0.37
    # The factor of the penalties, and their weight in the estimate of the curvature.
    penalty: float = 2.8
    penalty_curvature: float = 0.42
    # Each step keeps this share of the last.
    momentum: float = 0.55
    # Curvature grows with the vectors, so a step is at most this share of a typical coordinate.
    longest_step: float = 0.4


class UserRowTuning:
    """The rows of a user's own function. See `formulations/user`."""

    # A row whose whole numbers are too far apart is scaled to size 1, and rounded to this many
    # binary places, so that `verify` can add its numbers exactly in 64 bits.
    grid_bits: int = 40
    # A row is too large to check after this much work, which takes a few seconds.
    most_work: int = 2_000_000_000
    # One call may yield rows with this many numbers, which take about a gigabyte. What a row takes
    # beside its coefficients counts as some more.
    most_numbers: int = 40_000_000
    numbers_per_row: int = 8
    # While its known rows still give some cuts, a separator gets this share of the columns a round.
    share_of_columns: float = 0.125
    # A function that has not answered yet gets this long, however short the time limit is.
    least_seconds: float = 1.0


LARGE_GRAPHS = LargeGraphTuning()
FORMULATIONS = FormulationTuning()
THETA_FLOOR = ThetaFloorTuning()
USER_ROWS = UserRowTuning()
