"""Comparing what a record claims with what `lscheck` proves from the arrays in its folder."""
