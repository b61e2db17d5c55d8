"""The paper's three plans in full, and our tables beside the published ones.

    python benchmarks/paper.py DATA_FOLDER RUNS [--jobs 2]

DATA_FOLDER is as for published.py. What RUNS has finished is not run again. Fetched graphs and
coefficients are kept beside it in RUNS.data, so that no earlier cache shortens the times.
"""

import argparse
import math
import os
import statistics
import subprocess
import sys
from collections import Counter, defaultdict
from pathlib import Path

from published import table

import lstui

PLANS = ("paper-random.toml", "paper-dimacs.toml", "paper-covers.toml")
DIMACS = ("theta-plus", "edge", "partition", "cover-cut")
RANDOM = ("lp-nodal-alpha", "theta-plus", "edge", "cover")
NODAL = ("nodal-degree", "nodal-theta", "nodal-alpha")
MOST_MEGABYTES = 2000


def run_plans(data: Path, runs: Path, jobs: int) -> None:
    command, environment = [sys.executable, "-m", "lstui"], {"LSTUI_DATA": f"{runs}.data"}
    options = {"env": os.environ | environment, "stdout": sys.stderr, "check": True}
    for collection in ("dimacs", "random"):
        subprocess.run([*command, "fetch", collection, "--from", data / collection], **options)
    command += ["--batch", "--runs", runs, "--jobs", str(jobs), "--threads", "1"]
    for plan in PLANS:
        subprocess.run([*command, plan], **options)


def print_table(headings: list[str], lines: list[list[object]]) -> None:
    print(f"\n| {' | '.join(headings)} |\n|---{'|--:' * (len(headings) - 1)}|")
    for cells in lines:
        print(f"| {' | '.join(map(str, cells))} |")


def pair(ours: float, theirs: float, notable: float) -> str:
    shown = f"{math.ceil(100 * ours - 1e-9) / 100:.2f}"
    return f"{f'**{shown}**' if abs(ours - theirs) > notable else shown} / {theirs:.2f}"


def report(data: Path, records: list[lstui.Record]) -> None:
    ours = {(record.instance.name, record.relaxation): record for record in records}
    cells, seconds = defaultdict(dict), defaultdict(Counter)

    def count_time(key: tuple[str, str], record: lstui.Record, theirs: str) -> None:
        build, total = record.seconds.build, record.seconds.total
        seconds[key].update(runs=1, build=build, rest=total - build, paper=float(theirs))

    for row in table(data, "dimacs_bounds"):
        record = ours[row["instance"], row["relaxation"]]
        line = cells[record.instance.name, record.instance.alpha]
        line[record.relaxation] = pair(record.bound, float(row["bound"]), 0.03)
        count_time(("DIMACS", record.relaxation), record, row["seconds"])
    lines = sorted(cells.items(), key=lambda item: item[0][0].lower())
    print_table(
        ["Graph", "α", *DIMACS, *NODAL],
        [[*key, *(line.get(name, "") for name in DIMACS + NODAL)] for key, line in lines],
    )

    groups, cells = defaultdict(list), defaultdict(dict)
    for row in table(data, "instances"):
        if row["collection"] == "random":
            groups[tuple(row["instance"].split("_")[1:3])].append(row)
    for row in table(data, "random_gaps"):
        gaps = []
        for graph in groups[row["n"], row["p"]]:
            record = ours[graph["instance"], row["relaxation"]]
            gaps.append(100 * (record.bound / int(graph["alpha"]) - 1))
            if row["mean_seconds"]:
                count_time(("random", record.relaxation), record, row["mean_seconds"])
        gap = pair(statistics.mean(gaps), float(row["mean_gap_percent"]), 0.15)
        cells[row["n"], row["p"]][row["relaxation"]] = gap
    print_table(
        ["n", "p", *RANDOM, *NODAL],
        [[*key, *(line[name] for name in RANDOM + NODAL)] for key, line in cells.items()],
    )
    print_table(
        ["Graphs", "Relaxation", "Runs", "Rows, s", "Solving, s", "The paper's solving, s"],
        [[*key, *(f"{value:,.0f}" for value in sums.values())] for key, sums in seconds.items()],
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("runs", type=Path)
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    run_plans(arguments.data, arguments.runs, arguments.jobs)
    records = lstui.load_runs(arguments.runs)
    report(arguments.data, records)
    statuses = Counter(record.status.value for record in records)
    peak = max(record.environment.peak_memory_mb for record in records)
    hours = sum(record.seconds.total for record in records) / 3600
    print(f"\n{dict(statuses)}; {hours:.2f} hours of runs; no worker passed {peak:.0f} MB")
    return 1 if peak > MOST_MEGABYTES or set(statuses) != {"converged"} else 0


if __name__ == "__main__":
    sys.exit(main())
