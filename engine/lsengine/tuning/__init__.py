"""The engine's tuning constants, each with its reason, in a module for each stage.

Users cannot change these; what they can change is in `settings.py`. No bound depends on them for
its validity. They decide only how soon a bound is reached, and when a run gives up.

These are plain classes, since making dataclasses of them would slow down every start.
"""
