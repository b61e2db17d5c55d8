"""Whether any relaxation is over 0.5 % above what a weaker one reaches in a third of the time.

    python benchmarks/ladder.py [INSTANCE...] [--limits 2 6 20]

The default instances are built in or generated. Each run has one core.
"""

import argparse
import sys
from functools import cache

import lstui

ALLOWED_EXCESS = 0.005
# Each relaxation, with the next weaker ones. For `best`, every other one counts as weaker.
WEAKER = {
    "lp-clique": [],
    "exact": [],
    "theta-plus": ["lp-clique"],
    "cover": ["lp-clique", "theta-plus"],
    "clique": ["lp-clique", "theta-plus", "cover"],
    "nodal-alpha": ["lp-clique", "theta-plus"],
    "level-2": ["lp-clique", "theta-plus"],
}
WEAKER["best"] = list(WEAKER)
RANDOM = [(120, 0.1), (200, 0.05), (200, 0.3), (300, 0.7), (500, 0.02), (500, 0.5), (1000, 0.1)]
INSTANCES = ["keller4", "MANN_a9", "paley:401", *(f"gnp:{n},{p},7" for n, p in RANDOM)]

ended: dict[tuple[str, str], lstui.Record] = {}


@cache
def bound(instance: str, relaxation: str, limit: float) -> float:
    """The bound at this limit. A run that has ended by itself is not repeated with more time."""
    record = ended.get((instance, relaxation))
    if record is None or record.settings.time_limit > limit:
        record = lstui.solve(instance, relaxation, time_limit=limit, threads=1, cache=False)
    if record.status == "converged":
        ended[instance, relaxation] = record
    return record.bound


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("instances", nargs="*", default=INSTANCES)
    parser.add_argument("--limits", type=float, nargs="+", default=[2, 6, 20])
    arguments = parser.parse_args()
    count = misses = 0
    for instance in arguments.instances:
        for limit in sorted(arguments.limits):
            for name, others in ((name, others) for name, others in WEAKER.items() if others):
                lowest, other = min((bound(instance, one, limit / 3), one) for one in others)
                own = bound(instance, name, limit)
                count += 1
                if own > (1 + ALLOWED_EXCESS) * lowest:
                    misses += 1
                    case = f"{instance}, {limit:g} s"
                    print(f"{case}: {name} {own:.2f}, but {other} {lowest:.2f}", flush=True)
    print(f"{count - misses} of {count} runs are within {ALLOWED_EXCESS:.1%} of all weaker ones")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
