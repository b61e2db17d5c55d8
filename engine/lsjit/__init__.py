"""Compiling with numba, and keeping the machine code on disk safely.

numba's cache notices a change in a function's own file only, runs whatever machine code a file
holds, and raises an error when the disk is full. So each function gets a cache folder of its own,
which is named after all that goes into its code, and is checked before numba reads it.

The engine and the checker both use this package. It computes nothing for either.
"""
