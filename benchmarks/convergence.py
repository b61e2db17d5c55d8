"""Whether θ and θ⁺ converge on many small vertex-transitive, regular and line graphs.

python benchmarks/convergence.py [--count 50000] [--seed 0]
"""

import argparse
import statistics
import sys
from pathlib import Path

from lsengine.methods.solve import solve
from lsengine.relaxations import RELAXATIONS

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from degenerate import degenerate_graph


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--count", type=int, default=50_000)
    parser.add_argument("--seed", type=int, default=0, help="that of the first graph")
    arguments = parser.parse_args()
    iterations, misses = [], 0
    for seed in range(arguments.seed, arguments.seed + arguments.count):
        graph = degenerate_graph(seed)
        for relaxation in ("theta", "theta-plus"):
            state = solve(graph, RELAXATIONS[relaxation])
            iterations.append(state.effort.iterations)
            if state.stop_reason != "converged":
                misses += 1
                print(f"seed {seed}, {relaxation}: {state.stop_reason}", flush=True)
    print(f"{len(iterations) - misses} of {len(iterations)} runs converged")
    print(f"iterations: median {statistics.median(iterations):g}, most {max(iterations)}")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
