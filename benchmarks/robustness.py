"""Whether the default settings converge on small graphs of many kinds, and on the given files.

    python benchmarks/robustness.py [FILE...] [--count 1000] [--seed 0] [--sizes 8 90]

Small structured graphs are often degenerate, which is where first-order methods stall.
"""

import argparse
import statistics
import sys
from collections.abc import Iterator

import networkx as nx
import numpy as np

import lstui

RELAXATIONS = ("theta", "theta-plus", "edge", "cover", "partition", "nodal-alpha", "auto")
KINDS = {
    "sparse": lambda n, random: nx.gnp_random_graph(n, random.uniform(1, 6) / n, random),
    "random": lambda n, random: nx.gnp_random_graph(n, random.uniform(0.1, 0.95), random),
    "regular": lambda n, random: nx.random_regular_graph(3 + n % 3, n // 2 * 2, random),
    "geometric": lambda n, random: nx.random_geometric_graph(n, 0.15 + n % 8 / 20, seed=random),
    "hubs": lambda n, random: nx.barabasi_albert_graph(n, 1 + n % 4, random),
    "co-hubs": lambda n, random: nx.complement(nx.barabasi_albert_graph(n, 2 + n % 5, random)),
    "circulant": lambda n, random: nx.circulant_graph(n, random.integers(1, n // 2, 3).tolist()),
    "line": lambda n, random: nx.line_graph(nx.gnm_random_graph(n // 2 + 2, n, random)),
}


def cases(
    files: list[str], seeds: range, sizes: list[int]
) -> Iterator[tuple[str, nx.Graph | str, str]]:
    for file in files:
        yield file, file, "auto"
    for seed in seeds:
        random, kind = np.random.default_rng(seed), list(KINDS)[seed % len(KINDS)]
        graph = KINDS[kind](int(random.integers(*sizes)), random)
        if random.random() < 0.3:
            weights = {vertex: int(random.integers(1, 200)) for vertex in graph}
            nx.set_node_attributes(graph, weights, "weight")
        yield f"{kind}, seed {seed}", graph, RELAXATIONS[seed % len(RELAXATIONS)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("files", nargs="*")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0, help="that of the first graph")
    parser.add_argument("--sizes", type=int, nargs=2, default=[8, 90], help="from and below")
    arguments = parser.parse_args()
    seeds, runs = range(arguments.seed, arguments.seed + arguments.count), []
    for name, instance, relaxation in cases(arguments.files, seeds, arguments.sizes):
        record = lstui.solve(instance, relaxation, time_limit=120, threads=1, cache=False)
        runs.append((record.seconds.total, record.iterations, name, record))
    runs.sort(key=lambda run: run[0], reverse=True)
    misses = [run for run in runs if run[-1].status != "converged"]
    for seconds, iterations, name, record in runs[:5] + misses:
        print(f"{name}, {record.relaxation}: {record.status}, {iterations} iterations, {seconds} s")
    median = statistics.median(run[1] for run in runs)
    print(f"{len(runs) - len(misses)} of {len(runs)} converged; median {median:.0f} iterations")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
