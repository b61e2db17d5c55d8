"""A run that is stopped, saved and taken up again ends where an unbroken one does."""

import networkx as nx
import numpy as np
import pytest

from lsengine.budget import Budget
from lsengine.cuts.lifting import lift
from lsengine.methods.first_bounds import greedy_step
from lsengine.methods.solve import solve
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings
from lsengine.tuning.methods import SHARING
from lstui import InputError
from lstui.inputs.constructions import gnp
from lstui.records.checkpoints import read_checkpoint, write_checkpoint
from truth import alpha
from unreduced import without_search

GRAPH = gnp(40, 0.2, 5)


@pytest.fixture(autouse=True)
def every_report(monkeypatch):
    """These tests stop a run by the iterations that it reports, whatever the clock says."""
    monkeypatch.setattr(SHARING, "seconds_between_steps", 0)
    monkeypatch.setattr(SHARING, "reporting_share", np.inf)


def go_on(name, path, iterations, graph=GRAPH, **options):
    """Work for about that many iterations, from the checkpoint at `path` if there is one."""
    relaxation, seen = RELAXATIONS[name], [0]
    state = solve(
        graph,
        relaxation,
        Settings(**{"reduce": "none"} | options),
        budget=Budget(stop_requested=lambda: seen[-1] >= iterations),
        checkpoint=read_checkpoint(path, graph.n, "id") if path.exists() else None,
        observe=lambda state: seen.append(state.effort.iterations),
    )
    write_checkpoint(path, state, "id")
    return state


@pytest.mark.parametrize(
    "name", ["theta", "edge", "cover", "nodal-alpha", "nodal-pair", "lp-cover"]
)
def test_many_short_attempts_reach_the_same_bound(name, tmp_path):
    whole = go_on(name, tmp_path / "whole.npz", np.inf)
    states = [go_on(name, tmp_path / "parts.npz", 0)]
    while states[-1].stop_reason == "stopped":
        assert len(states) <= 3 + whole.effort.iterations / 20
        states.append(go_on(name, tmp_path / "parts.npz", 60))
    bounds = [state.bound for state in states]
    assert (np.diff(bounds) < 1e-9).all()
    assert bounds[-1] == pytest.approx(whole.bound, rel=3e-4)
    assert bounds[-1] >= max(state.incumbent.value for state in states)


@without_search()
def test_cuts_that_were_searched_for_come_back_as_they_were(tmp_path):
    graph, path = gnp(90, 0.15, 1), tmp_path / "checkpoint.npz"
    first = go_on("best", path, 120, graph)
    assert {"near1", "rank1"} <= set(first.cuts)
    (stored,) = (part.position for part in read_checkpoint(path, graph.n, "id").parts.values())
    (kept,) = (part.position for part in first.parts.values())
    cuts = lift(MomentMatrix.of(graph), stored.iterate.cuts.rows, stored.iterate.cuts.keys)
    assert (cuts.matrix != kept.iterate.cuts.matrix).nnz == 0
    second = go_on("best", path, 60, graph)
    assert second.incumbent.value <= second.bound < first.bound


def test_the_published_loop_goes_on_with_the_same_rounds(tmp_path):
    options = {"graph": gnp(70, 0.15, 7), "schedule": "paper", "delta": 0.01, "cuts_per_round": 30}
    whole = go_on("cover", tmp_path / "whole.npz", np.inf, **options)
    first = go_on("cover", tmp_path / "parts.npz", whole.rounds[2].iteration + 10, **options)
    second = go_on("cover", tmp_path / "parts.npz", np.inf, **options)
    assert len(first.rounds) == 3
    assert len(first.rounds) + len(second.rounds) == len(whole.rounds)
    assert second.bound == pytest.approx(whole.bound, abs=0.01)


def test_a_forged_dual_proves_nothing(tmp_path):
    graph, path = gnp(14, 0.4, 0), tmp_path / "checkpoint.npz"
    assert go_on("theta", path, 10, graph).bound < greedy_step(graph).bound
    arrays = dict(np.load(path))
    arrays["dual"][0] = 0.5
    np.savez(path, **arrays)
    assert go_on("theta", path, 0, graph).bound >= alpha(graph)


def test_a_damaged_or_misplaced_checkpoint_is_refused(tmp_path):
    path = tmp_path / "checkpoint.npz"
    go_on("cover", path, 100)
    content = path.read_bytes()
    with pytest.raises(InputError, match="damaged"):
        read_checkpoint(path, GRAPH.n, "another id")
    flipped = bytearray(content)
    flipped[content.index(b"dual.npy") + 1000] ^= 1
    for damaged in (flipped, content[: len(content) // 2], b""):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            read_checkpoint(path, GRAPH.n, "id")


def of_networkx(*pieces):
    source = nx.disjoint_union_all(pieces)
    return Graph.from_edges(len(source), source.edges)


PIECES = [nx.gnp_random_graph(n, 0.3, seed=n) for n in (20, 30, 30, 40)]
STRUCTURED = {
    "parts": of_networkx(*PIECES, nx.path_graph(4)),
    "symmetry": of_networkx(nx.cartesian_product(nx.cycle_graph(5), PIECES[0])),
}


@pytest.mark.parametrize("name", ["theta-plus", "nodal-alpha"])
@pytest.mark.parametrize("kind", STRUCTURED)
def test_runs_with_parts_or_symmetry_resume(kind, name, tmp_path):
    options = {"graph": STRUCTURED[kind], "reduce": "auto"}
    whole = go_on(name, tmp_path / "whole.npz", np.inf, **options)
    states = [go_on(name, tmp_path / "parts.npz", 0, **options)]
    while states[-1].stop_reason == "stopped":
        assert len(states) <= 6 + whole.effort.iterations / 20
        states.append(go_on(name, tmp_path / "parts.npz", 60, **options))
    bounds = [state.bound for state in states]
    assert len(states) > 2
    assert (np.diff(bounds) < 1e-9).all()
    assert bounds[-1] == pytest.approx(whole.bound, rel=3e-4)


def test_an_exact_search_resumes(tmp_path):
    options = {"graph": gnp(130, 0.15, 1), "reduce": "auto"}
    whole = go_on("exact", tmp_path / "whole.npz", np.inf, **options)
    first = go_on("exact", tmp_path / "parts.npz", 0.7 * whole.effort.iterations, **options)
    second = go_on("exact", tmp_path / "parts.npz", np.inf, **options)
    assert (first.stop_reason, second.stop_reason) == ("stopped", "converged")
    assert second.bound == whole.bound == whole.incumbent.value
    assert second.effort.iterations < 0.7 * whole.effort.iterations
