"""The engine's tuning constants, each with its reason.

Users cannot change these; what they can change is in `settings.py`. No bound depends on them for
its validity. They decide only how soon a bound is reached, and when a run gives up.

These are plain classes, since making dataclasses of them would slow down every start.
"""


class AdmmTuning:
    """For `solvers/admm`."""

    # A proof costs about as much as one exact iteration, so it is made only this often.
    iterations_per_advance: int = 10
    # The solver has stalled after this many advances without a gain. Degenerate models can creep
    # for long, and on small ones it costs little to wait.
    patience: int = 200
    patience_if_small: int = 800
    largest_small_order: int = 301
    # A negative cost of more than this many times the largest gain is a penalty. Its variable tends
    # to stay at 0, so its size says nothing of the size of the optimum.
    penalty_cost_ratio: float = 1e3

    # The first x_i is in proportion to the vertex's weight plus this share of the mean weight, and
    # to this power of its non-neighbours over its neighbours. Both are fitted to random graphs.
    start_weight_offset: float = 0.1
    start_degree_power: float = 1.0
    # With a weight below this share of the largest, such a start can be worse than none.
    start_least_weight: float = 1e-3
    # The first S has the factor 1 - x_i in row i, which must stay well above 0.
    start_largest_x: float = 0.7
    # The row sums of the first X and S are then right to a few percent.
    start_scaling_steps: int = 8

    # Below this residual, the noise of float32 eigenvectors may show. It does not yet while each
    # advance brings the residual down to the share `quick_reduction`.
    least_residual_in_float32: float = 1e-5
    quick_reduction: float = 0.6
    # The derivative of the projection stands in for it up to this distance from the last exact
    # one, relative to the matrix. Farther out, it adds more iterations than it saves time.
    derivative_radius: float = 0.2
    # Below this order, an eigendecomposition costs no more than the rest of an iteration.
    least_order_for_derivative: int = 40
    # A first block that is at most this share of the work is always projected exactly too.
    exact_first_block_share: float = 0.1

    # An over-relaxed step is this many times the plain one. The factor must be below 2, and well
    # below it for the derivative to stay stable.
    over_relaxation: float = 1.75
    # On a model with this many blocks and entries, Anderson acceleration costs more time than it
    # saves, and is left out. Advances are longer too, as proofs cost more.
    many_blocks: int = 25
    many_entries: int = 200_000
    iterations_per_long_advance: int = 20
    # With fewer entries, handing blocks to other threads takes longer than projecting them.
    fewest_entries_for_threads: int = 50_000

    # Anderson acceleration keeps two vectors of the state's length for each step it remembers.
    # It remembers fewer steps where they would take more than this many bytes.
    anderson_memory: int = 10
    least_anderson_memory: int = 3
    anderson_bytes: float = 1e8
    # It forgets its history if the residual grows by this factor.
    anderson_growth_limit: float = 4.0
    # The steps are nearly dependent, so its least-squares problem is regularised by this share.
    anderson_regularisation: float = 1e-6
    # Long vectors are taken in chunks of this length, which stay in the processor's cache.
    anderson_chunk: int = 2048

    # Sweeping over the cuts ends once a sweep moves the point by this share of the last step.
    sweep_tolerance: float = 1e-2
    # The sweeps of one projection may always take this many operations, however small the model.
    sweep_operations: float = 2e6
    # With nearly parallel cuts the sweeps may never settle.
    most_sweeps: int = 300


class HildrethTuning:
    """For `solvers/hildreth.py`."""

    # The multipliers carry over from one projection to the next, so a few sweeps are enough.
    least_sweeps: int = 2


