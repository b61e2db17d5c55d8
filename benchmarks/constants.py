"""What each tuning constant is worth: the CPU time and the bound when it is halved and doubled.

python benchmarks/constants.py [PATTERN...] [--set ADMM.anderson_memory=3,...] [--cases PATTERN]

A pattern such as 'ADMM.*' chooses constants, and by default all are tried. `--set` tries other
values instead, such as those that switch a mechanism off. A constant is tried only on cases that
read it, and each run is compared with one under the usual values just before it. Times are
geometric means, and the worst case follows in brackets. The graphs come from `--seed`, so a new
seed gives graphs that nothing was tuned to.
"""

import argparse
import importlib
import math
import pkgutil
import statistics
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from fnmatch import fnmatch
from functools import partial
from typing import NamedTuple
from unittest.mock import patch

import networkx as nx
import numpy as np

from lsengine import tuning
from lsengine.budget import Budget
from lsengine.methods.solve import solve
from lsengine.model.graph import Graph
from lsengine.model.program import Program, ProgramConstraint
from lsengine.relaxations import RELAXATIONS
from lsengine.settings import Settings

# The searches of `best` alone, without its exact search and its blocks.
SEARCHES = replace(
    RELAXATIONS["nodal-pair"],
    families=RELAXATIONS["best"].families,
    row_sources=RELAXATIONS["best"].row_sources,
    invariant=False,
)
# A run that takes this many times as long as usual is stopped.
LONGEST_RATIO = 4


class Case(NamedTuple):
    """A run that converges or, if it has `seconds`, is stopped after that much CPU time."""

    relaxation: str
    family: str
    make: Callable[[int], Graph | Program]
    reduce: str = "auto"
    seconds: float = math.inf

    @property
    def name(self) -> str:
        return f"{self.relaxation}/{self.family}"


class Outcome(NamedTuple):
    seconds: float
    bound: float
    incumbent: float
    iterations: int


def graph(family: Callable[..., nx.Graph], *arguments: object, weights: str = "") -> Callable:
    def make(seed: int) -> Graph:
        source = nx.convert_node_labels_to_integers(family(*arguments, seed=seed))
        random, n = np.random.default_rng(seed), len(source)
        values = {
            "": np.ones(n),
            "whole": random.integers(1, 200, n).astype(float),
            "uneven": np.exp(random.normal(0, 2, n)),
        }
        return Graph.from_edges(n, random.permutation(n)[np.array(source.edges)], values[weights])

    return make


def torus(rows: int, columns: int, seed: int) -> nx.Graph:
    return nx.grid_2d_graph(rows, columns + 2 * (seed % 2), periodic=True)


def product_of_cycles(*lengths: int, seed: int) -> nx.Graph:
    product = nx.cycle_graph(lengths[0] + 2 * (seed % 2))
    for length in lengths[1:]:
        product = nx.strong_product(product, nx.cycle_graph(length))
    return product


def uneven_degrees(n: int, seed: int) -> nx.Graph:
    """A dense graph in which each vertex has a density of its own."""
    random = np.random.default_rng(seed)
    shares = random.random(n)
    return nx.Graph(np.triu(random.random((n, n)) < np.add.outer(shares, shares) / 2, 1))


def clusters(count: int, size: int, seed: int) -> nx.Graph:
    return nx.planted_partition_graph(count, size, 0.6, 0.01, seed=seed)


def line_graph(n: int, m: int, seed: int) -> nx.Graph:
    return nx.line_graph(nx.gnm_random_graph(n, m, seed=seed))


