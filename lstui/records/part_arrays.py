"""The arrays that store one certificate.

docs/records.md lists the arrays. `verify` reads them with code of its own.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from lsengine.arrays import Booleans, Floats
from lsengine.model.cuts import Cuts, join_keys, split_keys
from lsengine.model.layout import pack_triangle, unpack_triangle
from lsengine.model.rows import Family, Rows
from lsengine.proof.certificate import Certificate, OrbitalBasis
from lsengine.proof.linear import LinearCertificate
from lsengine.proof.tree import Proof, SearchCertificate
from lstui.records.arrays import as_json, from_json, row_arrays, row_matrix
from lstui.records.block_arrays import proof_arrays, read_proof
from lstui.records.joined_arrays import Arrays

SEARCH_PREFIX = "search_"


def certificate_arrays(certificate: Proof) -> Arrays:
    """The vectors that hold a certificate of any kind."""
    if isinstance(certificate, SearchCertificate):
        return certificate.arrays | {"search_bound": np.array([certificate.bound])}
    if isinstance(certificate, LinearCertificate):
        if not len(certificate.rows):
            return {}
        return _row_arrays(certificate.rows) | {"row_multiplier": certificate.multipliers}
    assert isinstance(certificate, Certificate)
    arrays = cut_arrays(certificate.cuts, certificate.multipliers, certificate.multipliers > 0)
    if certificate.basis is not None:
        arrays["generators"] = certificate.basis.generators.ravel()
        arrays["root_rows"] = certificate.basis.rows
        arrays["root_columns"] = certificate.basis.columns
        arrays["root"] = certificate.dual
    elif certificate.dual is not None:
        arrays["dual"] = triangle_by_rows(certificate.dual)
    return arrays | proof_arrays(certificate.second_level)


def read_certificate(arrays: Mapping[str, Any], n: int, bound: float) -> Proof:
    """The certificate that `certificate_arrays` stored, for n vertices. Its cuts are not lifted."""
    if "search_bound" in arrays:
        return read_search(arrays)
    if "row_multiplier" in arrays:
        rows = _read_rows(arrays, n)
        return LinearCertificate(bound, rows, arrays["row_multiplier"].reshape(len(rows)))
    cuts, multipliers = read_cuts(arrays, n)
    second_level = read_proof(arrays, n)
    if "root" in arrays:
        generators = arrays["generators"].reshape(-1, n)
        basis = OrbitalBasis(generators, arrays["root_rows"], arrays["root_columns"])
        return Certificate(bound, arrays["root"], cuts, multipliers, basis, second_level)
    dual = triangle_by_columns(arrays["dual"], n + 1) if "dual" in arrays else None
    return Certificate(bound, dual, cuts, multipliers, None, second_level)


def read_search(arrays: Mapping[str, Any]) -> SearchCertificate:
    own = {name: arrays[name] for name in arrays if name.startswith(SEARCH_PREFIX)}
    return SearchCertificate(own.pop("search_bound").item(), own)


def cut_arrays(cuts: Cuts, multipliers: Floats, chosen: Booleans) -> Arrays:
    """The chosen cuts, each as a row, a vertex and a side, so that it can be checked."""
    if cuts.rows is None or not chosen.any():
        return {}
    row, vertex, side = split_keys(cuts.keys[chosen], cuts.rows.n)
    used, renumbered = np.unique(row, return_inverse=True)
    return _row_arrays(cuts.rows.take(used)) | {
        "cut_row": renumbered,
        "cut_vertex": vertex,
        "cut_side": side,
        "cut_multiplier": multipliers[chosen],
    }


def read_cuts(arrays: Mapping[str, Any], n: int) -> tuple[Cuts, Floats]:
    """The cuts that `cut_arrays` stored, as rows and keys only, and their multipliers."""
    if "cut_row" not in arrays:
        return Cuts.none(0), np.zeros(0)
    rows = _read_rows(arrays, n)
    keys = join_keys(arrays["cut_row"], arrays["cut_vertex"], arrays["cut_side"], n)
    if not ((keys >= 0) & (keys < 2 * n * len(rows))).all():
        raise ValueError  # compiled code does not check its indices
    cuts = Cuts(csr_array((len(keys), 0)), np.zeros(len(keys)), rows, keys)
    return cuts, arrays["cut_multiplier"].reshape(len(keys))


def triangle_by_rows(by_columns: Floats) -> Floats:
    """Files hold a lower triangle row by row, where the engine packs it column by column."""
    order = math.isqrt(2 * len(by_columns))
    by_rows: Floats = unpack_triangle(by_columns, order)[np.tri(order, dtype=np.bool_)]
    return by_rows


def triangle_by_columns(by_rows: Floats, order: int) -> Floats:
    matrix = np.zeros((order, order), order="F")
    matrix[np.tri(order, dtype=np.bool_)] = by_rows
    return pack_triangle(matrix)


def _row_arrays(rows: Rows) -> Arrays:
    classes = {family.name: [family.times_x, family.times_complement] for family in rows.families}
    return row_arrays(rows.matrix) | {
        "row_family": np.array(list(classes))[rows.family_of],
        "row_centre": rows.centres,
        "row_rhs": rows.rhs,
        "classes": as_json(classes),
    }


def _read_rows(arrays: Mapping[str, Any], n: int) -> Rows:
    classes = from_json(arrays["classes"])
    families = tuple(Family(name, *map(tuple, sides)) for name, sides in classes.items())
    names, family_of = np.unique(arrays["row_family"], return_inverse=True)
    family_of = np.array([list(classes).index(name) for name in names])[family_of]
    matrix = row_matrix(arrays, n)
    rows = Rows(matrix, arrays["row_rhs"], families, family_of, arrays["row_centre"])
    if not matrix.shape[0] == len(rows) == len(family_of):
        raise ValueError
    return rows
