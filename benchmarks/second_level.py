"""The second level: its bounds, the time to check them, and its speed.

    python benchmarks/second_level.py DATA dimacs paley sloane --runs RUNS [--limit 600]
    python benchmarks/second_level.py DATA speed scs

The tables take their graphs from plans/level-2.toml. A graph that has a run in RUNS is not run
again, so they can be filled in parts.
"""

import argparse
import math
import statistics
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
from paper import print_table
from published import table
from threadpoolctl import threadpool_limits
from timing import timed

import lstui
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one

LSTUI = [sys.executable, "-m", "lstui"]
PLAN = Path(__file__).parents[1] / "plans" / "level-2.toml"
LEVELS = {"DSJC125.5": 10.05, "C125-9": 34.77, "sanr200_0.7": 18.81, "brock200_1": 22.10}
MOST_DECOMPOSITIONS = 150
LARGEST_MEAN_GAP = 3.0
MOST_MEGABYTES = 4000


def rounded_up(bound: float) -> str:
    return f"{math.ceil(1000 * bound) / 1000:.3f}"


def planned(prefix: str) -> list[str]:
    return [one for one in tomllib.loads(PLAN.read_text())["instances"] if one.startswith(prefix)]


def results(options: argparse.Namespace, instances: dict[str, str]) -> list[tuple]:
    """For each named instance, its θ⁺, its record of `level-2`, and the seconds of `verify`."""

    def saved() -> dict:
        return {(one.instance.name, one.relaxation): one for one in lstui.load_runs(options.runs)}

    options.runs.mkdir(parents=True, exist_ok=True)
    missing = [source for name, source in instances.items() if (name, "level-2") not in saved()]
    if missing:
        flags = [
            "--runs",
            options.runs,
            "--time-limit",
            options.limit,
            "--threads",
            options.threads,
        ]
        command = [*LSTUI, "--batch", *missing, "-r", "theta-plus", "-r", "level-2", *flags]
        subprocess.run([*map(str, command), "--jobs", options.jobs], stdout=sys.stderr, check=True)
    found, records = [], saved()
    for name in instances:
        record, started = records[name, "level-2"], time.perf_counter()
        subprocess.run([*LSTUI, "verify", record.path], stdout=sys.stderr, check=True)
        found.append((records[name, "theta-plus"].bound, record, time.perf_counter() - started))
    return found


def common_cells(record: lstui.Record, verify_seconds: float) -> list[str]:
    marks = "" if record.status == "converged" else "*"
    if any("a part of the second level" in note for note in record.notes):
        marks = "†"
    seconds = record.seconds.total
    return [rounded_up(record.bound) + marks, f"{seconds:.1f}", f"{verify_seconds:.1f}"]


def dimacs(options: argparse.Namespace) -> bool:
    """The DIMACS graphs, beside the paper's best bounds."""
    names = [one.removeprefix("dimacs/") for one in planned("dimacs/")]
    published = table(options.data, "dimacs_bounds")
    alphas = {row["instance"]: int(row["alpha"]) for row in table(options.data, "instances")}
    files = {name: str(options.data / "dimacs" / f"{name}.stb") for name in names}
    lines, gaps, paper_gaps, is_met, peak = [], [], [], True, 0.0
    for theta_plus, record, verify_seconds in results(options, files):
        name = record.instance.name
        paper = min(float(row["bound"]) for row in published if row["instance"] == name)
        peak = max(peak, record.environment.peak_memory_mb)
        first = [name, alphas[name], f"{theta_plus:.2f}", f"{paper:.2f}"]
        lines.append([*first, *common_cells(record, verify_seconds)])
        is_met &= record.bound < paper or paper == alphas[name]
        if record.instance.n <= 200:
            gaps.append(100 * (record.bound / alphas[name] - 1))
            paper_gaps.append(100 * (paper / alphas[name] - 1))
    print_table(["Graph", "α", "θ⁺", "Paper", "`level-2`", "Seconds", "`verify`, s"], lines)
    ours, theirs = statistics.mean(gaps), statistics.mean(paper_gaps)
    print(f"\nMean gap of {len(gaps)} graphs with n ≤ 200: {ours:.2f} %; the paper: {theirs:.2f} %")
    print(f"Peak memory: {peak:.0f} MB")
    return is_met and peak < MOST_MEGABYTES and ours <= LARGEST_MEAN_GAP


