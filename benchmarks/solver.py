"""Time to a given bound on one core, against the targets that the solver must keep.

    python benchmarks/solver.py DIMACS_FOLDER

The targets are the times of a plain implementation of the same method on the machine that
docs/performance.md names. Building rows is left out on both sides. So that runs on other machines
compare, each time is also given in float64 eigendecompositions of the same order, timed here.
"""

import argparse
import math
import statistics
import sys
import timeit
from pathlib import Path

import numpy as np
import scipy.linalg
from threadpoolctl import threadpool_limits
from timing import timed

# instance, vertices, relaxation, bound as rounded, seconds
TARGETS = (
    ("brock200_1", 200, "theta-plus", "27.198", 0.4),
    ("p_hat300-1", 300, "theta-plus", "10.021", 1.2),
    ("C125-9", 125, "cover", "35.892", 1.1),
    ("keller4", 171, "cover", "12.916", 1.5),
    ("brock200_2", 200, "nodal-alpha", "14.016", 1.3),
    ("p_hat300-1", 300, "nodal-alpha", "8.584", 6.2),
    ("p_hat300-1", 300, "nodal-alpha", "8.570", 12.0),
    ("brock800_1", 800, "nodal-alpha", "41.52", 29.0),
)


def time_to_bound(path: Path, relaxation: str, bound: str) -> tuple[float, float]:
    """Seconds of solving until the proven bound rounds to `bound` or less, and of building rows."""
    level = float(bound) + 0.5 * 10.0 ** -len(bound.partition(".")[2])
    run = timed(str(path), relaxation, level, threads=1, tol=5e-5)
    solving = run.seconds - run.build_seconds if run.status == "reached" else math.inf
    return solving, run.build_seconds


def eigendecomposition_seconds(order: int) -> float:
    matrix = np.random.default_rng(0).normal(size=(order, order))
    with threadpool_limits(1):
        times = timeit.repeat(lambda: scipy.linalg.eigh(matrix, driver="evd"), number=1, repeat=9)
    return statistics.median(times)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path, help="holds brock200_1.stb and the others")
    parser.add_argument("--repeats", type=int, default=3, help="the median counts")
    parser.add_argument("--quick", action="store_true", help="leave out brock800_1")
    arguments = parser.parse_args()

    print("| Instance | Relaxation | Bound | Seconds | In eigh | Target | Speed-up | Rows, s |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    missed = 0
    for name, n, relaxation, bound, target in TARGETS[: -1 if arguments.quick else None]:
        repeats = arguments.repeats if target < 20 else 1
        path = arguments.folder / f"{name}.stb"
        results = [time_to_bound(path, relaxation, bound) for _ in range(repeats)]
        seconds, building = statistics.median_low(results)
        units = seconds / eigendecomposition_seconds(n + 1)
        missed += seconds > target
        print(
            f"| {name} | {relaxation} | {bound} | {seconds:.2f} | {units:.0f} | {target} "
            f"| {target / seconds:.1f} | {building:.1f} |",
            flush=True,
        )
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