class ScalingTuning:
    """For `solvers/admm/scaling.py`."""

    # The factor in the first guess at θ, and how it falls with the density. Both are fitted to
    # random graphs.
    theta_factor: float = 1.25
    theta_factor_slope: float = 0.55
    # A penalty of this share of ‖S‖ / ‖Y‖ took the fewest iterations on random and DIMACS graphs.
    penalty_share: float = 0.75
    # Diagonal entries below this size are rounding noise, and say nothing about the scaling.
    negligible: float = 1e-7
    # With a residual as large as this, the iterate has overshot, and would suggest a wrong scaling.
    overshot_residual: float = 0.9
    # This share of the mean is added to each diagonal entry, since many of them tend to 0.
    damping: float = 0.1
    # Early iterates can suggest any penalty, so one change is by this factor at most.
    largest_change: float = 100.0
    # After its kth change the scaling stays for k times this many iterations, so it cannot cycle.
    wait_per_change: int = 5
    # A change costs the history of the acceleration. So it is made only if the logarithm of the
    # penalty, of a corner's scale, or of a typical row's scale would move by this much.
    least_penalty_change: float = 0.4
    least_corner_change: float = 0.2
    least_row_change: float = 0.1

    # The iteration drifts if, over a window of this many iterations, the residual does not fall to
    # `good_reduction` of what it was, while Y or S moves `drift_ratio` times as far as the other.
    drift_window: int = 30
    good_reduction: float = 0.8
    drift_ratio: float = 5.0
    # If the residual changes by less than this share of itself, the iterates move along a straight
    # line, and may do so for thousands of iterations. A smaller ratio is then evidence enough.
    standstill: float = 0.02
    drift_ratio_at_standstill: float = 1.5
    # The window grows by this many iterations each time that the drift changes sides.
    window_growth: int = 100
    # On large models the moves are measured on a sample of this many entries, to save memory.
    drift_sample_size: int = 500_000
    # One window is weak evidence, so it changes the penalty's bias by this factor at most.
    largest_bias_step: float = 4.0
    largest_bias: float = 1e4
    # A bias that outlives its drift would hold the bound back, so each window takes this power.
    bias_decay: float = 0.8


class LowRankSolverTuning:
    """For `solvers/low_rank`."""

    # V starts with this share of the rank that always suffices, and with this x_i for each vertex.
    first_rank_share: float = 0.6
    first_x: float = 0.2
    # A column is spare if it is shorter than this share of a typical one. So many are kept.
    spare_length: float = 0.03
    fewest_spare_columns: int = 4
    # A spare column is kept at this share of the noise, or it could not find a negative eigenvalue.
    # The noise is the gradient's length, and counts as at least this many tolerances.
    least_length: float = 0.1
    noise_tolerances: float = 10.0

    # A round adds at most this many inequalities for each edge, as the first points violate most.
    additions_per_edge: float = 1.0
    # An inequality enters the working set once it has used up this share of its slack. It leaves
    # after so many rounds without that, since it would often come back after one.
    slack_share_to_enter: float = 0.3
    most_idle_rounds: int = 2
    # In a checkpoint, a multiplier below this share of the largest is the noise of the solver.
    least_multiplier_to_resume: float = 1e-6
    # X is scanned in strips of this many rows, so that it is never held whole.
    rows_per_scan: int = 256

    # The scaling evens out S_ii / x_i. These shares of their means are added, as many tend to 0.
    dual_damping: float = 0.1
    primal_damping: float = 0.5
    # A low penalty makes the minimisation easy, and a high one needs fewer updates. So it rises by
    # `penalty_step` a round while the primal error is `imbalance` times the dual one.
    least_penalty: float = 4.5
    largest_penalty: float = 100.0
    penalty_step: float = 1.3
    imbalance: float = 30.0
    # The multipliers are updated after this many steps, plus this share of all steps so far.
    steps_per_update: int = 16
    steps_growth: float = 0.015
    # A scan of X costs some tens of steps, so a round has several updates.
    updates_per_round: int = 3

    # The slack is lowered if its error is above this many tolerances and this share of the whole
    # error. One change is by the last factor at most, as the working set has to follow it.
    first_slack: float = 1e-3
    slack_tolerances: float = 2.0
    slack_share: float = 0.3
    least_slack_factor: float = 0.3
    # The barrier's strength is about the share by which it raises the bound. It is this multiple of
    # the dual error, between the first value and this many tolerances.
    barrier_share: float = 2.0
    first_barrier: float = 5e-4
    barrier_tolerances: float = 0.25
    # Its slope is largest where x_i is below this share of the mean.
    barrier_offset: float = 0.001

    # L-BFGS remembers this many steps. More would cost as much as the gradient, and gain little.
    memory: int = 4
    # The preconditioner is only a guess, so it counts the penalties by this share, and the first
    # step is this share of the one that it suggests.
    curvature_share: float = 0.5
    first_step: float = 0.3
    # A step is shortened if the value rises by more than float32 explains, or if the slope at its
    # end is this share of the first slope, reversed. It shrinks by a factor between the limits.
    value_noise: float = 1e-6
    largest_overshoot: float = 0.9
    shortest_retry: float = 0.1
    longest_retry: float = 0.6
    most_trial_steps: int = 10

    # Work is counted in multiplications. L-BFGS takes the time of this many for each entry of V.
    work_per_entry_of_factor: int = 60
    # An advance has this much work for each of n² and n³, which is that of a few proofs, or this
    # share of all work so far.
    advance_per_entry: float = 1000
    advance_per_cube: float = 0.5
    advance_share: float = 0.15
    # A smaller gradient is computed sooner than it is handed to other threads.
    least_work_for_threads: int = 4_000_000