def symmetric(options: argparse.Namespace, prefix: str) -> bool:
    instances = {one.removeprefix("sloane/"): one for one in planned(prefix)}
    lines = []
    for theta_plus, record, verify_seconds in results(options, instances):
        first = [record.instance.name, record.instance.alpha or record.incumbent.value]
        lines.append([*first, f"{theta_plus:.2f}", *common_cells(record, verify_seconds)])
    print_table(["Graph", "Best set", "θ⁺", "`level-2`", "Seconds", "`verify`, s"], lines)
    return True


def paley(options: argparse.Namespace) -> bool:
    """The Paley graphs."""
    return symmetric(options, "paley:")


def sloane(options: argparse.Namespace) -> bool:
    """Sloane's graphs from coding theory."""
    return symmetric(options, "sloane/")


def orders_of_blocks(path: str) -> list[int]:
    graph = resolve_one(path, ReadOptions()).load(ReadOptions()).problem
    return [graph.n + 1, *(graph.n - graph.degrees)]


def bytes_per_entry(path: str, megabytes: float) -> float:
    """The memory beyond that of θ⁺, over the entries in the lower triangles of the blocks."""
    entries = sum(order * (order + 1) // 2 for order in orders_of_blocks(path))
    extra_megabytes = megabytes - timed(path, "theta-plus", threads=1).megabytes
    return extra_megabytes * 2**20 / entries


def seconds_to_decompose_blocks(path: str) -> float:
    """The time of one float64 eigendecomposition of each block, as the median of three tries."""
    random = np.random.default_rng(0)
    orders = orders_of_blocks(path)
    matrices = [random.normal(size=(order, order)) for order in orders]
    times = []
    with threadpool_limits(1):
        for _ in range(3):
            started = time.perf_counter()
            for matrix in matrices:
                np.linalg.eigh(matrix)
            times.append(time.perf_counter() - started)
    return statistics.median(times)


def speed(options: argparse.Namespace) -> bool:
    """The time on one core to reach a bound, as a number of eigendecompositions of every block."""
    lines, ratios = [], []
    for name, level in LEVELS.items():
        path = str(options.data / "dimacs" / f"{name}.stb")
        before = seconds_to_decompose_blocks(path)
        run = timed(path, "level-2", level, threads=1, time_limit=options.limit)
        unit = (before + seconds_to_decompose_blocks(path)) / 2
        ratios.append(run.seconds / unit if run.bound <= level else math.inf)
        cells = [name, f"{level:.2f}", run.iterations, f"{run.seconds:.1f}", f"{ratios[-1]:.0f}"]
        lines.append([*cells, f"{bytes_per_entry(path, run.megabytes):.0f}"])
    print_table(["Graph", "Bound", "Iterations", "Seconds", "In eigh", "Bytes per entry"], lines)

    symmetric_run = timed("paley:401", "level-2", threads=1)
    first_level = timed("gnp:1000,0.5,1", "theta-plus", threads=1)
    print(f"\nlevel-2 of paley:401 converges in {symmetric_run.seconds:.1f} s,", end=" ")
    print(f"and theta-plus of gnp:1000,0.5,1 in {first_level.seconds:.1f} s.")
    return max(ratios) <= MOST_DECOMPOSITIONS and symmetric_run.seconds < first_level.seconds


def scs(options: argparse.Namespace) -> bool:
    """Both solvers on one core, until the proven bound is within 0.01 of the converged one."""
    instance = "gnp:60,0.3,1"
    level = timed(instance, "level-2", threads=1).bound + 0.01
    runs = [
        timed(instance, "level-2", level, threads=1, solver=solver, time_limit=options.limit)
        for solver in ("admm", "scs")
    ]
    for solver, run in zip(("ADMM", "SCS"), runs, strict=True):
        print(f"{solver}: {run.status}, {rounded_up(run.bound)} in {run.seconds:.1f} s")
    print(f"Ratio: {runs[1].seconds / runs[0].seconds:.1f}")
    return runs[0].status == "reached"


def main() -> int:
    tasks = {task.__name__: task for task in (dimacs, paley, sloane, speed, scs)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path, help="the reference data")
    parser.add_argument("tasks", nargs="+", choices=tasks)
    parser.add_argument("--runs", type=Path, default=Path("runs/level-2"))
    parser.add_argument("--limit", type=float, default=600, help="seconds for each run")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--jobs", default="1", help="how many runs go side by side")
    options = parser.parse_args()
    missed = [name for name in options.tasks if not tasks[name](options)]
    if missed:
        print(f"Missed: {', '.join(missed)}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
