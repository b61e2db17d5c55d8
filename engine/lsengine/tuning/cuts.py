"""Tuning constants for the searches for cuts, and the blocks of the second level."""


class ColumnSearchTuning:
    """For `cuts/searches/columns.py`, and the searches that use it."""

    # A heuristic's tries, and an exact search's nodes, for each column at effort 1.
    # `SeparationRequest.effort` says what that should cost.
    tries: int = 10
    clique_nodes: float = 500
    # Side 1 gets only this share of the tries, as its cuts are denser and seldom taken.
    share_of_side_one: float = 0.15


class LargeRankTuning:
    """For `cuts/searches/large_ranks.py`."""

    # The mean work for one set at effort 1, over n.
    work_per_vertex: int = 600
    # Sets start at a size that is easy at any density. It is revised after each batch of sets.
    first_size: int = 48
    batch_size: int = 32
    # The work grows steeply with the size. So the size is multiplied by only this power of the
    # ratio of allowed to spent work.
    size_exponent: float = 0.1


class NodalPairTuning:
    """For `cuts/searches/nodal_pair.py`."""

    # A round at effort 1 may spend this much work for each of the n² pairs.
    work_per_pair: int = 400


class PortfolioTuning:
    """For `cuts/searches/portfolio.py`."""

    # A search that makes less than this share of a round's contributions is not worth its time, and
    # is paused. Its pauses grow, but only to `patience` rounds, as it may be of use later.
    least_contribution: float = 0.05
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
    # S_j is factorised to this share of the residual.
    factor_accuracy: float = 1e-2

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
