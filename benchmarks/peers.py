"""The time that cvxpy with SCS and csdp-theta take to the same bound as lstui. See speed.py."""

import re
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import networkx
import scipy.linalg  # noqa: F401 (so that threadpoolctl finds our BLAS)
from threadpoolctl import threadpool_info
from timing import Timing, timed, with_threads

CASES = (
    ("C125-9", "theta-plus"),
    ("brock200_1", "theta-plus"),
    ("p_hat300-2", "theta-plus"),
    ("gnp:500,0.5,11", "theta-plus"),
    ("DSJC125.1", "cover"),
    ("keller4", "cover"),
    ("gnp:200,0.1,12", "cover"),
    ("MANN_a27", "edge"),
    ("DSJC125.5", "nodal-alpha"),
    ("brock200_2", "nodal-alpha"),
    ("gnp:200,0.7,13", "nodal-alpha"),
    ("p_hat300-1", "nodal-alpha"),
)
# Bounds count as the same if they agree to the two decimals of the paper's tables.
SAME_BOUND = 0.005
# SCS gets a tenth of these as its eps.
TOLERANCES = (1e-2, 3e-3, 1e-3, 3e-4, 1e-4)
# A peer that is cut off counts with this time, which understates the speed-up.
PEER_SECONDS = 120
LEAST_MEAN, LEAST_SINGLE = 50, 15

THETA_DENSITIES = (0.25, 0.35, 0.5)
THETA_TOLERANCE, LEAST_OVER_CSDP = 1e-5, 50


def median_of_three(*arguments: object, **settings: object) -> Timing:
    return sorted(timed(*arguments, **settings) for _ in range(3))[1]


def against_scs(data: Path, threads: int) -> list[str]:
    """The level is where the paper's loop ends; or, if SCS cannot get there, where SCS does."""
    print("| Graph | Relaxation | Bound | lstui, s | MB | In eigh | SCS, s | MB | eps | Speed-up |")
    print("|---|---" + "|--:" * 8 + "|")
    ratios = []
    for name, relaxation in CASES:
        instance = name if ":" in name else str(data / "dimacs" / f"{name}.stb")
        loop = {"schedule": "paper", "threads": threads}
        level = timed(instance, relaxation, **loop).bound + SAME_BOUND
        loop |= {"solver": "scs", "time_limit": PEER_SECONDS}
        for tolerance in TOLERANCES:
            peer = timed(instance, relaxation, level, tol=tolerance, **loop)
            if peer.status in ("reached", "time_limit"):
                break
        else:
            level = peer.bound
        over = "> " * (peer.status == "time_limit")
        ours = median_of_three(instance, relaxation, level, threads=threads)
        ratios.append(peer.seconds / ours.seconds if ours.status == "reached" else 1e-3)
        print(
            f"| {name} | {relaxation} | {level:.3f} | {ours.seconds:.2f} | {ours.megabytes:.0f} "
            f"| {ours.eigen_share:.0%} | {over}{peer.seconds:.1f} | {peer.megabytes:.0f} "
            f"| {tolerance / 10:.0e} | {over}{ratios[-1]:.0f} |",
            flush=True,
        )
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean {mean:.1f}, least {min(ratios):.1f}")
    targets = {"mean": mean >= LEAST_MEAN, "least": min(ratios) >= LEAST_SINGLE}
    return [f"the {name} speed-up over SCS" for name, met in targets.items() if not met]


def against_csdp(data: Path, threads: int) -> list[str]:
    if not shutil.which("csdp-theta"):
        return ["csdp-theta is not installed (Debian: coinor-csdp libopenblas0-pthread)"]
    print("| Density | θ | lstui, s | csdp-theta, s | Speed-up |\n" + "|--:" * 5 + "|")
    misses = []
    for density in THETA_DENSITIES:
        graph = networkx.gnp_random_graph(200, density, seed=14)
        edges = [f"{one + 1} {other + 1}\n" for one, other in graph.edges]
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / "graph").write_text(f"200\n{len(edges)}\n{''.join(edges)}")
            (folder / "graph.stb").write_text("e ".join([f"p edge 200 {len(edges)}\n", *edges]))
            theta, seconds = csdp_theta(folder, threads)
            path = str(folder / "graph.stb")
            ours = median_of_three(path, "theta", tol=THETA_TOLERANCE, threads=threads)
        ratio = seconds / ours.seconds
        print(
            f"| {density} | {ours.bound:.4f} | {ours.seconds:.2f} | {seconds:.1f} | {ratio:.0f} |"
        )
        if ratio < LEAST_OVER_CSDP or abs(ours.bound / theta - 1) > 2 * THETA_TOLERANCE:
            misses.append(f"θ at density {density}, where csdp-theta has {theta}")
    return misses


def csdp_theta(folder: Path, threads: int) -> tuple[float, float]:
    """Its bound and seconds. An old OpenBLAS may not know the processor, so it gets our kernel."""
    keys = ("axtol", "atytol", "objtol")
    (folder / "param.csdp").write_text("".join(f"{key}={THETA_TOLERANCE}\n" for key in keys))
    kernels = [one["architecture"] for one in threadpool_info() if "architecture" in one]
    environment = with_threads(threads) | ({"OPENBLAS_CORETYPE": kernels[0]} if kernels else {})
    started = time.perf_counter()
    output = subprocess.check_output(
        ["csdp-theta", "graph"], cwd=folder, env=environment, text=True
    )
    seconds = time.perf_counter() - started
    return float(re.search(r"Dual objective value: (\S+)", output)[1]), seconds
