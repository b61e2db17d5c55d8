"""Tuning constants for the course of a run, and its use of threads."""


class LinearTuning:
    """For the LP bounds of graphs: `methods/graph_lp.py` and `proof/linear.py`."""

    # On this few vertices, the simplex method is as quick as PDHG, and gives the exact optimum.
    always_simplex_vertices: int = 250
    # With so few rows times vertices, it is quicker. PDHG is slow on few long rows, as nodal ones.
    always_simplex_size: int = 10**6
    # A proof and a feasible point cost about as much as ten iterations of PDHG.
    iterations_per_proof: int = 50
    # With this cap on its iterations, the work of PDHG is in proportion to the size of the rows.
    most_iterations: int = 20_000
    # The simplex method's multipliers are right to at least this many binary digits.
    coarse_multiplier_bits: int = 30
    # A lifted run on a part of this size first solves the LP over its cliques, if a greedy cover by
    # cliques is within the first factor of a greedy stable set, or within the second if time is
    # short. On a smaller part, the LP takes as long as the semidefinite program.
    fewest_vertices_for_cliques: int = 500
    largest_greedy_ratios: tuple[float, float] = (2.0, 3.0)
    # The LP gets this share of a time limit.
    clique_share: float = 0.36


class ScheduleTuning:
    """For `methods/`."""

    # Cuts begin at this error, so that the run has a bound near θ⁺ however long its rows take.
    first_cuts_at_error: float = 1e-2
    # With up to this many variables, they begin at once, which saves a fifth of the iterations.
    most_variables_for_early_cuts: int = 500
    # Cuts are cheap to add and to drop, so a round takes many.
    cuts_per_round: int = 5000
    # The solver needs this many advances to take in a round's cuts.
    advances_per_round: int = 2
    # After a costly search, the solver goes on while the bound is more than this many rounds' gains
    # above its estimate, since its iterations then lower the bound sooner than new cuts would.
    lag_in_rounds: float = 10
    # This share of a time limit is kept for the end: for the solver after the searches for cuts,
    # and for the search for a stable set after an LP.
    closing_share: float = 0.1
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

    # On a smaller part, the time goes into Python. So it gains nothing from a thread of its own, or
    # from a file with its nodal coefficients.
    fewest_vertices_if_large: int = 100
    # Steps come no more often than a viewer could follow, and no part has a shorter turn. Adding up
    # thousands of parts is slow, and may take this share of the time.
    seconds_between_steps: float = 0.02
    reporting_share: float = 0.03
    # Making a part costs about a tenth of the least work on it, and so gets this share of a time
    # limit. The first ones are made in no noticeable time.
    splitting_share: float = 0.1
    always_split: int = 200
    # A method that is not on course for the lowest bound gets this share of one that is. So
    # it still has over a third of the time, as a search's bound may fall in sudden leaps.
    share_if_behind: float = 0.6


class PacingTuning:
    """For `methods/pacing.py`."""

    # The last iteration, its proof and the feasible point take as long as this many products of two
    # matrices of the model's order. SCS looks at its clock only every 25 iterations.
    products: float = 5.0
    scs_products: float = 80.0
    # Time is short if it allows fewer than this many such last steps, or some 400 iterations.
    steps_in_ample_time: int = 60
    # To end the reductions, to split a large graph, and to save its results, each take as long as
    # this many passes over it.
    passes: float = 20.0
    # A run may pass its time limit by this much.
    overrun_seconds: float = 0.5
    # The product that is timed takes a millisecond. No step on a smaller matrix is worth planning.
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
PACING = PacingTuning()
THREADS = ThreadTuning()
