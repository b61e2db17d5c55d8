"""One edit at a time to a saved run: `verify` refuses it, or what it prints as proven is true.

`LSTUI_EDITS` sets how many edits each run gets.
"""

import json
import math
import os
import random
import re
from collections import Counter
from fractions import Fraction
from itertools import product

import msgspec
import numpy as np
import pytest

from in_process import call
from lsengine.model.graph import Graph
from lsengine.relaxations import RELAXATIONS
from lstui.errors import InputError
from saved_runs import built_in, named, save_run
from truth import random_graph, random_program

EDITS = int(os.environ.get("LSTUI_EDITS", "30"))
PENTAGON = [(vertex, (vertex + 1) % 5) for vertex in range(5)]
TWO_PENTAGONS_AND_A_PATH = Graph.from_edges(12, [*PENTAGON, *np.add(PENTAGON, 5), (10, 11)])
RUNS = {
    "theta": lambda: (built_in("cycle:7"), "theta"),
    "complement": lambda: (built_in("gnp:11,0.6,3", complement=True), "lp-edge"),
    "cliques": lambda: (built_in("g-hat"), "cover"),
    "nodal": lambda: (built_in("antiweb:10,3"), "nodal-alpha"),
    "best": lambda: (built_in("paley:13"), "best"),
    "parts": lambda: (named("g", TWO_PENTAGONS_AND_A_PATH), "theta-plus"),
    "exact": lambda: (built_in("petersen"), "exact"),
    "whole weights": lambda: (named("g", random_graph(10, 0.4, 2, "integer")), "lp-cover"),
    "real weights": lambda: (named("g", random_graph(10, 0.4, 5, "real")), "edge"),
    "program": lambda: (named("p", random_program(7, 20)), "lift"),
    "minimum": lambda: (named("p", random_program(9, 13)), "lift"),
    "linear": lambda: (named("p", random_program(9, 13)), "lp-lift"),
    "infeasible": lambda: (named("p", random_program(5, 8)), "lift"),
}
WORDS = [
    *RELAXATIONS,
    *["petersen", "keller4", "cycle:7", "cycle:9", "antihole:7", "gnp:11,0.6,4", "web:10,3"],
    *["converged", "infeasible", "failed", "running", "stopped", "graph", "program", "max", "min"],
    *["alpha", "incumbent", "scs", "paper", "", "[bold]\n"],
]
FAMILIES = sorted({family for row in RELAXATIONS.values() for family in row.families} | {"rank"})


