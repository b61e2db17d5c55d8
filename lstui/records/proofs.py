"""Writing the certificate and the checkpoint of a run to npz files, and reading a checkpoint."""

import hashlib
import math
import operator
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from lsengine.methods.step import PaperStage, SolverPosition, Step, StopReason
from lsengine.model.primal import PrimalPoint
from lsengine.model.problem import Solution
from lsengine.presolve.components import Part
from lsengine.proof.linear import LinearCertificate
from lsengine.proof.tree import ComponentsProof, Proof, ReductionProof
from lsengine.solvers.protocol import PrimalDualPoint
from lstui.errors import InputError
from lstui.files import replacing
from lstui.records.arrays import as_json, from_json, opened_arrays
from lstui.records.block_arrays import point_arrays, read_point
from lstui.records.joined_arrays import Arrays, joined, separated
from lstui.records.part_arrays import (
    certificate_arrays,
    cut_arrays,
    read_certificate,
    read_cuts,
    read_search,
    triangle_by_columns,
    triangle_by_rows,
)
from lstui.records.schema import FORMAT

# In a checkpoint, the names of the arrays that say where the solver was begin with this.
ITERATE_PREFIX = "position_"


def write_certificate(path: Path, certificate: Proof, *, nonnegative: bool) -> None:
    arrays = {"format": FORMAT, "bound": certificate.bound, "nonnegative": nonnegative}
    if isinstance(certificate, ReductionProof | ComponentsProof):
        _save(path, arrays | _sum_arrays(certificate))
    else:
        _save(path, arrays | certificate_arrays(certificate))


def certified_bound(path: Path) -> float:
    """The bound that a stored certificate claims. It is infinite unless the file is undamaged."""
    try:
        with zipfile.ZipFile(path) as archive, opened_arrays(path) as arrays:
            return math.inf if archive.testzip() else float(arrays["bound"])
    except (OSError, InputError, zipfile.BadZipFile):
        return math.inf


def write_checkpoint(path: Path, step: Step, run_id: str) -> None:
    """Store a step with the run's id. It would not be valid for another graph."""
    if step.parts is None:
        arrays = _checkpoint_arrays(step, "", run_id)
    else:
        parts = [_checkpoint_arrays(part, key, run_id) for key, part in step.parts.items()]
        arrays = joined(parts) | {"part_count": np.array(len(parts))}
    _save(path, arrays | {"format": FORMAT, "checksum": _checksum(arrays, run_id)})


def has_checksum(path: Path, run_id: str) -> bool:
    """Whether all that the engine trusts in a checkpoint is as the worker wrote it for this run."""
    with opened_arrays(path) as arrays:
        if "checksum" not in arrays:
            return False
        return bool(arrays["checksum"].item() == _checksum(arrays, run_id))


def read_checkpoint(path: Path, n: int, run_id: str) -> Step:
    """The stored step of a run on a problem with n vertices or variables.

    Raises InputError if the file is of another run, or if the zip format finds it damaged.
    """
    with opened_arrays(path) as arrays:
        if not 1 <= arrays["format"] <= FORMAT:
            raise ValueError
        if "part_count" not in arrays:
            facts = from_json(arrays["facts"]) | {"n": n, "bound": math.inf, "status": None}
            return _read_part(arrays, facts, run_id)
        checkpoints = {}
        for part in separated(arrays, operator.index(arrays["part_count"])):
            facts = from_json(part["facts"])
            checkpoints[str(facts["part"])] = _read_part(part, facts, run_id)
        return Step(n, ComponentsProof(math.inf, (), ()), parts=checkpoints)


def _save(path: Path, arrays: Arrays) -> None:
    with replacing(path) as file:
        np.savez(file, **arrays)


def _sum_arrays(proof: Proof) -> Arrays:
    arrays: Arrays = {}
    if isinstance(proof, ReductionProof):
        kernel, proof = proof.kernel, proof.child
        if kernel.grid_weights is not None:
            arrays["grid_weights"] = kernel.grid_weights
        if kernel.reduction is not None:
            arrays |= kernel.reduction.steps
        if not isinstance(proof, ComponentsProof):
            proof = ComponentsProof.of((Part.whole(kernel.graph),), (proof,))
    assert isinstance(proof, ComponentsProof)
    copies = [part.copies for part in proof.parts]
    arrays |= joined([certificate_arrays(child) for child in proof.children])
    arrays["part_copies"] = np.array([len(part) for part in copies], dtype=np.int32)
    arrays["part_sizes"] = np.array([part.shape[1] for part in copies], dtype=np.int32)
    vertices = [np.zeros(0, dtype=np.int32), *(part.ravel() for part in copies)]
    arrays["part_vertices"] = np.concatenate(vertices).astype(np.int32)
    return arrays


