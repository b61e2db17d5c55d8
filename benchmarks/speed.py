"""How fast lstui is: beside its peers, on large graphs, as n grows, and from a cold start.

    python benchmarks/speed.py DATA_FOLDER [PART...] [--threads 1] [--beside CHECKOUT]

DATA_FOLDER is as for published.py. `--threads` is for the parts with peers; the others take two.
`--beside` has the part `start` time another checkout of lstui too.
"""

import argparse
import compileall
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from peers import against_csdp, against_scs
from timing import timed

# instance, relaxation, the bound to reach or None to converge, seconds
LARGE = (
    ("p_hat700-1", "nodal-alpha", 11.30, 200),
    ("MANN_a27", "partition", 131.02, 120),
    ("p_hat700-2", "theta-plus", None, 45),
    ("brock800_1", "nodal-alpha", 41.55, 180),
)
SIZES = (200, 500, 1000, 2000)
MOST_SECONDS, MOST_MEGABYTES = 180, 2000
MOST_COLD, MOST_WARM = 20, 3
COLD_STARTS, WARM_STARTS_EACH = 3, 5
HERE = Path(__file__).resolve().parents[1]


def large(data: Path, threads: int) -> list[str]:
    print("| Graph | Relaxation | Bound | Seconds | MB |\n|---|---" + "|--:" * 3 + "|")
    misses = []
    for name, relaxation, level, limit in LARGE:
        path = str(data / "dimacs" / f"{name}.stb")
        run = timed(path, relaxation, level or -math.inf, threads=2, time_limit=2 * limit)
        print(
            f"| {name} | {relaxation} | {level or run.status} | {run.seconds:.1f} "
            f"| {run.megabytes:.0f} |",
            flush=True,
        )
        if run.seconds > limit or run.status != ("reached" if level else "converged"):
            misses.append(f"{name} {relaxation}")
    return misses


def growth(data: Path, threads: int) -> list[str]:
    print("| n | Seconds | Iterations | ms each | In eigh | In derivatives | MB |")
    print("|--:" * 7 + "|")
    misses = []
    for n in SIZES:
        run = timed(f"gnp:{n},0.5,1", "theta-plus", threads=2)
        print(
            f"| {n} | {run.seconds:.1f} | {run.iterations} "
            f"| {1000 * run.seconds / run.iterations:.1f} | {run.eigen_share:.0%} "
            f"| {run.derivative_share:.0%} | {run.megabytes:.0f} |",
            flush=True,
        )
        if (
            run.status != "converged"
            or run.seconds > MOST_SECONDS
            or run.megabytes > MOST_MEGABYTES
        ):
            misses.append(f"theta-plus at n = {n}")
    return misses


def start(data: Path, threads: int, beside: Path | None = None) -> list[str]:
    """A whole command, first without compiled loops. With `beside`, two checkouts take turns."""
    checkouts = [HERE] if beside is None else [HERE, beside.resolve()]
    for checkout in checkouts:  # as an installer does
        for package in ("lstui", "engine"):
            compileall.compile_dir(checkout / package, quiet=1)
    cold, warm = [[] for _ in checkouts], [[] for _ in checkouts]
    for _ in range(COLD_STARTS):
        with tempfile.TemporaryDirectory() as folder:
            for starts in [cold] + [warm] * WARM_STARTS_EACH:
                for index, checkout in enumerate(checkouts):
                    starts[index].append(whole_command(checkout, Path(folder, str(index))))
    misses = []
    for name, starts, most in (
        ("the first run", cold, MOST_COLD),
        ("a later run", warm, MOST_WARM),
    ):
        ours, *others = (statistics.median(seconds for seconds, _ in one) for one in starts)
        line = f"keller4 cover, {name}: {ours:.2f} s"
        for other in others:
            line += f", which is {ours / other:.2f} of the other checkout's {other:.2f} s"
        print(line)
        if ours >= most or any(compiled != (starts is cold) for _, compiled in starts[0]):
            misses.append(name)
    return misses


def whole_command(checkout: Path, folder: Path) -> tuple[float, bool]:
    """The seconds that the command takes, and whether it says that it compiles."""
    command = [sys.executable, "-m", "lstui", "--batch", "keller4", "-r", "cover", "--force"]
    environment = os.environ | {
        "PYTHONPATH": f"{checkout}{os.pathsep}{checkout / 'engine'}",
        "NUMBA_CACHE_DIR": str(folder / "code"),
        "LSTUI_RUNS": str(folder / "runs"),
    }
    started = time.perf_counter()
    done = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"the command failed in {checkout}:\n{done.stderr}")
    return time.perf_counter() - started, "compiling" in done.stderr


SHARING = {
    "scs": against_scs,
    "csdp": against_csdp,
    "large": large,
    "growth": growth,
    "start": start,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(SHARING)}; by default all")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--beside", type=Path, help="another checkout to compare with")
    arguments = parser.parse_intermixed_args()
    if unknown := set(arguments.parts) - set(SHARING):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    parts = SHARING | {"start": partial(start, beside=arguments.beside)}
    misses = []
    for part in arguments.parts or parts:
        print(f"\n## {part}\n", flush=True)
        misses += parts[part](arguments.data, arguments.threads)
    for miss in misses:
        print(f"MISS: {miss}")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
