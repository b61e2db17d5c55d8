"""θ⁺ of large graphs that presolve and symmetry leave large, against the published values.

    python benchmarks/unstructured.py DATA [GRAPH...] [--threads 2] [--limit 600]
        [--beside CHECKOUT] [--cut-off-ratio R]

DATA/large holds the graphs, and DATA/published/large.csv the values. Every run is a whole command,
as in structure.py. A run of the other checkout that is cut off counts with the time that it had.
With `--cut-off-ratio`, it is cut off once it has taken R times as long as ours, which saves time
and can only understate the speed-up.
"""

import argparse
import csv
import statistics
import sys
from pathlib import Path

from structure import run

GRAPHS = ("G1", "G14", "G22", "G35", "G43", "G51", "1dc.1024", "2dc.1024", "socfb-haverford76")
# The published values are of a slightly stronger model. On these graphs, it agrees with θ⁺.
LARGEST_DEVIATION = 2e-4
LEAST_MEAN, LEAST_SINGLE = 8, 2
SHORTEST_CUT_OFF = 20


def published_values(data: Path) -> dict[str, float]:
    with (data / "published" / "large.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["rinnal_value"]]
    return {row["file"]: float(row["rinnal_value"]) for row in rows}


def other_seconds(path: Path, options: argparse.Namespace, our_seconds: float) -> tuple[float, str]:
    """The seconds of the other checkout, and its cells in the table."""
    limit = min(options.limit, max(SHORTEST_CUT_OFF, options.cut_off_ratio * our_seconds))
    shortened = argparse.Namespace(threads=options.threads, limit=limit)
    record = run(path, shortened, "-r", "theta-plus", checkout=options.beside.resolve())
    is_cut_off = record["status"] == "time_limit"
    seconds = limit if is_cut_off else record["seconds"]["total"]
    over = "> " * is_cut_off
    cells = f" {record['bound']:.3f} | {over}{seconds:.1f} | {over}{seconds / our_seconds:.1f} |"
    return seconds, cells


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path, help="the reference data")
    parser.add_argument("graphs", nargs="*", help="names in DATA/large, or generators")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--limit", type=float, default=600, help="seconds for each run")
    parser.add_argument("--beside", type=Path, help="another checkout to compare with")
    parser.add_argument("--cut-off-ratio", type=float, default=float("inf"))
    options = parser.parse_intermixed_args()
    files = {path.name.rsplit(".", 2)[0]: path.resolve() for path in options.data.glob("large/*")}
    published = published_values(options.data)

    columns = ["n", "m", "Bound", "Published", "Seconds", "MB", "`verify`, s"]
    if options.beside:
        columns += ["Other bound", "Other seconds", "Ratio"]
    print(f"| Graph | {' | '.join(columns)} |\n|---" + "|--:" * len(columns) + "|")
    ratios, misses = [], []
    for name in options.graphs or GRAPHS:
        source = files.get(name, name)
        record = run(source, options, "-r", "theta-plus")
        if record is None:
            parser.error(f"no such graph: {name}")
        instance, bound, seconds = record["instance"], record["bound"], record["seconds"]["total"]
        value = published.get(Path(source).name)
        line = (
            f"| {name} | {instance['n']:,} | {instance['m']:,} | {bound:.3f} "
            f"| {'' if value is None else f'{value:.3f}'} | {seconds:.1f} "
            f"| {record['environment']['peak_memory_mb']:.0f} | {record['verify_seconds']:.1f} |"
        )
        if record["status"] != "converged":
            misses.append(f"{name} ended as {record['status']}")
        if name in GRAPHS and value is not None and abs(bound / value - 1) > LARGEST_DEVIATION:
            misses.append(f"the bound of {name}")
        if options.beside:
            theirs, cells = other_seconds(source, options, seconds)
            ratios.append(theirs / seconds)
            line += cells
        print(line, flush=True)
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"\nGeometric mean {mean:.1f}, least {min(ratios):.1f}")
        if mean < LEAST_MEAN or min(ratios) < LEAST_SINGLE:
            misses.append("the speed-up")
    for miss in misses:
        print(f"MISS: {miss}")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