class SolverChoiceTuning:
    """For `solvers/graph_solver.py`."""

    # On a smaller graph ADMM is done before the low-rank method's loops are loaded or compiled.
    fewest_vertices: int = 250
    # The low-rank method works in float32, and cannot reach a lower tolerance.
    least_tolerance: float = 2e-5
    # An iteration of ADMM takes as long as this many multiplications of the low-rank method, for
    # each of n² and n³.
    admm_work_per_entry: float = 500.0
    admm_work_per_cube: float = 1.0
    # The low-rank method is begun if this many of its steps take no longer than such an iteration,
    # which is where both were measured to be as quick on random graphs of 300 to 1,000 vertices.
    # It is given up once fewer than `steps_to_go_on` do.
    steps_to_begin: float = 25.0
    steps_to_go_on: float = 3.0
    # It is also given up after the time of this many iterations, which ADMM seldom needs.
    most_iterations: float = 1500.0


class ScsTuning:
    """For `solvers/scs.py`."""

    # SCS has stalled after this many slices without a gain. Each is a whole solve, or a long one.
    patience: int = 8
    # A proof loses some accuracy, so SCS is asked for this share of the tolerance. If that is not
    # enough, each further slice asks for `accuracy_step` times the last.
    first_accuracy: float = 0.1
    accuracy_step: float = 1 / 3
    # Each slice factorises the model again, so slices are long, and grow with the time spent.
    least_slice_seconds: float = 10.0
    slice_share: float = 0.25


class ProjectedGradientTuning:
    """For `solvers/lp/projected_gradient.py`."""

    # Most rows are slack, so steps are taken over a working set, which is renewed this often.
    working_sets: int = 10
    steps_per_working_set: int = 10
    # A working set leaves out the rows without a multiplier that are less full than this.
    nearly_tight: float = 0.9


class PdhgTuning:
    """For `solvers/lp/pdhg.py`."""

    # The residual is not monotone, so it is compared only after this many iterations.
    restart_check_period: int = 10
    # A restart is due when the residual has fallen to the first share, or to the second and rises
    # again, or when the third share of all iterations has passed without one. These are PDLP's.
    sufficient_reduction: float = 0.2
    necessary_reduction: float = 0.8
    longest_restart_share: float = 0.36
    # One restart is weak evidence for the primal weight. The ratio that it suggests is limited, and
    # is then raised to this power.
    largest_weight_ratio: float = 16.0
    weight_smoothing: float = 0.5
    # Step sizes follow the costs. This share of the mean is added to each, as some may be 0.
    least_cost_share: float = 0.01
    # Later they follow the multipliers, which halves the iterations where most rows are slack. The
    # first guess keeps this share, so that a row that becomes tight can still move.
    first_guess_share: float = 0.2


class LinearTuning:
    """For the LP bounds of graphs: `driver/graph_lp.py` and `proof/linear.py`."""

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


class AnnealingTuning:
    """For `combinatorics/heuristic/annealing.py`."""

    # With this many sweeps, annealing takes about as long as the LP of a sparse graph.
    sweeps: int = 300
    # At this temperature, one vertex replaces two of the same weight in about one of 250 tries.
    first_temperature: float = 0.18
    # With this many offsets into the random numbers, few sweeps share theirs.
    noise_offsets: int = 2048
    # The budget is checked after sweeps over this many edges and vertices.
    steps_per_call: int = 10**7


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
    # found it grows by a factor, up to a share of the graph at which a new pass costs little more.
    region_arcs_per_removal: int = 64
    region_growth: int = 4
    largest_region_share: float = 0.25
    # Reading this many entries of rows takes some hundredths of a second.
    work_between_budget_checks: int = 2_000_000