def knapsacks(seed: int) -> Program:
    random = np.random.default_rng(seed)
    sizes = random.integers(1, 50, (3, 15)).tolist()
    rows = [ProgramConstraint(dict(enumerate(row)), -math.inf, sum(row) // 3) for row in sizes]
    return Program.from_exact(random.integers(1, 50, 15).tolist(), 0, True, rows)


def set_cover(seed: int) -> Program:
    random = np.random.default_rng(seed)
    members = [random.permutation(30)[:4].tolist() for _ in range(70)]
    rows = [ProgramConstraint(dict.fromkeys(row, 1), 1, math.inf) for row in members]
    return Program.from_exact(random.integers(5, 10, 30).tolist(), 0, False, rows)


gnp, regular = nx.gnp_random_graph, nx.random_regular_graph
geometric, power_law = nx.random_geometric_graph, nx.powerlaw_cluster_graph
CASES = [
    Case("theta", "dense", graph(gnp, 220, 0.6)),
    Case("theta", "line", graph(line_graph, 30, 100), "none"),
    Case("theta", "torus", graph(torus, 7, 9), "none"),
    Case("theta", "large-regular", graph(regular, 5, 350)),
    Case("theta", "large-weighted", graph(gnp, 300, 0.05, weights="whole")),
    Case("theta-plus", "uneven", graph(uneven_degrees, 100)),
    Case("theta-plus", "uneven-weights", graph(gnp, 90, 0.3, weights="uneven")),
    Case("theta-plus", "geometric", graph(geometric, 90, 0.3), "none"),
    Case("theta-plus", "power-law", graph(power_law, 110, 6, 0.3)),
    Case("theta-plus", "symmetric", graph(product_of_cycles, 5, 7, 9)),
    Case("theta-plus", "large-random", graph(gnp, 320, 0.04)),
    Case("theta-plus", "large-clusters", graph(clusters, 12, 25)),
    Case("theta-plus", "large-torus", graph(torus, 15, 17), "none"),
    Case("edge", "regular", graph(regular, 5, 50)),
    Case("cover", "random", graph(gnp, 110, 0.25)),
    Case("cover", "weighted", graph(gnp, 80, 0.2, weights="whole")),
    Case("cover-cut", "random", graph(gnp, 80, 0.45)),
    Case("clique", "dense", graph(gnp, 130, 0.6), seconds=0.5),
    Case("nodal-alpha", "dense", graph(gnp, 130, 0.7)),
    Case("nodal-pair", "dense", graph(gnp, 80, 0.55)),
    Case("level-2", "random", graph(gnp, 30, 0.3)),
    Case("level-2", "symmetric", graph(product_of_cycles, 9, 9)),
    Case("lift", "knapsacks", knapsacks),
    Case("lift", "set-cover", set_cover),
    Case("searches", "sparse", graph(regular, 6, 100), seconds=0.5),
    Case("searches", "random", graph(gnp, 130, 0.15), seconds=0.5),
    Case("searches", "dense", graph(gnp, 170, 0.5), seconds=0.5),
    Case("exact", "random", graph(gnp, 220, 0.3)),
    Case("exact", "weighted", graph(gnp, 170, 0.15, weights="whole")),
    Case("exact", "clusters", graph(clusters, 12, 24)),
    Case("exact", "hard", graph(gnp, 300, 0.1), seconds=0.2),
    Case("exact", "large-geometric", graph(geometric, 20_000, 0.013), seconds=1),
    Case("lp-nodal-alpha", "uneven", graph(uneven_degrees, 230)),
    Case("lp-nodal-theta", "random", graph(gnp, 110, 0.5)),
    Case("lp-nodal-theta", "uneven", graph(uneven_degrees, 80)),
    Case("lp-nodal-theta", "dense", graph(gnp, 90, 0.85)),
    Case("lp-cover", "large-geometric", graph(geometric, 6000, 0.02), "none"),
    Case("lp-clique", "large-weighted", graph(power_law, 6000, 4, 0.6, weights="whole"), "none"),
    Case("lp-edge", "large-weighted", graph(regular, 4, 6000, weights="whole"), "none"),
]


def tuning_groups() -> dict[str, object]:
    """The objects that hold the constants, by the names under which the engine reads them."""
    groups = {}
    for entry in pkgutil.iter_modules(tuning.__path__):
        module = importlib.import_module(f"{tuning.__name__}.{entry.name}")
        groups |= {name: value for name, value in vars(module).items() if name.isupper()}
    return groups


GROUPS = tuning_groups()
CONSTANTS = {
    f"{name}.{field}": getattr(group, field)
    for name, group in GROUPS.items()
    for field in type(group).__annotations__
}


def run(case: Case, problem: Graph | Program, changes: dict, seconds: float = math.inf) -> Outcome:
    relaxation = SEARCHES if case.relaxation == "searches" else RELAXATIONS[case.relaxation]
    with ExitStack() as patches:
        for constant, value in changes.items():
            group, field = constant.split(".")
            patches.enter_context(patch.object(GROUPS[group], field, value))
        started = time.process_time()
        end = started + min(seconds, case.seconds)
        budget = Budget(stop_requested=lambda: time.process_time() > end)
        state = solve(problem, relaxation, Settings(reduce=case.reduce), budget=budget)
        spent = time.process_time() - started
    found = math.nan if state.incumbent is None else state.incumbent.value
    return Outcome(spent, state.bound, found, state.effort.iterations)


def constants_read(work: Callable[[], object]) -> set[str]:
    names = set()

    def note_and_read(name: str, group: object, field: str) -> object:
        names.add(f"{name}.{field}")
        return object.__getattribute__(group, field)

    with ExitStack() as patches:
        for name, group in GROUPS.items():
            reader = staticmethod(partial(note_and_read, name, group))
            patches.enter_context(patch.object(type(group), "__getattribute__", reader))
        work()
    return names


class Experiment:
    """The cases with their problems, and the constants that each of them reads."""

    def __init__(self, cases: list[Case], seed: int, most_cases: int) -> None:
        self._most_cases = most_cases
        self._problems = {case: case.make(seed) for case in cases}
        self._reads = {}
        for case, problem in self._problems.items():
            run(case, problem, {})  # this loads the compiled code
            self._reads[case] = constants_read(partial(run, case, problem, {}))

    def compare(self, variants: list[dict]) -> list[str]:
        """A cell of the table for each of these changes to the same constants."""
        cases = [case for case, reads in self._reads.items() if reads & variants[0].keys()]
        if not cases:
            return ["not read"] * len(variants)
        places = np.linspace(0, len(cases) - 1, min(len(cases), self._most_cases))
        pairs = [{} for _ in variants]
        for case in (cases[round(place)] for place in places):
            problem = self._problems[case]
            usual = run(case, problem, {})
            for outcomes, changes in zip(pairs, variants, strict=True):
                try:
                    changed = run(case, problem, changes, LONGEST_RATIO * usual.seconds)
                except (ArithmeticError, ValueError):  # the value is out of the constant's range
                    continue
                outcomes[case.name] = (usual, changed)
        return [summary(outcomes) for outcomes in pairs]


def summary(outcomes: dict[str, tuple[Outcome, Outcome]]) -> str:
    if not outcomes:
        return "fails"
    ratios = {name: new.seconds / old.seconds for name, (old, new) in outcomes.items()}
    worst = max(ratios, key=ratios.get)
    text = f"{statistics.geometric_mean(ratios.values()):.2f} ({ratios[worst]:.2f} {worst})"
    if all(old[1:] == new[1:] for old, new in outcomes.values()):
        return f"{text}, same path"
    for field in ("iterations", "bound", "incumbent"):
        values = [(getattr(old, field), getattr(new, field)) for old, new in outcomes.values()]
        changes = [(new - old) / abs(old) for old, new in values if abs(old) > 0]
        if changes and abs(statistics.mean(changes)) > Settings().tol:
            text += f", {field} {statistics.mean(changes):+.2%}"
    return text


def scaled(value: float, factor: float) -> float:
    return type(value)(math.ceil(value * factor) if isinstance(value, int) else value * factor)


def parsed_changes(text: str) -> dict:
    pairs = (assignment.split("=") for assignment in text.split(","))
    return {name: type(CONSTANTS[name])(float(value)) for name, value in pairs}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("patterns", nargs="*", metavar="PATTERN")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE,...")
    parser.add_argument("--cases", action="append", help="a pattern such as 'theta*/large*'")
    parser.add_argument("--most-cases", type=int, default=6, help="for one constant")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    wanted = arguments.cases or ["*"]
    cases = [case for case in CASES if any(fnmatch(case.name, one) for one in wanted)]
    print(f"{len(CONSTANTS)} constants, {len(cases)} cases\n", flush=True)
    experiment = Experiment(cases, arguments.seed, arguments.most_cases)

    if arguments.set:
        print("| Change | Time |\n|---|---|")
    for text in arguments.set:
        print(f"| {text} | {experiment.compare([parsed_changes(text)])[0]} |", flush=True)

    patterns = arguments.patterns or ([] if arguments.set else ["*"])
    if patterns:
        print("\n| Constant | Value | Halved | Doubled |\n|---|--:|---|---|")
    for name, value in CONSTANTS.items():
        if isinstance(value, int | float) and any(fnmatch(name, one) for one in patterns):
            cells = experiment.compare([{name: scaled(value, factor)} for factor in (0.5, 2)])
            print(f"| {name} | {value:g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
