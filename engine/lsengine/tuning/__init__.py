"""The engine's tuning constants, each with its reason, in a module for each stage.

Users cannot change these; what they can change is in `settings.py`. No bound depends on them for
its validity. They decide only how soon a bound is reached, and when a run gives up, except those
that choose rows or reductions: a change to one of these needs a new revision of its relaxations.

`benchmarks/constants.py` shows what each is worth. Before adding one, look in `shared.py`.

These are plain classes, since making dataclasses of them would slow down every start.
"""
