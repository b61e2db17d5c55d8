"""Weak duality: add terms that are never negative to the objective, until the sum is easy to bound.

With v = (1, x), multipliers λ ≥ 0 and semidefinite matrices G and G_j, the terms are

    degree one:    λ (b - hᵀx), for a valid row hᵀx ≤ b;
    degree two:    vᵀGv, and the *cuts* λ (b - hᵀx) x_j and λ (b - hᵀx)(1 - x_j);
    degree three:  x_j vᵀG_j v, for each child.

The images of a feasible point under a group of automorphisms are feasible and have the same value.
So the sum may be averaged over the group, and one term can stand for its whole orbit.
"""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from lscheck.arrays import ENTRIES_PER_BATCH, Array, batches
from lscheck.context import Context
from lscheck.errors import Refuted, require
from lscheck.graph import as_graph
from lscheck.problem import MANTISSA_BITS, Problem
from lscheck.program import Program
from lscheck.squares.blocks import quadratic_terms
from lscheck.squares.gram import gram_of_dual, gram_of_root
from lscheck.squares.graph_rows import GRAPH_FAMILIES, check_graph_rows
from lscheck.squares.orbitals import checked_generators, first_row, orbitals_of
from lscheck.squares.polynomial import Polynomial, binary_places, fixed_point
from lscheck.squares.program_rows import PROGRAM_FAMILIES, check_program_rows
from lscheck.squares.rows import NEAR_CLIQUE, Rows, read_rows
from lscheck.tree import Node


class _Multiples(NamedTuple):
    """The terms λ (b - hᵀx) v_a of some chosen rows, or λ (b - hᵀx)(1 - v_a) on side 1."""

    rows: Rows
    chosen: Array
    a: Array
    sides: Array
    multipliers: Array


def bound(problem: Problem, node: Node, context: Context) -> Fraction:
    """Add up the objective and all terms of the node, and bound that polynomial."""
    generators = checked_generators(problem, node)
    require("dual" not in node or "generators" not in node, "with a group, the matrix is a root")
    gram = gram_of_dual(node, problem.n + 1) if "dual" in node else None
    is_linear = not (gram or node.children or "generators" in node or "cut_multiplier" in node)
    orbitals = first_row(problem.n) if is_linear else orbitals_of(generators)
    if "generators" in node and "root" in node:
        gram = gram_of_root(node, orbitals)
    context.facts.matrices += gram is not None
    multiples = _checked_multiples(problem, node, context)
    blocks = quadratic_terms(problem, node, generators, context) if node.children else None

    objective = [problem.weights, problem.errors] if problem.errors.any() else [problem.weights]
    places = list(map(binary_places, objective))
    places += [binary_places(some.multipliers) + some.rows.places for some in multiples]
    places += [-terms.exponent for terms in (gram, blocks) if terms]
    polynomial = Polynomial(orbitals, max(places))
    for weights in objective:
        polynomial.add(0, np.arange(1, problem.n + 1), fixed_point(weights, polynomial.places))
    if blocks:
        coefficients = blocks.integers << (polynomial.places + blocks.exponent)
        polynomial.add(blocks.rows, blocks.columns, coefficients)
    margin = sum(_add_multiples(problem, polynomial, some) for some in multiples)
    total = polynomial.bound(problem, gram, nonnegative=context.nonnegative) + margin
    if blocks:
        _check_most_vertices(problem, blocks.most_vertices, total)
    return total


