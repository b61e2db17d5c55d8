"""Check an exported proof, and print what it shows.

    python FILE.pyz [GRAPH.dimacs]              with the checker that is in the file
    python -m lscheck FILE.pyz [GRAPH.dimacs]   with a checker of your own

Given a DIMACS file, it also checks that the proof is about that graph, or about its complement.
"""

import math
import os
import sys
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from pathlib import Path

import numpy as np

from lscheck.arrays import Arrays, load
from lscheck.check import check, read_problem
from lscheck.errors import Refuted, require
from lscheck.graph import Graph, as_graph, edges_of
from lscheck.problem import Problem
from lscheck.tree import read_tree


def main(arguments: list[str]) -> int:
    """Return 0 if the proof holds, 1 if it does not, and 2 for wrong arguments."""
    if len(arguments) not in (1, 2) or arguments[-1] in ("-h", "--help"):
        print(__doc__, file=sys.stderr)
        return 2
    path = Path(arguments[0])
    try:
        problem = read_problem(Arrays(load(path, "problem/")))
        is_graph = isinstance(problem, Graph)
        kind, optimum = ("graph", "alpha") if is_graph else ("0-1 program", "optimum")
        print(f"A {kind} with n = {problem.n} and the SHA-256 {problem.sha256()}", flush=True)
        for name in arguments[1:]:
            optimum = _compare_with_dimacs(as_graph(problem, "DIMACS file"), Path(name))
            print("It is the graph in" if optimum == "alpha" else "It is the complement of", name)
        proof = Arrays(load(path, "proof/"))
        bound = check(problem, read_tree(proof), threads=os.cpu_count() or 1)
        print("Proven:", *_statements(problem, optimum, bound, proof), sep="\n  ")
    except Refuted as reason:
        print(f"NOT PROVEN: {reason}")
        return 1
    return 0


def _statements(problem: Problem, optimum: str, bound: Fraction, proof: Arrays) -> list[str]:
    """State the bound, and the value of the incumbent, in terms of the user's objective."""
    if bound < problem.least_value():
        return ["there is no feasible point"]

    def statement(value: Fraction, side: int) -> str:
        """Say that cᵀx is at most (side 1) or at least (side -1) the value, rounded outwards."""
        value = problem.sign * value + problem.constant
        relation, rounding = ("<=", ROUND_CEILING) if side == problem.sign else (">=", ROUND_FLOOR)
        number = Context(17, rounding).divide(value.numerator, value.denominator)
        return f"{optimum} {relation} {number}"

    statements = [statement(bound, 1)]
    step = problem.step()
    if (rounded := math.floor(bound / step) * step) < bound and step == 1:
        statements.append(statement(rounded, 1) + ", as the weights are whole")
    if "incumbent" in proof:
        x = np.zeros(problem.n, dtype=np.bool_)
        x[proof.indices("incumbent", None, below=problem.n)] = True
        problem.check_feasible(x)
        value = Fraction(sum(problem.written_weights(np.flatnonzero(x))))
        verdict = ", which is optimal" if value >= rounded else ""
        statements.append(f"{statement(value, -1)}, by the incumbent{verdict}")
    return statements


def _compare_with_dimacs(graph: Graph, path: Path) -> str:
    """Return "alpha" if the file has the graph, and "omega" if it has its complement."""
    n, pairs, weights = -1, [], np.ones(graph.n)
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            for line in file:
                match line.lower().split():
                    case ["p", _, count, *_]:
                        n = int(count)
                        require(n == graph.n, f"{path} has other vertices")
                    case ["e", first, second, *_]:
                        pairs.append((int(first) - 1, int(second) - 1))
                    case ["n" | "v", vertex, weight] if 1 <= int(vertex) <= graph.n:
                        weights[int(vertex) - 1] = float(weight)
                    case words:
                        require(not words or words[0][0] == "c", f"{path} has {line[:40]!r}")
        ends = np.array(pairs, dtype=np.int64).reshape(-1, 2)
    except (OSError, ValueError, OverflowError) as error:
        raise Refuted(f"{path} cannot be read as a DIMACS file: {error}") from None
    require(n == graph.n and ((ends >= 0) & (ends < n)).all(), f"{path} has other vertices")
    ends = ends[ends[:, 0] != ends[:, 1]]
    require((weights == graph.weights).all(), f"{path} has other weights")
    edges = edges_of(ends[:, 0], ends[:, 1], n)
    if np.array_equal(edges, graph.edges):
        return "alpha"
    covers_all = len(edges) + len(graph.edges) == n * (n - 1) // 2
    require(covers_all and not np.isin(edges, graph.edges).any(), f"{path} has other edges")
    return "omega"


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