class ProofTuning:
    """For `proof/`."""

    # This many halvings find the best shift to within rounding error. They end sooner if it is
    # known to this share of its size, which is also about the share of the gap that is then lost.
    bisections: int = 48
    step_accuracy: float = 1e-3
    # Extra shifts, in units of the rounding error, tried until the Cholesky factorisation succeeds.
    margins: tuple[float, ...] = (1e1, 1e4, 1e7)
    # From this order on, a projection on a subspace is quicker than the tridiagonal form.
    least_order_for_subspace: int = 400
    # The Schur complement needs few vectors. The least eigenvalue is in a cluster, and needs more.
    vectors_from_border: int = 6
    vectors_from_random: int = 18
    # The subspace is made at a step that is this many times the last one. While that is too short,
    # it is multiplied by the next factor.
    trial_step_factor: float = 1.5
    trial_step_growth: float = 4.0
    # The subspace may overrate the least eigenvalue. These shares of the way to the trial step,
    # which is known to be enough, are tried in turn.
    subspace_margins: tuple[float, ...] = (0.02, 0.2, 1.0)
    # A gain of less than this share of the tolerance does not count as progress.
    noticeable_gain: float = 0.1
    # The Lagrangian only estimates the optimum, so the bound must be within half the tolerance of
    # it. Its error is of second order, so the residuals may be four times the tolerance.
    gap_weight: float = 2.0
    residual_weight: float = 0.25
    # At the second level, the bound must also have stood still for this share of the iterations.
    recent_share: float = 0.3
    # How far to follow a ray of an LP's dual. The first length that proves infeasibility is enough.
    ray_lengths: tuple[float, ...] = (1e3, 1e7, 1e11)


class SymmetryTuning:
    """For `presolve/symmetry`."""

    # Colour refinement tells the vertices of a random graph apart in two or three rounds. A long
    # path would take n / 2, and bliss is quicker at that.
    most_refinement_rounds: int = 8
    # bliss takes milliseconds on most graphs, but exponential time on a few. It gets this share of
    # the time that is left, and this many seconds at most, and is asked this often whether to stop.
    search_share: float = 0.1
    search_seconds: float = 10.0
    check_seconds: float = 0.05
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
    order_of_merged_blocks: int = 32

    # The blocks of the second level share one table of entries for each of this many orders.
    cached_orders: int = 64

    # Orbitals are compared in chunks of this many entries, which stay in the processor's cache.
    entries_per_chunk: int = 2**16
    # Two random matrices are enough unless a component is quaternionic, which is rare.
    samples_in_each_try: tuple[int, ...] = (2, 4, 5)
    # Equal eigenvalues differ by rounding, at about 1e-15 of the largest. Among a thousand distinct
    # random ones, the nearest two differ by about 1e-6.
    eigenvalue_gap: float = 1e-11
    # So eigenvectors are good to about 1e-9, and a length or a coefficient below these is noise.
    negligible_length: float = 1e-7
    negligible_term: float = 1e-12
    # A wrong decomposition has errors of order 1.
    largest_transform_error: float = 1e-7


