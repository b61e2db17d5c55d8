"""What each family of `best` adds to a lifted clique cover, in the same time.

python benchmarks/families.py INSTANCE... [--seconds 15]
"""

import argparse
import time
from dataclasses import replace
from functools import partial

from lsengine.budget import Budget
from lsengine.methods.solve import solve
from lsengine.methods.warmup import warm_up
from lsengine.relaxations import RELAXATIONS, RowSources
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one

# The cuts of `best` alone, without its exact search and its blocks.
BEST = replace(RELAXATIONS["best"], branches="never", second_level="never")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("instances", nargs="+")
    parser.add_argument("--seconds", type=float, default=15)
    arguments = parser.parse_args()
    formulations, all_searches = BEST.row_sources()
    choices = {"none": (), **{search.__name__: (search,) for search in all_searches}}
    choices["all"] = all_searches
    warm_up()
    print(f"| Graph | {' | '.join(choices)} |\n|---{'|--:' * len(choices)}|")
    for spec in arguments.instances:
        instance, cells = resolve_one(spec, ReadOptions()).load(ReadOptions()), []
        for searches in choices.values():
            relaxation = replace(BEST, row_sources=partial(RowSources, formulations, searches))
            budget = Budget(time.monotonic() + arguments.seconds)
            state = solve(instance.problem, relaxation, budget=budget)
            cells.append(f"{state.bound:.2f}")
        print(f"| {instance.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
