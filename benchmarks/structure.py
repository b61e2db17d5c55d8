"""What presolve and symmetry gain, what they cost where there is no structure, and how they scale.

    python benchmarks/structure.py DATA gain [--beside CHECKOUT]
    python benchmarks/structure.py DATA cost scaling classic

Every run is a whole `lstui --batch` command in a new process. The seconds are those of its record,
which include presolve, and leave out start-up and reading.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

HERE = Path(__file__).resolve().parents[1]
STRUCTURED = ("G11", "G32", "G48", "G50", "G67", "1et.1024", "1et.2048", "1tc.1024")
STRUCTURED += ("1zc.1024", "1zc.2048", "1zc.4096", "keller5")
UNSTRUCTURED = ("gnp:200,0.5,1", "gnp:200,0.1,1", "gnp:500,0.5,1", "gnp:1000,0.5,1")
LEAST_GAIN, MOST_COST, MOST_GROWTH, MOST_MEGABYTES = 30, 0.05, 15, 1000


def lstui(checkout: Path, *arguments: object) -> subprocess.CompletedProcess:
    environment = os.environ | {"PYTHONPATH": f"{checkout}{os.pathsep}{checkout / 'engine'}"}
    command = [sys.executable, "-m", "lstui", *map(str, arguments)]
    return subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)


def run(instance: object, options: argparse.Namespace, *flags: object, checkout: Path = HERE):
    """The record of a run, or None if it was refused. Ours gets the seconds of `verify` too."""
    with tempfile.TemporaryDirectory() as runs:
        common = ("--runs", runs, "--threads", options.threads, "--no-cache", "--json")
        done = lstui(checkout, "--batch", instance, *common, "--time-limit", options.limit, *flags)
        if not done.stdout:
            return None
        record = json.loads(done.stdout)
        assert record["status"] != "failed", record["error"]
        if checkout == HERE:
            started = time.perf_counter()
            lstui(HERE, "verify", "--runs", runs, record["id"]).check_returncode()
            record["verify_seconds"] = time.perf_counter() - started
        return record


def gain(options: argparse.Namespace) -> bool:
    """θ⁺ of graphs with structure. A run of the other checkout that does not end counts in full."""
    print("| Graph | Bound | Seconds | Verify | Other bound | Other seconds | Ratio |")
    print("|---" + "|--:" * 6 + "|")
    ratios, converged = [], True
    for name in options.graphs or STRUCTURED:
        path = options.data / "large" / f"{name}.stb.xz"
        instance = path.resolve() if path.exists() else name
        ours = run(instance, options, "-r", "theta-plus")
        converged &= ours["status"] == "converged"
        seconds = ours["seconds"]["total"]
        cells = [name, f"{ours['bound']:.3f}", f"{seconds:.3g}", f"{ours['verify_seconds']:.1f}"]
        if options.beside:
            other = run(instance, options, "-r", "theta-plus", checkout=options.beside.resolve())
            finished = other is not None and other["status"] == "converged"
            other_seconds = other["seconds"]["total"] if finished else options.limit
            ratios.append(other_seconds / seconds)
            bound = "refused" if other is None else f"{other['bound']:.3f}"
            cells += [bound, f"{other_seconds:.1f}", f"{ratios[-1]:.0f}"]
        print(f"| {' | '.join(cells)} |", flush=True)
    if ratios:
        print(f"\nGeometric mean {statistics.geometric_mean(ratios):.0f}")
    return converged and (not ratios or statistics.geometric_mean(ratios) >= LEAST_GAIN)


def cost(options: argparse.Namespace) -> bool:
    """The time of presolve and of the search for symmetry, as a share of that of θ⁺."""
    from lsengine.methods.solve import solve
    from lsengine.methods.warmup import warm_up
    from lsengine.relaxations import RELAXATIONS
    from lsengine.settings import Settings
    from lstui.inputs.options import ReadOptions
    from lstui.inputs.resolve import resolve_one

    relaxation = RELAXATIONS["theta-plus"]
    warm_up(relaxation)

    def seconds_outside_solver(name: str, reduce: str) -> tuple[float, float]:
        graph = resolve_one(name, ReadOptions()).load(ReadOptions()).problem
        state = solve(graph, relaxation, Settings(reduce=reduce))
        return state.seconds - state.effort.solve - state.effort.incumbent, state.seconds

    print("| Graph | Seconds | Looking, ms | Share |\n|---|--:|--:|--:|")
    shares = []
    for name in UNSTRUCTURED:
        looked, _ = min(seconds_outside_solver(name, "auto") for _ in range(3))
        plain, total = min(seconds_outside_solver(name, "none") for _ in range(3))
        shares.append((looked - plain) / total)
        print(f"| {name} | {total:.2f} | {1000 * (looked - plain):.1f} | {shares[-1]:.1%} |")
    return max(shares) < MOST_COST


def scaling(options: argparse.Namespace) -> bool:
    """θ⁺ of random geometric graphs of mean degree 6, with 20,000 and 200,000 vertices."""
    print(
        "| n | Components | Largest | Bound | Found | Seconds | MB | Verify |\n" + "|--:" * 8 + "|"
    )
    records = []
    for n in (20_000, 200_000):
        points = np.random.default_rng(options.seed).random((n, 2))
        edges = KDTree(points).query_pairs(math.sqrt(6 / (math.pi * n)), output_type="ndarray")
        with tempfile.NamedTemporaryFile("w", suffix=".stb") as file:
            np.savetxt(file, edges + 1, "e %d %d", header=f"p edge {n} {len(edges)}", comments="")
            file.flush()
            record = run(file.name, options, "-r", "theta-plus")
        records.append(record)
        structure = record["structure"]
        print(
            f"| {n} | {structure['components']} | {structure['largest']} | {record['bound']:.1f} "
            f"| {record['incumbent']['value']} | {record['seconds']['total']:.1f} "
            f"| {record['environment']['peak_memory_mb']:.0f} | {record['verify_seconds']:.1f} |",
            flush=True,
        )
    small, large = records
    growth = large["seconds"]["total"] / small["seconds"]["total"]
    print(f"\nThe larger takes {growth:.1f} times as long, and ends as {large['status']}.")
    fits = large["environment"]["peak_memory_mb"] < MOST_MEGABYTES
    return large["status"] == "converged" and growth <= MOST_GROWTH and fits


def classic(options: argparse.Namespace) -> bool:
    """`auto` on the collection `classic`, with the slowest runs."""
    with tempfile.TemporaryDirectory() as runs:
        flags = ("--runs", runs, "--threads", 1, "--jobs", options.threads, "--no-cache", "--json")
        done = lstui(HERE, "--batch", "classic", *flags, "--time-limit", options.limit)
    records = sorted(map(json.loads, done.stdout.splitlines()), key=lambda r: r["seconds"]["total"])
    print("| Graph | Relaxation | Status | Bound | Seconds |\n|---|---|---|--:|--:|")
    for record in records[:-7:-1]:
        print(
            f"| {record['instance']['name']} | {record['relaxation']} | {record['status']} "
            f"| {record['bound']:.3f} | {record['seconds']['total']:.1f} |"
        )
    converged = sum(record["status"] == "converged" for record in records)
    print(f"\n{converged} of {len(records)} converged.")
    return converged == len(records)


def main() -> int:
    tasks = {task.__name__: task for task in (gain, cost, scaling, classic)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path, help="the reference data")
    parser.add_argument("tasks", nargs="+", choices=tasks)
    parser.add_argument("--beside", type=Path, help="another checkout to compare with")
    parser.add_argument("--graphs", nargs="+", help="for `gain`, in place of the usual ones")
    parser.add_argument("--limit", type=float, default=300, help="seconds for each run")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=1, help="of the geometric graphs")
    options = parser.parse_args()
    missed = [name for name in options.tasks if not tasks[name](options)]
    if missed:
        print(f"Missed: {', '.join(missed)}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