class SecondLevelTuning:
    """For `second_level/` and `driver/blocks.py`. A size is a number of entries of the blocks."""

    # At this error, θ⁺ is good enough to scale the blocks and to start them from.
    first_blocks_at_error: float = 1e-2
    # The start takes this share from θ⁺'s dual. The rest keeps the multipliers of cuts above 0.
    share_of_theta_dual: float = 0.95
    # The blocks' rows are scaled by this factor. Between 0.8 and 1.5 it makes little difference.
    block_scale: float = 1.3
    # A low share of the penalty gives a good bound early, and the full one is needed to converge.
    penalty_share: float = 0.45
    share_doubles_after: int = 300
    # How far the iterates moved is weak evidence, so the penalty changes by this factor at most.
    largest_penalty_change: float = 2.0
    # This share of the mean is added to each x_a and w_a for the scaling, as many x_a tend to 0.
    damping: float = 0.1
    # A new scaling costs a few iterations. After iteration k, the next is due at wait_growth k,
    # plus `least_wait`.
    wait_growth: float = 2.0
    least_wait: int = 20
    # Each advance is long, so the solver has stalled after fewer of them than at the first level.
    patience: int = 100
    # S_j is factorised to this share of the residual, or of `rough_residual` if that is less.
    factor_accuracy: float = 1e-2
    rough_residual: float = 1e-4

    # A first stage of this size lowers the bound within seconds. Each later one is `growth` times
    # as large, or the whole model if that is at most `last_growth` times as large again. A stage
    # that is not `least_growth` times as large would not make up for its start.
    first_size: float = 1e6
    growth: float = 4.0
    last_growth: float = 2.5
    least_growth: float = 1.5
    # A stage ends when the bound is expected to fall by only this share of its gain in the stage,
    # or else after this many iterations.
    gain_to_forgo: float = 0.7
    most_iterations_per_stage: int = 200
    # A stage is begun only if there is time for this many. Until a stage has been timed, one
    # iteration on one thread is taken to need this many seconds for each entry.
    iterations_to_gain: int = 250
    seconds_per_entry: float = 6e-8
    # A smaller share of all blocks gains less than the cuts of `best` do. It adds that share once
    # its cuts have had `head_start` times the work that the blocks need.
    least_share_beside_cuts: float = 0.2
    head_start: float = 0.15
    # A row is chosen before a block whose weight, relative to the mean, is this many times its own.
    row_preference: float = 4.0
    # An entry of a split block has several terms, and costs about this many plain ones. The tables
    # of its orbitals remain, and take this share of a whole block's memory.
    cost_of_split_entry: float = 4.0
    least_share_after_split: float = 0.08


class ScheduleTuning:
    """For `driver/`."""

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


class PartsTuning:
    """For the work on the parts of a graph, in `driver/`."""

    # On smaller parts the time goes into Python, which runs on one thread at a time.
    fewest_vertices_for_threads: int = 100
    # The nodal coefficients of a smaller part are computed sooner than a file is written.
    fewest_vertices_to_cache: int = 64
    # Presolve of a smaller graph is over before anyone could see it.
    fewest_vertices_to_announce_presolve: int = 1000
    # Taking up a part again costs time, so its share of a time limit is at least this many seconds.
    shortest_share: float = 1.0
    # Adding up thousands of parts is slow. It may take this share of the time, and is not done
    # more often than a viewer could follow.
    reporting_share: float = 0.03
    shortest_report_pause: float = 0.02
    # `best` first tries branch and bound, for at most this share of its time, and for this many
    # nodes divided by the 64-bit words of a vertex set, which takes a few seconds.
    brief_search_share: float = 0.25
    brief_search_work: float = 8e6
    # A lifted run on a sparse part of this size first solves the LP over its cliques, if a greedy
    # cover by cliques is within this factor of a greedy stable set. On a smaller part, the LP takes
    # as long as the semidefinite program. The LP gets this share of a time limit.
    fewest_vertices_for_cliques: int = 500
    largest_greedy_ratio: float = 2.0
    clique_share: float = 0.25


class FormulationTuning:
    """For `formulations/`."""

    # All maximal cliques are listed only up to these limits. A round of separation costs n
    # operations for every vertex of every clique.
    most_clique_operations: int = 10**9
    most_listed_cliques: int = 500_000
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


class IncumbentTuning:
    """For the search for a good feasible point."""

    # The search runs whenever the solver's work has grown by this factor. So it is frequent early,
    # while the point changes most.
    work_growth: float = 1.5
    # Rounding costs about as much as an iteration, so it waits for this many.
    least_work: float = 10
    # Symmetry makes an iteration cheaper, but not the search. On a graph of more vertices than
    # this, the iterations of a reduced model count for less in proportion.
    order_like_reduced_iteration: int = 300
    # Steps of local search for each iteration of the solver, over n. They take 4 % of its time.
    steps_per_iteration: float = 1.5
    # Steps before local search starts anew from the rounded point, over n.
    steps_per_start: int = 100


