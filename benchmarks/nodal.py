"""How fast whole `nodal-theta` runs are on the DIMACS graphs of up to 400 vertices.

    python benchmarks/nodal.py DATA_FOLDER [GRAPH...] [--threads 1] [--beside CHECKOUT]

DATA_FOLDER is as for published.py. With `--beside`, another checkout of lstui runs each graph too,
and the coefficients of the two are compared. Each run starts with an empty cache, from which its
coefficients are then read. Times leave out imports, compiling and reading the graph.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from timing import with_threads

MOST_VERTICES = 400
LEAST_SPEED_UP = 3
HERE = Path(__file__).resolve().parents[1]


class Run(NamedTuple):
    """`rows_seconds` are the part of `seconds` that went into the coefficients."""

    seconds: float
    cpu_seconds: float
    rows_seconds: float
    status: str
    coefficients: dict[str, int]


def run(checkout: Path, graph: Path, threads: int) -> Run:
    command = [sys.executable, "-m", "lstui", "--batch", str(graph), "-r", "nodal-theta"]
    command += ["--threads", str(threads), "--json"]
    with tempfile.TemporaryDirectory() as folder:
        environment = with_threads(threads) | {
            "PYTHONPATH": f"{checkout}{os.pathsep}{checkout / 'engine'}",
            "LSTUI_DATA": folder,
            "LSTUI_RUNS": str(Path(folder, "runs")),
        }
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        if done.returncode:
            sys.exit(f"the run failed in {checkout}:\n{done.stderr}")
        (cache,) = Path(folder, "coefficients").glob("*.theta")
        _checksum, content = cache.read_text().split("\n", 1)
    coefficients = {vertex: value for vertex, (value, _) in json.loads(content).items()}
    record = json.loads(done.stdout)
    times = record["seconds"]
    return Run(times["total"], times["cpu"], times["build"], record["status"], coefficients)


def vertex_count(graph: Path) -> int:
    with graph.open() as lines:
        return next(int(line.split()[2]) for line in lines if line.startswith("p"))


def cells(one: Run) -> str:
    share = one.rows_seconds / one.seconds
    return f" {one.seconds:.2f} | {one.cpu_seconds:.2f} | {share:.0%} |"


def differences(ours: Run, theirs: Run) -> int:
    vertices = ours.coefficients.keys() | theirs.coefficients.keys()
    return sum(ours.coefficients.get(one) != theirs.coefficients.get(one) for one in vertices)


def summarise(pairs: list[tuple[Run, Run]]) -> list[str]:
    """Print the speed-ups over all graphs, and return the misses."""
    misses = []
    for field, name in (("seconds", "wall"), ("cpu_seconds", "CPU"), ("rows_seconds", "rows")):
        ours, theirs = ([getattr(one, field) for one in side] for side in zip(*pairs, strict=True))
        ratios = [their / our for our, their in zip(ours, theirs, strict=True)]
        in_all, mean = sum(theirs) / sum(ours), statistics.geometric_mean(ratios)
        print(
            f"{name}: {sum(ours):.1f} s beside {sum(theirs):.1f} s, {in_all:.1f} times as fast in "
            f"all, {mean:.1f} in geometric mean, and at least {min(ratios):.1f}"
        )
        if field != "rows_seconds" and min(in_all, mean) < LEAST_SPEED_UP:
            misses.append(f"the speed-up in {name} time")
    return misses


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("graphs", nargs="*", help="names of DIMACS graphs; by default the small")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--beside", type=Path, help="another checkout to compare with")
    arguments = parser.parse_intermixed_args()
    known = {path.stem: path.resolve() for path in sorted(arguments.data.glob("dimacs/*.stb"))}
    if unknown := set(arguments.graphs) - set(known):
        parser.error(f"no such graph: {', '.join(sorted(unknown))}")
    small = [name for name, path in known.items() if vertex_count(path) <= MOST_VERTICES]
    if not known:
        parser.error(f"there are no graphs in {arguments.data / 'dimacs'}")

    columns = ["Seconds", "CPU", "In coefficients"]
    if arguments.beside:
        columns += ["Beside", "CPU", "In coefficients", "CPU ratio", "Coefficients that differ"]
    print(f"| Graph | {' | '.join(columns)} |\n|---" + "|--:" * len(columns) + "|")
    pairs, misses = [], []
    for name in arguments.graphs or small:
        ours = run(HERE, known[name], arguments.threads)
        line = f"| {name} |{cells(ours)}"
        if ours.status != "converged":
            misses.append(f"{name} ended as {ours.status}")
        if arguments.beside:
            theirs = run(arguments.beside.resolve(), known[name], arguments.threads)
            pairs.append((ours, theirs))
            differing = differences(ours, theirs)
            line += f"{cells(theirs)} {theirs.cpu_seconds / ours.cpu_seconds:.1f} | {differing} |"
            if differing:
                misses.append(f"the coefficients of {name}")
        print(line, flush=True)
    if pairs:
        print()
        misses += summarise(pairs)
    for miss in misses:
        print(f"MISS: {miss}")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
