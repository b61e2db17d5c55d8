"""The terms of a sum of squares: rows, matrices and blocks, and the orbits that they lie in."""
