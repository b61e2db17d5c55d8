"""A quick solver for θ of small graphs, which goes only as far as ⌊θ⌋ needs."""