def other_number(draw, old):
    near = [old - 1, old + 1, -old, 2 * old]
    if isinstance(old, int):
        return draw.choice([*near, *near, 0, 1, 2, -1, 10**9, 2**63 - 1, -(2**63)])
    near += [old * 0.999, old * 1.001, old - 1e-9, old + 1e-9, old // 2]
    return draw.choice([*near, 0.0, 1.0, 5e-324, 1e30, 1.7e308, -1.7e308, math.inf, math.nan])


def other_value(draw, old):
    if draw.random() < 0.15 or old is None:
        return draw.choice([None, 0, 3, 2.5, 10**400, True, "theta", [], {}, [[1]]])
    if isinstance(old, bool):
        return not old
    if isinstance(old, int | float):
        return other_number(draw, old)
    if isinstance(old, list):
        return draw.choice([old[1:], old[:-1], old + old[:1], [*old, draw.randrange(12)]])
    return draw.choice(WORDS)


def edit_record(draw, path):
    """Descend from the top, so that the long tables do not get most of the edits."""
    table = data = json.loads(path.read_text())
    key = draw.choice([*table, *["instance"] * 10, *["incumbent", "bound", "relaxation"] * 3])
    while table[key] and isinstance(table[key], dict | list) and draw.random() < 0.85:
        table = table[key]
        key = draw.choice(list(table) if isinstance(table, dict) else range(len(table)))
    table[key] = other_value(draw, table[key])
    path.write_text(json.dumps(data))
    return key, table[key]


def edit_arrays(draw, path):
    arrays = dict(np.load(path))
    key = draw.choice([key for key in arrays if arrays[key].size])
    flat = arrays[key].flatten()
    place = draw.randrange(len(flat))
    if flat.dtype.kind == "U":
        flat = flat.astype("U20")
        flat[place] = draw.choice(FAMILIES)
    elif flat.dtype.kind == "b":
        flat[place] = not flat[place]
    elif flat.dtype == np.uint8:
        flat[place] ^= 1 << draw.randrange(8)
    else:
        flat[place] = np.array(other_number(draw, flat[place].item())).astype(flat.dtype)
    np.savez(path, **arrays | {key: flat.reshape(arrays[key].shape)})
    return key, place, flat[place]


def optimum_of(model):
    """By brute force in fractions, on the numbers as written; None if no point is feasible."""

    def written(numbers):
        return np.array([Fraction(repr(x)) if math.isfinite(x) else x for x in numbers.tolist()])

    points = np.array(list(product((0, 1), repeat=model.n)))
    if hasattr(model, "adjacency"):
        stable = points[((points @ model.adjacency) * points).sum(axis=1) == 0]
        return max(stable.astype(object) @ written(model.weights))
    points = points.astype(object)
    left = points @ np.array([written(row) for row in model.matrix.toarray()]).T
    feasible = ((written(model.lower) <= left) & (left <= written(model.upper))).all(axis=1)
    values = points[feasible] @ written(model.costs) + Fraction(repr(model.constant))
    return (max if model.maximise else min)(values, default=None)


def is_graph_named(model, name, *, complement):
    try:
        graph = built_in(name, complement=complement).problem
    except InputError:
        return False
    same_edges = np.array_equal(graph.adjacency, model.adjacency)
    return same_edges and np.array_equal(graph.weights, model.weights)


def check_claim(claim, optimum, edited):
    if claim == "infeasible":
        assert optimum is None
        return
    chain, _, optimal = claim.partition(", so the incumbent is ")
    terms = chain.split(" <= ")
    values = [
        optimum if term in ("alpha", "omega", "optimum") else Fraction(term) for term in terms
    ]
    assert len(values) > 1
    if optimum is None:  # any bound holds, but there is no incumbent
        assert len(values) == 2
        return
    assert values == sorted(values)
    if optimal:
        assert edited.incumbent.value == pytest.approx(float(optimum), rel=1e-12)


def check_phrase(phrase, model, optimum, original, edited):
    """Each phrase must be one whose truth can be told here."""
    if match := re.fullmatch(r"the graph is (the complement of )?the built-in (.*)", phrase):
        assert is_graph_named(model, match[2], complement=bool(match[1]))
    elif match := re.fullmatch(r"the value of (.*) is at most the bound", phrase):
        assert match[1] == original.relaxation
        assert edited.bound >= original.bound * (1 - 2 * original.settings.tol)
    elif match := re.fullmatch(r"each row is of a family that (.*) has", phrase):
        assert match[1] == original.relaxation
    elif match := re.fullmatch(r"the alpha given, (.*), is the optimum", phrase):
        assert Fraction(match[1]) == optimum
    elif phrase == "the gap follows from the record's numbers":
        references = (edited.instance.alpha, edited.incumbent and edited.incumbent.value)
        gaps = [100 * abs(edited.bound - value) / abs(value) for value in references if value]
        assert pytest.approx(edited.gap_percent) in gaps
    else:
        assert phrase == "the id fits the instance, relaxation and settings"
        free = ("time_limit", "memory_limit_mb", "threads", "cache", "max_part", "keep_solution")
        kept = {key: getattr(original.settings, key) for key in free}
        assert msgspec.structs.replace(edited.settings, **kept) == original.settings
        assert (edited.id, edited.variant) == (original.id, original.variant)


@pytest.mark.filterwarnings("ignore:invalid value encountered in cast")
@pytest.mark.parametrize("kind", RUNS)
def test_an_edited_run_is_refused_or_what_is_printed_is_true(runs, kind):
    instance, relaxation = RUNS[kind]()
    folder = save_run(runs, instance, relaxation, checks=3000)
    original, optimum = folder.read(), optimum_of(instance.problem)
    assert (original.status == "infeasible") == (kind == "infeasible")
    folder.write(original, "json")
    assert call("verify", folder.path).code == 0

    draw, outcomes = random.Random(kind), Counter()
    for _ in range(EDITS):
        path = draw.choice([folder.problem, *[folder.record_path, folder.certificate] * 3])
        content = path.read_bytes()
        print(path.name, (edit_record if path.suffix == ".json" else edit_arrays)(draw, path))
        done = call("verify", folder.path, "--json")
        (row,) = done.rows
        assert (done.code, done.err) == (0 if row["verified"] else 1, "")
        outcomes[row["verified"]] += 1
        if row["verified"]:
            edited, (claim, *phrases) = folder.read(), row["proven"]
            assert f": verified: {claim} (" in call("verify", folder.path).out
            check_claim(claim, optimum, edited)
            is_complement = any("is the complement of" in phrase for phrase in phrases)
            assert ("omega" in claim) == is_complement
            for phrase in phrases:
                check_phrase(phrase, instance.problem, optimum, original, edited)
        else:
            assert (bool(row["reason"]), row["proven"]) == (True, [])
        path.write_bytes(content)
    print(outcomes)
    assert outcomes[True] > 0 < outcomes[False]
