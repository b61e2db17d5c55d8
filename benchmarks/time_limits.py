"""Whether each kind of run ends near its time limit, with a bound, on the largest inputs.

    python benchmarks/time_limits.py [--limit 5] [--only TEXT]

A run may pass its limit by a second or by a tenth, whichever is more. Its time is taken from its
first event until its folder is written.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np

from lsengine.model.graph import Graph
from lsengine.settings import DEFAULTS, Settings
from lstui.inputs.instance import Instance
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one
from lstui.records.schema import Progress
from lstui.runner.planning.job import Job
from lstui.runner.scheduling.in_process import run_here

LARGEST_PART = DEFAULTS.max_part
MOST_VERTICES = 2_000_000
MOST_EDGES = 50_000_000


def random_graph(n: int, m: int) -> Graph:
    return Graph.from_edges(n, np.random.default_rng(0).integers(n, size=(m, 2), dtype=np.int32))


def torus(a: int, b: int) -> Graph:
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(a, b, periodic=True))
    return Graph.from_edges(a * b, list(grid.edges))


def weighted_cycles(count: int) -> Graph:
    """Cycles of length 7, which all differ in their weights."""
    vertices = np.arange(7 * count).reshape(count, 7)
    edges = np.column_stack([vertices.ravel(), np.roll(vertices, 1, axis=1).ravel()])
    return Graph.from_edges(7 * count, edges, np.random.default_rng(0).integers(50, 99, 7 * count))


def regular_components(count: int) -> Graph:
    """Components that colour refinement cannot tell apart."""
    parts = [np.array(nx.random_regular_graph(5, 30, seed).edges) for seed in range(count)]
    return Graph.from_edges(30 * count, np.vstack([30 * k + part for k, part in enumerate(parts)]))


def set_packing_program(n: int) -> object:
    rows = np.random.default_rng(0).integers(n, size=(4 * n, 5))
    lines = ["Maximize", " + ".join(f"{1 + v % 7} x{v}" for v in range(n)), "Subject To"]
    lines += [" + ".join(f"x{v}" for v in set(row)) + " <= 2" for row in rows]
    lines += ["Binary", " ".join(f"x{v}" for v in range(n)), "End"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "packing.lp")
        path.write_text("\n".join(lines))
        return resolve_one(str(path), ReadOptions()).load(ReadOptions()).problem


PROBLEMS = {
    "sparse part": lambda: random_graph(LARGEST_PART, 5 * LARGEST_PART),
    "dense part": lambda: random_graph(LARGEST_PART, LARGEST_PART**2 // 3),
    "symmetric part": lambda: torus(69, 71),
    "middling part": lambda: random_graph(1000, 50_000),
    "small part": lambda: random_graph(300, 10_000),
    "many parts": lambda: weighted_cycles(MOST_VERTICES // 7),
    "regular parts": lambda: regular_components(3000),
    "most vertices": lambda: random_graph(MOST_VERTICES, 3 * MOST_VERTICES),
    "most edges": lambda: random_graph(MOST_VERTICES, MOST_EDGES),
    "program": lambda: set_packing_program(LARGEST_PART),
}
ONE_PART = "theta level-2 clique nodal-theta nodal-alpha best exact lp-clique lp-nodal-alpha scs"
RUNS = {
    "sparse part": ONE_PART,
    "dense part": ONE_PART,
    "symmetric part": "theta-plus level-2 edge best",
    "middling part": "theta level-2 cover-cut nodal-theta nodal-pair best scs",
    "small part": "level-2 best scs",
    "many parts": "theta cover best exact lp-clique",
    "regular parts": "theta-plus best",
    "most vertices": "theta cover exact lp-edge",
    "most edges": "theta lp-cover",
    "program": "lift lp-lift",
}


def measure(name: str, kind: str, limit: float) -> tuple[float, str, float | None]:
    """The seconds, the outcome and the bound of a run. The kind "scs" is θ by that solver."""
    problem = PROBLEMS[name]()
    relaxation, solver = ("theta", "scs") if kind == "scs" else (kind, "admm")
    settings = Settings(time_limit=limit, solver=solver, cache=False)
    job = Job.plan(Instance(name, problem, range(problem.n)), relaxation, settings)
    starts = []

    def note_start(event: object) -> None:
        if isinstance(event, Progress):
            starts.append(time.perf_counter() - event.seconds)

    with tempfile.TemporaryDirectory() as folder:
        record = run_here(job, Path(folder), note_start)
        return time.perf_counter() - min(starts), record.outcome, record.bound


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--limit", type=float, default=5.0, help="in seconds")
    parser.add_argument("--only", default="", help="text that the name of a case must have")
    arguments = parser.parse_args()
    allowed = arguments.limit + max(1, arguments.limit / 10)
    cases = [(name, kind) for name, kinds in RUNS.items() for kind in kinds.split()]
    misses = 0
    for name, kind in (case for case in cases if arguments.only in ", ".join(case)):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            seconds, outcome, bound = process.submit(measure, name, kind, arguments.limit).result()
        is_miss = seconds > allowed or bound is None
        misses += is_miss
        verdict = "  LATE" if is_miss else ""
        print(f"{name:15}{kind:15}{seconds:6.1f} s  {outcome:11}{bound:14.1f}{verdict}", flush=True)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