class RoundingTuning:
    """For `combinatorics/heuristic/rounding.py`."""

    # Roundings start from this many vertices or variables. Each costs up to n² operations.
    starts: int = 64
    # Random factors from 1 to 1 + noise vary the roundings of one point. Any likely vertex is a
    # good start, but the later choices should follow X closely.
    start_noise: float = 1.0
    score_noise: float = 0.1
    # A program's rows may need rounding to the nearest, up or down. If none of these is feasible,
    # one of the roundings with a random threshold for each variable may be.
    thresholds: tuple[float, ...] = (0.5, 0.1, 0.9)
    random_thresholds: int = 8


class LocalSearchTuning:
    """For `combinatorics/heuristic/local_search.py`."""

    # A vertex that leaves is tabu for this many steps, plus a random number below the spread. With
    # a fixed tenure, a walk could cycle.
    least_tenure: int = 7
    tenure_spread: int = 10
    # About one move in this many is random, to leave regions that the tenure does not lead out of.
    steps_per_random_move: int = 200
    # A short walk has this many steps for each vertex of the start: one to build a set of that
    # size, and the others to improve it.
    short_walk_factor: int = 2
    # All penalties fall by 1 after about this many walks, so that no vertex is avoided for good.
    walks_per_penalty_decay: int = 15


class BranchAndBoundTuning:
    """For `combinatorics/exact/stable_set.py` and `subgraphs.py`."""

    # Compiled code cannot be interrupted, so a search returns to Python after this many nodes.
    nodes_per_slice: int = 20_000
    nodes_per_slice_of_subgraphs: int = 100_000
    # A node with more branches than this repays the copy of its subgraph for the small search.
    most_branches_without_copy: int = 8
    # A subgraph's lower bound is compared with its target after each step. A step has this many
    # nodes plus a share of those so far, so that there are few steps, and the last wastes little.
    least_step: int = 32
    step_share: float = 0.5
    # Setting up a subgraph counts as work too, at this many entries of the adjacency matrix a node.
    operations_per_node: int = 100
    # Reading the clock costs more than networkx's test for an edge, so it is done only this often.
    networkx_edge_tests_per_check: int = 4096


class GreedyCliqueTuning:
    """For `combinatorics/heuristic/greedy_cliques.py`."""

    # Weights are multiplied by random factors from 1 to 1 + noise, so that passes differ.
    noise: float = 3.0
    # This is added to all weights, so that cliques grow on through vertices of weight 0.
    weight_offset: float = 1e-6
    # Looking ahead takes time quadratic in the number of candidates, so it waits for this few.
    look_ahead_candidates: int = 64
    # Only some of a candidate's neighbours can join the clique too, so they count by this share.
    look_ahead_share: float = 0.3


class NearCliqueTuning:
    """For `combinatorics/heuristic/near_cliques.py`."""

    # A walk has this many steps more than its set has vertices. It yields one set, so it is short.
    steps_per_walk: int = 40
    # A walk starts at the best of up to this many random vertices, which favours large weights.
    most_start_draws: int = 8
    # Each member costs a random percentage of the right-hand side, up to this. That keeps the sets
    # of some walks small, and so their cuts sparse.
    most_penalty_percent: int = 3
    # So that a move is not undone at once, a vertex that enters stays for this many steps. One that
    # leaves is tabu for the least tenure plus a random number below the spread.
    least_stay: int = 3
    least_tenure: int = 5
    tenure_spread: int = 5


class LowRankTuning:
    """For `combinatorics/heuristic/low_rank_sets.py`."""

    # The test of each new vertex takes time exponential in the rank.
    largest_rank: int = 5
    # After this many rejections in a row, a set is unlikely to grow further.
    most_rejections: int = 12
    # A set starts at the best of this many random vertices, which favours large weights.
    start_draws: int = 9
    # So that tries differ, each weight is multiplied by this integer plus a random one below the
    # spread.
    least_factor: int = 64
    factor_spread: int = 24
    # A vertex without neighbours in the set scores this share of its priority, so it can be chosen.
    base_score_share: float = 1 / 16


class OddHoleTuning:
    """For `combinatorics/heuristic/odd_holes.py`."""

    # Vertices this close to 0 or 1 are left out, as a cycle through one is hardly violated.
    least_fraction: float = 0.01
    # The root is the nearest to 1/2 of this many random vertices. Holes are most violated there.
    root_draws: int = 4
    # This is added to the length of each edge, so that cycles with few edges win ties.
    extra_edge_length: float = 1e-3


