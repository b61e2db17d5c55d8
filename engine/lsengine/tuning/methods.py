"""Tuning constants for the course of a run, and its use of threads."""


class LinearTuning:
    """For the LP bounds of graphs: `methods/graph_lp.py` and `proof/linear.py`."""

    # The simplex method gives the exact optimum, so it first gets this much work, which takes a
    # second or two. An iteration costs a unit for each vertex, and one for this many entries of H.
    simplex_work: float = 8e6
    entries_per_work: float = 40.0
    # On this few vertices it has no limit, as PDHG is no quicker there, however many the rows are.
    always_simplex_vertices: int = 250
    # A proof and a feasible point cost about as much as ten iterations of PDHG.
    iterations_per_proof: int = 50
    # PDHG has stalled if this many iterations do not bring the gap down to `gap_reduction` of what
    # it was. With the cap on all iterations, its work is in proportion to the size of the rows.
    patience: int = 2000
    gap_reduction: float = 0.9
    most_iterations: int = 20_000
    # The solver leaves this share of a time limit to the search for a stable set.
    incumbent_share: float = 0.1
    # The simplex method's multipliers are right to at least this many binary digits.
    coarse_multiplier_bits: int = 30
    # A lifted run on a sparse part of this size first solves the LP over its cliques, if a greedy
    # cover by cliques is within this factor of a greedy stable set. On a smaller part, the LP takes
    # as long as the semidefinite program. The LP gets this share of a time limit.
    fewest_vertices_for_cliques: int = 500
    largest_greedy_ratio: float = 2.0
    clique_share: float = 0.25


class ScheduleTuning:
    """For `methods/`."""

    # At this error the point is good enough to show which products are violated.
    first_cuts_at_error: float = 0.5
    # The rows of a problem with more variables may take long to build. They wait for the lower
    # error, so that the run has a bound near θ⁺ meanwhile.
    most_variables_for_early_cuts: int = 500
    late_first_cuts_at_error: float = 1e-2
    # Cuts are cheap to add and to drop, so a round takes many.
    cuts_per_round: int = 5000
    # The solver needs this many advances to take in a round's cuts.
    advances_per_round: int = 2
    # After a costly search, the solver goes on while the bound is more than this many rounds' gains
    # above its estimate, since its iterations then lower the bound sooner than new cuts would.
    lag_in_rounds: float = 10
    # Searches seldom end by themselves, so they leave this share of a time limit to the solver.
    closing_share: float = 0.08
    # A solver that starts anew each round could cycle if cuts were dropped without a gain. So they
    # are dropped only after a gain of this many tolerances.
    gain_for_dropping: float = 10
    # The solver is idle if its error is below the first number of tolerances, and its gain since
    # the last round is below the second. It then keeps its cuts, and gets more advances to settle.
    idle_error: float = 3
    idle_gain: float = 0.3
    advances_per_idle_round: int = 10
    # Building rows may take this share of the remaining time, so that some is left to use them.
    build_share: float = 0.75


class SharingTuning:
    """For sharing the time between the parts of a graph, and between methods."""

    # On smaller parts the time goes into Python, which runs on one thread at a time.
    fewest_vertices_for_threads: int = 100
    # The nodal coefficients of a smaller part are computed sooner than a file is written.
    fewest_vertices_to_cache: int = 64
    # Taking up a part again costs time, so its share of a time limit is at least this many seconds.
    shortest_share: float = 1.0
    # Steps come no more often than a viewer could follow. Adding up thousands of parts is slow, and
    # may take this share of the time.
    seconds_between_steps: float = 0.02
    reporting_share: float = 0.03
    # Making a part costs about a tenth of the least work on it, and so gets this share of a time
    # limit. The first ones are made in no noticeable time.
    splitting_share: float = 0.1
    always_split: int = 200
    # A method that is not on course for the lowest bound gets this share of one that is.
    share_if_behind: float = 0.15


class ClosingTuning:
    """For `methods/closing.py`."""

    # The last iteration, its proof and the feasible point take as long as this many products of two
    # matrices of the model's order. SCS looks at its clock only every 25 iterations.
    products: float = 5.0
    scs_products: float = 80.0
    # To add up and save the results takes as long as the first number of passes over a large graph.
    # To split a graph into components takes the second, and with the reductions the third.
    passes_to_save: float = 20.0
    passes_to_split: float = 20.0
    passes_after_presolve: float = 30.0
    # A run may pass its time limit by this much. Below this order, no step comes near that.
    overrun_seconds: float = 0.5
    least_order: int = 300
    # The product that is timed takes about a millisecond.
    sample_order: int = 256


class ThreadTuning:
    """For `threads.py`."""

    # Tasks differ in length, so each thread takes several batches, and they finish together.
    batches_per_thread: int = 6

    # Below this many vertices, a second BLAS thread makes the eigendecomposition slower.
    least_order_for_blas_threads: int = 500


LINEAR = LinearTuning()
SCHEDULE = ScheduleTuning()
SHARING = SharingTuning()
CLOSING = ClosingTuning()
THREADS = ThreadTuning()