def _checksum(arrays: Mapping[str, Any], run_id: str) -> str:
    """A hash of the rows or, where there are parts, of everything, as their bounds are trusted."""
    digest = hashlib.sha256(run_id.encode())
    for key in sorted(arrays.keys() - {"format", "checksum"}):
        if "part_count" in arrays or key.removeprefix(ITERATE_PREFIX).startswith("row_"):
            array = arrays[key]
            digest.update(f"{key} {array.dtype.str} {array.shape}".encode() + array.tobytes())
    return digest.hexdigest()


def _checkpoint_arrays(step: Step, key: str, run_id: str) -> Arrays:
    """The arrays of one part. A partial one counts as unfinished, as its limits may rise."""
    incumbent, is_final = step.incumbent, step.is_finished and not step.is_partial
    facts = {
        "run": run_id,
        "part": key,
        "n": step.n,
        "bound": step.bound,
        "status": step.stop_reason if is_final else None,
        "stage": step.position and step.position.stage,
        "found": None if incumbent is None else [incumbent.value, incumbent.vertices],
    }
    position = {} if step.search is None else certificate_arrays(step.search)
    if step.position is not None:
        position |= _position_arrays(step.position.portable())
    arrays = {"facts": as_json(facts)} | certificate_arrays(step.proof)
    arrays |= _primal_arrays(step.primal if is_final else None)
    return arrays | {ITERATE_PREFIX + name: array for name, array in position.items()}


def _position_arrays(position: SolverPosition) -> Arrays:
    iterate = position.iterate
    all_cuts = np.ones(len(iterate.cuts), dtype=np.bool_)
    arrays = cut_arrays(iterate.cuts, iterate.multipliers, all_cuts)
    arrays["point"] = iterate.point.astype(np.float32)
    arrays |= point_arrays(iterate.second_level)
    if position.generators is None:
        return arrays | {"dual": triangle_by_rows(iterate.dual)}
    return arrays | {"dual": iterate.dual, "generators": position.generators.ravel()}


def _primal_arrays(point: PrimalPoint | None) -> Arrays:
    if point is None:
        return {}
    arrays = {"primal_x": point.x, "primal_violation": np.array([point.violation])}
    return arrays if point.products is None else arrays | {"primal_products": point.products}


def _read_primal(arrays: Mapping[str, Any], n: int) -> PrimalPoint | None:
    if "primal_x" not in arrays:
        return None
    violation = arrays["primal_violation"].item()
    return PrimalPoint(arrays["primal_x"].reshape(n), arrays.get("primal_products"), violation)


def _read_part(arrays: Mapping[str, Any], facts: dict[str, Any], run_id: str) -> Step:
    if facts["run"] != run_id or facts["status"] not in (None, "converged", "stalled"):
        raise ValueError
    n = operator.index(facts["n"])
    names = [name for name in arrays if name.startswith(ITERATE_PREFIX)]
    position = {name.removeprefix(ITERATE_PREFIX): arrays[name] for name in names}
    incumbent = None
    if facts["found"]:
        value, vertices = facts["found"]
        incumbent = Solution(value, tuple(map(operator.index, vertices)))
    proof = read_certificate(arrays, n, float(facts["bound"]))
    reason = None if facts["status"] is None else StopReason(facts["status"])
    if reason is StopReason.STALLED and isinstance(proof, LinearCertificate):
        reason = None  # the part may have been too large then, and fit now
    return Step(
        n,
        proof,
        incumbent,
        reason,
        position=_read_position(position, facts["stage"], n) if "point" in position else None,
        search=read_search(position) if "search_bound" in position else None,
        primal=_read_primal(arrays, n),
    )


def _read_position(arrays: Mapping[str, Any], stage: Any, n: int) -> SolverPosition:
    if stage is not None:
        group, bound = stage
        stage = PaperStage(operator.index(group), float(bound))
    dual, generators = arrays["dual"].astype(np.float64).ravel(), None
    if "generators" in arrays:
        generators = arrays["generators"].astype(np.int32).reshape(-1, n)
    else:
        dual = triangle_by_columns(dual, n + 1)
    point = arrays["point"].astype(np.float64).ravel()
    cuts, multipliers = read_cuts(arrays, n)
    iterate = PrimalDualPoint(point, dual, cuts, multipliers, second_level=read_point(arrays, n))
    return SolverPosition(iterate, stage, generators=generators)
