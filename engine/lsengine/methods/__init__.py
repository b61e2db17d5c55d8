"""The methods that prove bounds, and the ways to combine them.

A method takes a `Task` and the `Step` to start from, and yields steps. `recipes.py` puts methods
together for each relaxation, and `solve.py` runs the result.
"""
