import numpy as np
import pytest

from exact_searches import check, clustered_graph, exact_alpha, example_graph
from lscheck.errors import Refuted
from lscheck.searches import claims as searches
from lsengine.model.graph import Graph


def hints(order, block_starts, prefix_bounds):
    return {
        "search_order": np.array(order),
        "search_block_starts": np.array(block_starts),
        "search_prefix_bounds": np.array(prefix_bounds, dtype=float),
    }


def one_claim(order, bound):
    return hints(order, [0], [np.inf] * (len(order) - 1) + [bound])


def just_below(value):
    return np.nextafter(float(value), 0)


@pytest.mark.parametrize("seed", range(28))
def test_alpha_is_accepted_in_any_order_and_nothing_less(seed, monkeypatch):
    monkeypatch.setattr(searches, "OPERATIONS_PER_SLICE", [1000, 5000, 10**7][seed % 3])
    monkeypatch.setattr(searches, "FEWEST_VERTICES_FOR_THREADS", 0)
    graph = example_graph(seed)
    alpha = exact_alpha(graph)
    order = np.random.default_rng(seed).permutation(graph.n)
    threads = 1 + seed % 2
    check(graph, alpha, one_claim(order, alpha), threads)
    with pytest.raises(Refuted, match="missed the stable set") as refusal:
        check(graph, alpha, one_claim(order, just_below(alpha)), threads)
    named = [int(label) for label in str(refusal.value).partition("{")[2][:-1].split(",")]
    assert not graph.adjacency[named][:, named].any()
    assert graph.weights[named].sum() == alpha


@pytest.mark.parametrize("seed", [2, 3, 9, 16, 17, 23])
def test_every_claim_of_every_block_is_tested(seed):
    graph = example_graph(seed)
    random = np.random.default_rng(seed)
    order = random.permutation(graph.n)
    starts = [0, int(random.integers(1, graph.n))]
    claims = [
        exact_alpha(graph.induced(block[: place + 1]))
        for block in np.split(order, starts[1:])
        for place in range(len(block))
    ]
    bound = claims[starts[1] - 1] + claims[-1]
    check(graph, bound, hints(order, starts, claims))
    for place, claim in enumerate(claims):
        forged = [*claims[:place], just_below(claim), *claims[place + 1 :]]
        with pytest.raises(Refuted, match="missed the stable set"):
            check(graph, bound, hints(order, starts, forged))


@pytest.mark.parametrize("seed", range(10))
def test_true_claims_never_help_a_false_one_across_words(seed):
    """On a path, every second vertex raises α."""
    random = np.random.default_rng(seed)
    n = int(random.integers(60, 200))
    path = Graph.from_edges(n, [(vertex, vertex + 1) for vertex in range(n - 1)])
    claims = np.arange(n) // 2 + 1.0
    claims[:-1][random.random(n - 1) < 0.3] = np.inf
    check(path, claims[-1], hints(range(n), [0], claims))
    claims[-1] -= 1
    with pytest.raises(Refuted, match="missed the stable set"):
        check(path, claims[-1], hints(range(n), [0], claims))


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("search_order", None),
        ("search_order", [0, 1, 1]),
        ("search_order", [0, 1]),
        ("search_order", [0, 1, 3]),
        ("search_order", [0.0, 1.0, 2.0]),
        ("search_block_starts", None),
        ("search_block_starts", np.zeros(0, dtype=int)),
        ("search_block_starts", [1]),
        ("search_block_starts", [0, 0]),
        ("search_block_starts", [0, 2, 1]),
        ("search_block_starts", [0, 3]),
        ("search_block_starts", [[0]]),
        ("search_prefix_bounds", None),
        ("search_prefix_bounds", [1, 2]),
        ("search_prefix_bounds", [1, 2, np.inf]),
        ("search_prefix_bounds", [1, 2, 1e308]),
        ("search_prefix_bounds", [1, np.nan, 3]),
        ("search_prefix_bounds", [-np.inf, 2, 3]),
        ("search_prefix_bounds", [0, 0, 0]),
        ("search_prefix_bounds", ["1", "2", "3"]),
    ],
)
def test_malformed_arrays_are_refuted(key, value):
    graph = Graph.from_edges(3, [])
    arrays = hints([0, 1, 2], [0], [1, 2, 3])
    check(graph, 3, arrays)
    del arrays[key]
    if value is not None:
        arrays[key] = np.array(value)
    with pytest.raises(Refuted):
        check(graph, 3, arrays)


def test_no_weight_is_too_small_or_too_large_to_count():
    graph = Graph.from_edges(4, [(0, 1)], [1e308, 1e308, 5e-324, -1e308])
    with pytest.raises(Refuted, match="missed the stable set"):
        check(graph, 1e308, one_claim(range(4), 1e308))
    check(graph, 1.1e308, one_claim(range(4), 1.1e308))


def test_progress_rises_and_an_error_from_it_cancels_the_check(monkeypatch):
    monkeypatch.setattr(searches, "OPERATIONS_PER_SLICE", 300)
    graph = example_graph(4)
    alpha = exact_alpha(graph)
    reports = []
    check(graph, alpha, one_claim(range(graph.n), alpha), 2, lambda *pair: reports.append(pair))
    assert len(set(reports)) > 2
    assert reports == sorted(reports)
    assert reports[-1][0] == reports[-1][1]

    def cancel(done, total):
        reports.append(done)
        if len(reports) == 20:
            raise KeyboardInterrupt

    reports.clear()
    endless = clustered_graph(30, seed=0)
    with pytest.raises(KeyboardInterrupt):
        check(endless, 60, one_claim(range(endless.n), 60), 2, cancel)
