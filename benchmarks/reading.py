"""CPU time to read a graph in each text format, and to refuse a huge one.

    python benchmarks/reading.py
    python benchmarks/reading.py --large [FORMAT...]

The graph has the size of p_hat700-1 as solved. So that runs on other machines compare, each time
is also given as a multiple of the time to turn the DIMACS file's numbers into Python integers, and
of the time for a quarter of the edges, which is about 4 if reading is linear.

With --large, it times `lstui info` on a random graph with a million vertices and ten million edges.
"""

import bz2
import gzip
import json
import lzma
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

from lstui.errors import InputError
from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import graph_count, read_instance

N, M = 700, 183_651
MOST_GROWTH = 8
# In plain conversions: half a second and a second on the machine of docs/performance.md.
MOST_FOR_DIMACS, MOST_FOR_REFUSAL = 4.7, 9.5

LARGE_N = 1_000_000
LARGE_M = 10_000_000
# The first line, and the form of an edge.
LARGE_FILES = {
    "dimacs": (f"p edge {LARGE_N} {LARGE_M}", "e {} {}\n"),
    "edgelist": ("# a random graph", "{} {}\n"),
    "counted": (f"{LARGE_N} {LARGE_M}", "{} {}\n"),
    "csv": ("source,target", "v{},v{}\n"),
    "weighted": ("# a different weight on each edge", "{0} {1} {0}.{1}\n"),
    "mtx": (
        f"%%MatrixMarket matrix coordinate pattern symmetric\n{LARGE_N} {LARGE_N} {LARGE_M}",
        "{} {}\n",
    ),
}


def edge_lines(graph: nx.Graph, form: str) -> list[str]:
    return [form.format(first + 1, second + 1) for first, second in graph.edges]


WRITERS: dict[str, Callable[[nx.Graph], list[str]]] = {
    "dimacs": lambda graph: [f"p edge {len(graph)} {graph.size()}", *edge_lines(graph, "e {} {}")],
    "pace": lambda graph: [f"p td {len(graph)} {graph.size()}", *edge_lines(graph, "{} {}")],
    "metis": lambda graph: [
        f"{len(graph)} {graph.size()}",
        *(" ".join(str(other + 1) for other in graph[vertex]) for vertex in graph),
    ],
    "mtx": lambda graph: [
        "%%MatrixMarket matrix coordinate pattern symmetric",
        f"{len(graph)} {len(graph)} {graph.size()}",
        *edge_lines(graph, "{1} {0}"),
    ],
    "edgelist": lambda graph: [f"{len(graph)} {graph.size()}", *edge_lines(graph, "{} {}")],
    "csv": lambda graph: ["source,target", *edge_lines(graph, "v{},v{}")],
    "matrix": lambda graph: [
        " ".join(map(str, row)) for row in nx.to_numpy_array(graph, dtype=int)
    ],
    "adjlist": lambda graph: list(nx.generate_adjlist(graph)),
    "json": lambda graph: [json.dumps(nx.node_link_data(graph, edges="edges"))],
    "gml": lambda graph: [
        "graph [",
        *(f"node [ id {vertex + 1} ]" for vertex in graph),
        *edge_lines(graph, "edge [ source {} target {} ]"),
        "]",
    ],
    "graphml": lambda graph: [
        "<graphml><graph>",
        *(f'<node id="{vertex + 1}"/>' for vertex in graph),
        *edge_lines(graph, '<edge source="{}" target="{}"/>'),
        "</graph></graphml>",
    ],
}


def seconds(work: Callable[[], object], repeats: int = 2) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def read_all(path: Path) -> None:
    for index in range(graph_count(path, ReadOptions())):
        read_instance(path, ReadOptions(), index)


def refuse(path: Path) -> None:
    with suppress(InputError):
        read_all(path)
        raise SystemExit(f"{path} was not refused")


def main(path: Path) -> int:
    def timed(content: bytes, work: Callable[[Path], None]) -> float:
        path.write_bytes(content)
        return seconds(partial(work, path))

    graphs = nx.gnm_random_graph(N // 2, M // 4, 1), nx.gnm_random_graph(N, M, 1)
    files = {name: ["\n".join(write(one)) for one in graphs] for name, write in WRITERS.items()}
    files["10,000 graphs in graph6"] = ["IheA@GUAo\n" * count for count in (2500, 10_000)]
    words = files["dimacs"][1].split()
    unit = seconds(lambda: [int(word) for word in words if word.isdecimal()], 5)
    print("| Input | Seconds | In conversions | Growth |\n|---|--:|--:|--:|")
    missed = 0
    for name, texts in files.items():
        quarter, whole = (timed(text.encode(), read_all) for text in texts)
        missed += whole > MOST_GROWTH * quarter
        missed += name == "dimacs" and whole > MOST_FOR_DIMACS * unit
        print(f"| {name} | {whole:.2f} | {whole / unit:.1f} | {whole / quarter:.1f} |", flush=True)
    for packer in (gzip, bz2, lzma):
        bomb = packer.compress(b"e 1 2\n" * 10**5) * 10**4
        taken = timed(bomb, refuse)
        missed += taken > MOST_FOR_REFUSAL * unit
        print(f"| refusing 6 GB in {packer.__name__} | {taken:.2f} | {taken / unit:.1f} | |")
    return 1 if missed else 0


def write_large(path: Path, first_line: str, form: str) -> None:
    """Write in pieces, since a child process starts with this one's peak of memory."""
    draw = np.random.default_rng(1)
    with path.open("w") as file:
        print(first_line, file=file)
        for _ in range(100):
            ends = draw.integers(1, LARGE_N + 1, size=(2, LARGE_M // 100))
            file.write("".join(map(form.format, *ends.tolist())))


def large(path: Path, names: list[str]) -> int:
    print("| Format | MB | CPU seconds of `info` | Peak MB |\n|---|--:|--:|--:|")
    for name in names or LARGE_FILES:
        write_large(path, *LARGE_FILES[name])
        command = [sys.executable, "-m", "lstui", "info", str(path)]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            return 1
        size = path.stat().st_size / 1e6
        cpu = usage.ru_utime + usage.ru_stime
        print(f"| {name} | {size:.0f} | {cpu:.1f} | {usage.ru_maxrss / 1e3:.0f} |", flush=True)
    return 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        if sys.argv[1:2] == ["--large"]:
            sys.exit(large(Path(folder) / "graph", sys.argv[2:]))
        sys.exit(main(Path(folder) / "graph"))