class ColumnSearchTuning:
    """For `cuts/searches/columns.py`, and the searches that use it."""

    # The work for each vertex at effort 1. `SeparationRequest.effort` says what that should cost.
    near_clique_walks: int = 32
    low_rank_tries: int = 16
    odd_hole_tries: int = 8
    clique_nodes: float = 500
    # The effort rises for as long as an exact search is pending. These searches do not follow it
    # beyond this.
    most_effort: float = 64
    # A subproblem yields this many sets more than the round's limit over n, so that there is a
    # choice. There is a cap, because each new set is compared with all that are kept.
    least_sets: int = 2
    most_sets: int = 32
    # Side 1 always gets some of the tries, or it could never show that it has cuts. It never gets
    # more than side 0, whose cuts are sparser.
    least_share_of_side_one: float = 1 / 16
    most_share_of_side_one: float = 0.5


class LargeRankTuning:
    """For `cuts/searches/large_ranks.py`."""

    # The mean number of nodes for one set at effort 1, over n.
    nodes_per_vertex: int = 6
    # Sets vary in difficulty, so one may take this many times the mean before it is given up.
    node_limit_factor: int = 8
    # Weights are multiplied by random factors from 1 to 1 + noise, so that rounds try other sets.
    noise: float = 0.3
    # A vertex without neighbours in the set scores this share of its priority, so it can be chosen.
    base_score_share: float = 1 / 16

    # Sets start at a size that is easy at any density. The low ranks cover sets below the least.
    first_size: int = 48
    least_size: int = 8
    # The size is revised after each batch. A batch is split into a fixed number of tasks, so that
    # the result does not depend on the threads.
    tasks_per_batch: int = 4
    sets_per_task: int = 8
    # Nodes grow steeply with the size. So the size is multiplied by only this power of the ratio of
    # allowed to spent nodes, and within these limits.
    size_exponent: float = 0.1
    least_size_factor: float = 0.8
    most_size_factor: float = 1.1
    # The greedy orders are computed once a round, at a cost in proportion to their length. They
    # leave room for the size to grow by this factor and this many more vertices.
    growth_per_round: float = 1.5
    extra_vertices_per_round: int = 16


class NodalPairTuning:
    """For `cuts/searches/nodal_pair.py` and `pair_coefficients.py`."""

    # A round at effort 1 may spend this many nodes for each of the n² pairs. Rounds on small graphs
    # are cheap anyway, so n counts as at least `least_order`.
    nodes_per_pair: int = 4
    least_order: int = 100
    # One coefficient gets at most this share of a round's nodes, so that it cannot hold up all.
    node_share_per_coefficient: float = 1 / 16
    # A search that failed would start anew, so it waits for a node limit this many times as large.
    retry_factor: int = 4

    # A round at effort 1 looks into this many products. To bound the memory, that number follows
    # the effort only so far, and the pairs are scanned in chunks.
    candidates: int = 100_000
    most_effort_for_candidates: float = 16
    pairs_per_chunk: int = 250_000

    # The cost of a coefficient is not known at first. So the first batch is small, and a later one
    # has at most `batch_growth` times as many entries as all before it. The cap bounds the memory.
    least_batch: int = 4
    batch_growth: int = 3
    largest_batch: int = 16_384
    # A batch is split into enough tasks for several threads, but each task has a cost to set up.
    entries_per_task: int = 32
    least_tasks: int = 4
    most_tasks: int = 16

    # These keep the estimate of α finite for an empty set, and when all known sets have one size.
    size_offset: float = 0.5
    slope_regularisation: float = 1e-3


class PortfolioTuning:
    """For `cuts/searches/portfolio.py`."""

    # A search that makes less than this share of a round's contributions is not worth its time, and
    # is paused. Its pauses grow, but only so far, since it may be of use at a later point.
    least_contribution: float = 0.05
    pause_growth: int = 2
    longest_pause: int = 15
    # A search with more than this share gets more effort, if the round had room for more cuts.
    leading_contribution: float = 0.5
    # Effort changes by this factor, so that all rounds at lower efforts cost no more than the last.
    effort_step: float = 2.0
    # Heuristics may never run out of cuts. So their effort stops rising here, and they are given up
    # when `patience` rounds at this effort have gained next to nothing.
    full_effort: float = 8.0
    patience: int = 10
    # A round at effort 1 counts as this many of the solver's iterations, so that the search for an
    # incumbent keeps its share of the time.
    iterations_per_effort: int = 60


