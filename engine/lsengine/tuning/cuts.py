"""Tuning constants for the searches for cuts, and the blocks of the second level."""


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


class SecondLevelTuning:
    """For `second_level/` and the stages of blocks. A size is a number of their entries."""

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
    # iteration on one thread is taken to be as slow as this many multiplications for each entry.
    iterations_to_gain: int = 250
    multiplications_per_entry: float = 1600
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


COLUMN_SEARCH = ColumnSearchTuning()
LARGE_RANKS = LargeRankTuning()
NODAL_PAIRS = NodalPairTuning()
PORTFOLIO = PortfolioTuning()
SECOND_LEVEL = SecondLevelTuning()