def _checked_multiples(problem: Problem, node: Node, context: Context) -> list[_Multiples]:
    """Read the rows, and their multipliers as they are and as cuts. Each row must be valid."""
    if "row_multiplier" not in node and "cut_multiplier" not in node:
        return []
    is_program = isinstance(problem, Program)
    rows = read_rows(node, problem.n, PROGRAM_FAMILIES if is_program else GRAPH_FAMILIES)
    multiples = []
    if "row_multiplier" in node:
        require(not rows.is_of(NEAR_CLIQUE).any(), "a near-clique row does not hold unless lifted")
        multipliers = _multipliers(node, "row", len(rows.rhs))
        zeros = np.zeros(len(multipliers), dtype=np.int8)
        multiples.append(_Multiples(rows, np.arange(len(zeros)), zeros, zeros, multipliers))
        _count_families(context.facts.rows, multiples[-1])
    if "cut_multiplier" in node:
        multipliers = _multipliers(node, "cut", None)
        chosen = node.indices("cut_row", len(multipliers), below=len(rows.rhs))
        vertices = node.indices("cut_vertex", len(multipliers), below=problem.n)
        sides = node.indices("cut_side", len(multipliers), below=2)
        multiples.append(_Multiples(rows, chosen, vertices + 1, sides, multipliers))
        _count_families(context.facts.cuts, multiples[-1])
    if isinstance(problem, Program):
        check_program_rows(problem, rows, context)
    else:
        check_graph_rows(as_graph(problem, "such rows"), rows, context)
    return multiples


def _multipliers(node: Node, kind: str, count: int | None) -> Array:
    multipliers = node.floats(f"{kind}_multiplier", count)
    for index in np.flatnonzero(multipliers < 0)[:1]:
        raise Refuted(f"the multiplier of {kind} {index} is negative: {multipliers[index]:g}")
    return multipliers


def _count_families(counter: Counter[str], multiples: _Multiples) -> None:
    counts = np.bincount(multiples.rows.family[multiples.chosen])
    for family in np.flatnonzero(counts):
        counter[multiples.rows.families[family]] += int(counts[family])


def _add_multiples(problem: Problem, polynomial: Polynomial, multiples: _Multiples) -> Fraction:
    """Add the terms, and return a margin for a program, whose rows were rounded to floats."""
    rows = multiples.rows
    is_near_clique = rows.is_of(NEAR_CLIQUE)
    mean_length = len(rows.vertices) // max(len(rows.rhs), 1)
    size = 0
    for span in batches(len(multiples.chosen), 1 + ENTRIES_PER_BATCH // (1 + mean_length)):
        chosen, a, on_side_1 = multiples.chosen[span], multiples.a[span], multiples.sides[span] == 1
        multipliers = fixed_point(multiples.multipliers[span], polynomial.places - rows.places)
        owners, entries = rows.entries(chosen)
        owners = np.concatenate([np.arange(len(chosen)), owners])
        b = np.concatenate([np.zeros_like(chosen), rows.vertices[entries] + 1])
        slack = np.concatenate([rows.rhs[chosen], -rows.coefficients[entries]])
        terms = (-multipliers << rows.places)[owners]
        others = slack != -1  # most coefficients are 1, and need no product of their own
        terms[others] = multipliers[owners[others]] * fixed_point(slack[others], rows.places)
        if isinstance(problem, Program):
            size += np.abs(terms).sum()
        polynomial.add(np.where(on_side_1, 0, a)[owners], b, terms)
        if (taken := on_side_1[owners]).any():
            polynomial.add(a[owners[taken]], b[taken], -terms[taken])
        if len(near := np.flatnonzero(is_near_clique[chosen])):
            for owners, first, second in rows.pairs(chosen[near]):
                polynomial.add(first + 1, second + 1, multipliers[near[owners]] << rows.places)
    return Fraction(size, 2 ** (polynomial.places + MANTISSA_BITS))


def _check_most_vertices(graph: Problem, most_vertices: int, bound: Fraction) -> None:
    """Raise `Refuted` unless a bound for the stable sets of up to k vertices holds for them all.

    That is so if any k vertices of positive weight weigh more than the bound. A stable set with
    more of them would then hold a smaller one that contradicts the bound.
    """
    weights = np.sort(graph.weights[graph.weights > 0]).tolist()
    require(
        most_vertices >= len(weights) or sum(map(Fraction, weights[:most_vertices])) > bound,
        f"the blocks cover stable sets of {most_vertices} vertices, and the bound allows more",
    )