class ThreadTuning:
    """For `threads.py`."""

    # Tasks differ in length, so each thread takes several batches, and they finish together.
    batches_per_thread: int = 6

    # Below this many vertices, a second BLAS thread makes the eigendecomposition slower.
    least_order_for_blas_threads: int = 500


class ExactTuning:
    """For `combinatorics/exact/branch_and_bound.py`. A unit of work takes about a nanosecond."""

    # The searches take turns. A turn grows with the work so far, so that a small graph is soon
    # done, up to a length that still lets a stop be answered at once.
    least_turn: int = 200_000
    longest_turn: int = 10_000_000
    turn_share: float = 0.25
    # Progress is reported this often.
    report_seconds: float = 0.1

    # The shares of the work, beside 1 for the complete search. A share twice as large would lower
    # the descent's bound by less than one vertex, and local search seldom gains late.
    descent_share: float = 0.1
    local_search_share: float = 0.04
    # The Russian doll search either wins by far or is of no use. Its bound soon shows which.
    doll_share_if_ahead: float = 3.0
    doll_share_if_behind: float = 0.05
    # Until its first bound it has the share of the complete search. So has local search, until it
    # has taken this many steps for each vertex.
    first_steps_per_vertex: int = 100
    # The work of one step of local search, and what each vertex adds to that.
    work_per_step: int = 60
    work_per_step_and_vertex: float = 0.5

    # Each search of the descent aims to close this share of the gap. Its cost rises exponentially,
    # so a longer step would often never end.
    descent_step: float = 1 / 16

    # The Russian doll search skips a vertex that takes this many nodes. Each further pass
    # allows `doll_growth` times as many, so that all earlier passes cost less than the last.
    first_doll_nodes: int = 500
    doll_growth: int = 4
    # Short blocks give a first bound soon, and long ones a better bound. This grows likewise.
    first_skips_per_block: int = 4
    # The work that the interpreter adds for each vertex of a pass.
    work_per_doll_vertex: int = 25_000
    # Its order takes an operation for each edge and word. With more than this, that would delay a
    # stop, and a graph so large and dense has no clusters that could be solved.
    most_order_operations: int = 20_000_000

    # Starting the threads takes about a tenth of this work.
    work_before_threads: int = 2_000_000
    # Subtrees differ widely in size, so each thread gets several.
    nodes_per_thread: int = 3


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


ADMM = AdmmTuning()
HILDRETH = HildrethTuning()
SCALING = ScalingTuning()
LOW_RANK_SOLVER = LowRankSolverTuning()
SOLVER_CHOICE = SolverChoiceTuning()
SCS = ScsTuning()
PROJECTED_GRADIENT = ProjectedGradientTuning()
PDHG = PdhgTuning()
LINEAR = LinearTuning()
LARGE_GRAPHS = LargeGraphTuning()
ANNEALING = AnnealingTuning()
REDUCTIONS = ReductionTuning()
PROOF = ProofTuning()
SYMMETRY = SymmetryTuning()
PARTS = PartsTuning()
SECOND_LEVEL = SecondLevelTuning()
SCHEDULE = ScheduleTuning()
FORMULATIONS = FormulationTuning()
THETA_FLOOR = ThetaFloorTuning()
INCUMBENT = IncumbentTuning()
ROUNDING = RoundingTuning()
LOCAL_SEARCH = LocalSearchTuning()
BRANCH_AND_BOUND = BranchAndBoundTuning()
GREEDY_CLIQUES = GreedyCliqueTuning()
NEAR_CLIQUES = NearCliqueTuning()
LOW_RANKS = LowRankTuning()
ODD_HOLES = OddHoleTuning()
COLUMN_SEARCH = ColumnSearchTuning()
LARGE_RANKS = LargeRankTuning()
NODAL_PAIRS = NodalPairTuning()
PORTFOLIO = PortfolioTuning()
THREADS = ThreadTuning()
EXACT = ExactTuning()
USER_ROWS = UserRowTuning()
