"""Tuning constants for the heuristic and exact searches in graphs."""


class AnnealingTuning:
    """For `combinatorics/heuristic/annealing.py`."""

    # With this many sweeps, annealing takes about as long as the LP of a sparse graph.
    sweeps: int = 300
    # At this temperature, one vertex replaces two of the same weight in about one of 250 tries.
    first_temperature: float = 0.18


class IncumbentTuning:
    """For the search for a good feasible point."""

    # Symmetry makes an iteration cheaper, but not the search. On a graph of more vertices than
    # this, the iterations of a reduced model count for less in proportion.
    order_like_reduced_iteration: int = 300
    # Steps of local search for each iteration of the solver, over n. They take 4 % of its time.
    steps_per_iteration: float = 1.5
    # Local search seldom gains after this many steps for each vertex, unless it starts anew.
    steps_per_start: int = 100


class GreedyTuning:
    """For the greedy searches: rounding, cliques, and the sets of rank inequalities."""

    # So that tries differ, scores are multiplied by random factors from 1 to 1 + noise. Those of
    # `cover-cut`, which wants many different cliques, go from noise to 1 + noise.
    noise: float = 0.3
    # Roundings start from this many vertices or variables. Each costs up to n² operations.
    starts: int = 64
    # A program's rows may need rounding up, down or in between. So this many thresholds are evenly
    # spaced, and as many are random for each variable.
    thresholds: int = 7
    # Looking ahead takes time quadratic in a clique's number of candidates, so it waits for
    # this few. Only some of a candidate's neighbours can join too, so they count by this share.
    look_ahead_candidates: int = 64
    look_ahead_share: float = 0.3


class TabuTuning:
    """For `combinatorics/heuristic/local_search.py` and `near_cliques.py`."""

    # A vertex that leaves is tabu for this many steps, and for a random number more, up to as many
    # again. With a fixed tenure, a walk could cycle.
    tenure: int = 7
    # A short walk has this many steps for each vertex of the start: one to build a set of that
    # size, and the others to improve it.
    short_walk_factor: int = 2
    # All penalties fall by 1 after about this many walks, so that no vertex is avoided for good.
    walks_per_penalty_decay: int = 15
    # A walk for a near-clique has this many steps more than its set has vertices.
    steps_per_walk: int = 40


class ExactTuning:
    """For `combinatorics/exact/branch_and_bound.py`. A unit of work takes about a nanosecond."""

    # The searches take turns. The first is this short, so that a small graph is soon done.
    least_turn: int = 200_000
    # The share of the work for each of the other searches, beside 1 for the complete search. Twice
    # as much would lower the descent's bound by less than one vertex.
    side_share: float = 0.08
    # The Russian doll search either wins by far or is of no use. Its bound soon shows which.
    doll_share_if_ahead: float = 3.0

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


ANNEALING = AnnealingTuning()
INCUMBENT = IncumbentTuning()
GREEDY = GreedyTuning()
TABU = TabuTuning()
EXACT = ExactTuning()
