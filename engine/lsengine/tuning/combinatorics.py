"""Tuning constants for the heuristic and exact searches in graphs."""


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


class ExactTuning:
    """For `combinatorics/exact/branch_and_bound.py`. A unit of work takes about a nanosecond."""

    # The searches take turns. A turn grows with the work so far, so that a small graph is soon
    # done, up to a length that still lets a stop be answered at once.
    least_turn: int = 200_000
    longest_turn: int = 10_000_000
    turn_share: float = 0.25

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


ANNEALING = AnnealingTuning()
INCUMBENT = IncumbentTuning()
ROUNDING = RoundingTuning()
LOCAL_SEARCH = LocalSearchTuning()
BRANCH_AND_BOUND = BranchAndBoundTuning()
GREEDY_CLIQUES = GreedyCliqueTuning()
NEAR_CLIQUES = NearCliqueTuning()
LOW_RANKS = LowRankTuning()
ODD_HOLES = OddHoleTuning()
EXACT = ExactTuning()
