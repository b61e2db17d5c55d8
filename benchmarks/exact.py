"""`exact` and `best` beside cliquer and OR-Tools CP-SAT, on the small DIMACS and the EVIL graphs.

    python benchmarks/exact.py DATA_FOLDER [--seconds 60] [--threads 2] [--cp-sat-python PATH]
        [--solvers exact,best,cliquer,CP-SAT] [GRAPH...]

DATA_FOLDER is as for published.py, with the EVIL graphs in large/. cliquer is Debian's package,
and uses one thread. PATH is a Python that has ortools, which lstui does not need.

A cell has the seconds to a proof of optimality. Failing that, it has the best set and the bound in
brackets. Times are by the wall clock, without imports, compiling or building CP-SAT's model.
"""

import argparse
import json
import math
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from published import table

import lstui
from lsengine.budget import Budget
from lsengine.combinatorics.heuristic.covers import clique_cover
from lsengine.model.graph import Graph
from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import read_instance

MOST_DIMACS_VERTICES = 300
OURS = ("exact", "best")
PEERS = ("cliquer", "CP-SAT")

# It has a constraint for each clique of a cover of the edges, which is far stronger than the edges.
CP_SAT_PROGRAM = """
import json, sys
from ortools.sat.python import cp_model

n, cliques, seconds, threads = json.load(sys.stdin)
model = cp_model.CpModel()
chosen = [model.new_bool_var(str(vertex)) for vertex in range(n)]
for clique in cliques:
    model.add_at_most_one(chosen[vertex] for vertex in clique)
model.maximize(sum(chosen))
solver = cp_model.CpSolver()
solver.parameters.max_time_in_seconds = seconds
solver.parameters.num_workers = threads
if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
    print(json.dumps([solver.wall_time, solver.objective_value, solver.best_objective_bound]))
else:
    print(json.dumps([solver.wall_time, 0, n]))
"""


class Case(NamedTuple):
    name: str
    path: Path
    alpha: int


class Outcome(NamedTuple):
    """A solver's time, the size of its best stable set, and its bound."""

    seconds: float
    found: float
    bound: float

    @property
    def solved(self) -> bool:
        return self.found == self.bound

    def cell(self) -> str:
        if self.solved:
            return f"{self.seconds:.2f}"
        return f"[{self.found:g}, {self.bound:g}]".replace("inf", "∞")


def cases(data: Path) -> list[Case]:
    dimacs = [
        Case(row["instance"], data / "dimacs" / f"{row['instance']}.stb", int(row["alpha"]))
        for row in table(data, "instances")
        if row["collection"] == "dimacs" and int(row["n"]) <= MOST_DIMACS_VERTICES
    ]
    evil = [
        Case(row["file"].partition(".")[0], data / "large" / row["file"], int(row["alpha"]))
        for row in table(data, "large")
        if row["file"].startswith("evil-")
    ]
    return dimacs + evil


def run_lstui(path: Path, relaxation: str, seconds: float, threads: int) -> Outcome:
    record = lstui.solve(
        path, relaxation, time_limit=seconds, threads=threads, stop_at_proof=True, cache=False
    )
    found = record.incumbent.value if record.incumbent else 0
    bound = math.inf if record.integer_bound is None else record.integer_bound
    return Outcome(record.seconds.total, found, bound)


def run_cliquer(graph: Graph, seconds: float) -> Outcome:
    """cliquer gets the complement graph. If it is cut off, its progress lines give its best set."""
    edges = graph.complement().edges() + 1
    lines = [f"p edge {graph.n} {len(edges)}", *(f"e {one} {other}" for one, other in edges)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "graph.clq"
        path.write_text("\n".join(lines) + "\n")
        started = time.perf_counter()
        try:
            done = subprocess.run(
                ["cliquer", "--unweighted", path], capture_output=True, timeout=seconds, check=True
            )
        except subprocess.TimeoutExpired as cut_off:
            output = (cut_off.stdout or b"") + (cut_off.stderr or b"")
            sizes = map(int, re.findall(rb"\(max +(\d+)\)", output))
            return Outcome(seconds, max(sizes, default=0), math.inf)
        elapsed = time.perf_counter() - started
    size = int(re.search(rb"size=(\d+)", done.stdout)[1])
    return Outcome(elapsed, size, size)


def run_cp_sat(graph: Graph, seconds: float, threads: int, python: str) -> Outcome:
    starts, members, _ = clique_cover(graph.adjacency, Budget(), disjoint=False)
    cliques = [clique.tolist() for clique in np.split(members, starts[1:])[:-1]]
    task = json.dumps([graph.n, cliques, seconds, threads])
    output = subprocess.check_output([python, "-I", "-c", CP_SAT_PROGRAM], input=task, text=True)
    return Outcome(*json.loads(output))


def run(solver: str, case: Case, graph: Graph, arguments: argparse.Namespace) -> Outcome:
    if solver == "cliquer":
        return run_cliquer(graph, arguments.seconds)
    if solver == "CP-SAT":
        return run_cp_sat(graph, arguments.seconds, arguments.threads, arguments.cp_sat_python)
    return run_lstui(case.path, solver, arguments.seconds, arguments.threads)


def compare(chosen: list[Case], solvers: list[str], arguments: argparse.Namespace) -> list[str]:
    """Print the table, and return what is missed."""
    print(f"| Graph | n | α | {' | '.join(solvers)} |")
    print("|---" + "|--:" * (2 + len(solvers)) + "|")
    solved = dict.fromkeys(solvers, 0)
    misses = []
    for case in chosen:
        graph = read_instance(case.path, ReadOptions()).problem
        cells = []
        for solver in solvers:
            outcome = run(solver, case, graph, arguments)
            cells.append(outcome.cell())
            if outcome.solved:
                solved[solver] += 1
            if not outcome.found <= case.alpha <= outcome.bound:
                misses.append(f"{solver} is wrong on {case.name}")
        print(f"| {case.name} | {graph.n} | {case.alpha} | {' | '.join(cells)} |", flush=True)
    print(f"| Solved, of {len(chosen)} | | | {' | '.join(map(str, solved.values()))} |")

    most_by_peers = max(solved.get(peer, 0) for peer in PEERS)
    behind = [name for name in OURS if name in solved and solved[name] < most_by_peers]
    return misses + [f"{name} solves fewer graphs than a peer" for name in behind]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("graphs", nargs="*", help="by default, all")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--cp-sat-python", default=sys.executable, metavar="PATH")
    parser.add_argument("--solvers", default=",".join(OURS + PEERS))
    arguments = parser.parse_intermixed_args()

    solvers = arguments.solvers.split(",")
    known = {case.name: case for case in cases(arguments.data)}
    unknown = (set(solvers) - {*OURS, *PEERS}) | (set(arguments.graphs) - set(known))
    if unknown:
        parser.error(f"no such solver or graph: {', '.join(sorted(unknown))}")
    if "cliquer" in solvers and not shutil.which("cliquer"):
        parser.error("cliquer is not installed (Debian: cliquer)")
    if "CP-SAT" in solvers and not has_ortools(arguments.cp_sat_python):
        parser.error("give --cp-sat-python a Python that has ortools")

    misses = compare([known[name] for name in arguments.graphs or known], solvers, arguments)
    for miss in misses:
        print(f"MISS: {miss}")
    return 1 if misses else 0


def has_ortools(python: str) -> bool:
    if not shutil.which(python):
        return False
    attempt = subprocess.run([python, "-I", "-c", "import ortools"], capture_output=True)
    return attempt.returncode == 0


if __name__ == "__main__":
    sys.exit(main())
