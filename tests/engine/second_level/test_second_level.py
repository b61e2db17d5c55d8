"""The second level, against the model written out and against brute force."""

import time
from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import block_models
from lsengine.budget import Budget
from lsengine.methods.solve import solve
from lsengine.model.cuts import Cuts
from lsengine.model.graph import Graph
from lsengine.model.moment_matrix import MomentMatrix
from lsengine.model.vertex_duals import Factor, SecondLevelProof, VertexDual
from lsengine.presolve.symmetry.automorphisms import automorphism_group
from lsengine.relaxations import RELAXATIONS, combined
from lsengine.second_level.blocks import VertexBlocks
from lsengine.second_level.inequality import with_quadratic
from lsengine.second_level.selection import BlockCandidates
from lsengine.settings import Settings
from lsengine.tuning.cuts import SECOND_LEVEL
from lsengine.tuning.presolve import SYMMETRY
from lsengine.tuning.shared import SHARED
from lsengine.tuning.solvers import ADMM
from truth import alpha, random_graph, stable_sets

LEVEL_2 = RELAXATIONS["level-2"]


def graph_of(source, weights=None):
    source = nx.convert_node_labels_to_integers(nx.Graph(source))
    return Graph.from_edges(len(source), source.edges, weights)


PALEY_17 = graph_of(nx.paley_graph(17))
# The matchings of K7. The second level does not close their gap.
MATCHINGS = graph_of(nx.line_graph(nx.complete_graph(7)), 9 + np.arange(21) % 3)


def written_out(graph):
    patterns = block_models.block_patterns(graph, "second level")
    numbers = {one: k for k, one in enumerate(block_models.small_stable_sets(graph))}
    return block_models.written_out_optimum(graph, patterns, numbers, Cuts.none(len(numbers)))


@pytest.mark.parametrize("graph", [PALEY_17, MATCHINGS])
def test_both_solvers_give_the_written_out_value_with_and_without_symmetry(graph, monkeypatch):
    optimum = written_out(graph)
    for solver, fewest_vertices in [("admm", 100), ("admm", 2), ("scs", 2)]:
        monkeypatch.setattr(SYMMETRY, "fewest_vertices", fewest_vertices)
        state = solve(graph, LEVEL_2, Settings(solver=solver))
        assert state.stop_reason == "converged"
        assert state.incumbent.value + 0.2 < optimum - 1e-6 <= state.bound
        assert state.bound == pytest.approx(optimum, rel=1e-4)


def test_the_steps_for_large_models_and_threads_give_the_same_value(monkeypatch):
    monkeypatch.setattr(ADMM, "many_entries", 0)
    monkeypatch.setattr(SHARED, "least_steps_for_threads", 0)
    state = solve(PALEY_17, LEVEL_2, budget=Budget(threads=2))
    assert state.bound == pytest.approx(3 * 2**0.5 - 1, rel=1e-4)


def test_rows_are_added_to_the_blocks():
    relaxation = combined([RELAXATIONS["nodal-alpha"], LEVEL_2])
    assert relaxation.name == "level-2+nodal-alpha"
    bounds = [
        solve(MATCHINGS, one).proof for one in (relaxation, RELAXATIONS["nodal-alpha"], LEVEL_2)
    ]
    assert bounds[0].second_level is not None
    assert bounds[0].bound <= min(bounds[1].bound, bounds[2].bound) * (1 + 1e-4)


def test_blocks_are_added_in_stages(monkeypatch):
    monkeypatch.setattr(SECOND_LEVEL, "first_size", 100)
    monkeypatch.setattr(SECOND_LEVEL, "last_growth", 1)
    counts = []
    state = solve(MATCHINGS, LEVEL_2, observe=lambda state: counts.append(state.blocks))
    assert counts == sorted(counts)
    assert len(set(counts)) > 2
    assert (state.stop_reason, state.blocks, state.notes) == ("converged", 21, ())


def test_a_model_past_the_memory_gives_a_part_and_says_so():
    graph = random_graph(30, 0.4, 5)
    part = solve(graph, LEVEL_2, Settings(max_part=60, tol=1e-3))
    theta_plus = solve(graph, RELAXATIONS["theta-plus"]).bound
    assert part.stop_reason == "stalled"
    assert part.incumbent.value < part.bound < theta_plus - 0.02
    (note,) = part.notes
    assert note.startswith(
        f"the bound is of a part of the second level: {part.blocks} of 30 blocks"
    )


def test_there_is_one_variable_for_each_orbit_of_stable_triples():
    source = nx.circulant_graph(12, [1, 6])
    graph = graph_of(source)
    images = list(nx.vf2pp_all_isomorphisms(source, source))
    triples = [
        one for one in combinations(range(12), 3) if not graph.adjacency[np.ix_(one, one)].any()
    ]
    orbits = {min(tuple(sorted(image[v] for v in one)) for image in images) for one in triples}
    for group, count in [(None, len(triples)), (automorphism_group(graph, Budget()), len(orbits))]:
        blocks = BlockCandidates(graph, group, Budget()).all_blocks()
        numbered = VertexBlocks.of(blocks, MomentMatrix.of(graph), group)
        assert numbered.size - numbered.first_triple == count


@pytest.mark.parametrize("seed", range(8))
def test_the_inequality_of_any_matrices_holds_at_each_small_stable_set(seed):
    graph, random = random_graph(11, 0.2, seed), np.random.default_rng(seed)
    moments = MomentMatrix.of(graph)
    candidates = BlockCandidates(graph, None, Budget())
    products = random.random((11, 11))
    blocks = candidates.heaviest(products + products.T, candidates.whole_size * random.random(), [])
    blocks = blocks or candidates.all_blocks()
    duals = []
    for block in blocks:
        # This square is 0 at some stable sets, so the charges are needed.
        factor = np.append(-2, random.integers(0, 2, len(block.members)))[:, None]
        duals.append(VertexDual(block.centre, block.members, block.generators, Factor(factor, 0)))
    numbered, points = VertexBlocks.of(blocks, moments, None), stable_sets(graph)
    proof = SecondLevelProof(tuple(duals), most_vertices=0)
    for most in range(2, int(alpha(graph)) + 1):
        quadratic = with_quadratic(numbered, replace(proof, most_vertices=most)).quadratic
        for x in points[points.sum(axis=1) <= most]:
            cubic = sum(
                x[dual.centre] * (np.append(1, x[dual.members]) @ dual.matrix.integers[:, 0]) ** 2
                for dual in duals
            )
            assert quadratic @ moments.point(np.outer(x, x)) >= cubic


def test_a_stage_is_filled_even_if_few_rows_have_weight():
    graph = random_graph(30, 0.4, 1)
    candidates = BlockCandidates(graph, None, Budget())
    products = np.zeros((30, 30))
    products[:3, :3] = 1
    blocks = candidates.heaviest(products, candidates.whole_size / 2, [])
    assert 0.4 < candidates.size_of(blocks) / candidates.whole_size <= 0.5
    assert {0, 1, 2} <= {block.centre for block in blocks}


def test_a_short_time_limit_does_not_keep_an_idle_solver_from_its_blocks(monkeypatch):
    monkeypatch.setattr(SECOND_LEVEL, "multiplications_per_entry", 1e16)
    state = solve(PALEY_17, LEVEL_2, budget=Budget(time.monotonic() + 600))
    assert (state.stop_reason, state.blocks) == ("converged", 17)
