"""Storing a step of a run, so that the run can be resumed from there.

A checkpoint is a tree, as a proof is. docs/records.md lists its nodes.
"""

import hashlib
import math
import operator
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from lscheck import tree
from lscheck.arrays import Arrays
from lsengine.methods.step import PaperStage, SolverPosition, Step, StopReason
from lsengine.model.primal import PrimalPoint
from lsengine.model.problem import Solution
from lsengine.model.vertex_duals import SecondLevelPoint
from lsengine.proof import vectors
from lsengine.proof.sum_of_squares import SumOfSquares
from lsengine.proof.tree import ComponentsProof, Node, Proof, SearchProof, StoredProof
from lsengine.solvers.protocol import PrimalDualPoint
from lstui.files import replacing
from lstui.records.arrays import as_json, from_json, opened_arrays, reading
from lstui.records.migrations.checkpoints import upgraded_checkpoint
from lstui.records.schema import FORMAT
from lstui.records.trees import tree_arrays


def write_checkpoint(path: Path, step: Step, run_id: str) -> None:
    """Store a step with the run's id. It would not be valid for another graph."""
    if step.parts is None:
        arrays = tree_arrays(_step_node(step, "", run_id))
    else:
        parts = [_step_node(part, key, run_id) for key, part in step.parts.items()]
        arrays = tree_arrays(Node({}, "parts", parts)) | {"part_count": np.array(len(parts))}
    with replacing(path) as file:
        np.savez(file, format=FORMAT, checksum=_checksum(arrays, run_id), **arrays)


def has_checksum(path: Path, run_id: str) -> bool:
    """Whether all that the engine trusts in a checkpoint is as the worker wrote it for this run."""
    with opened_arrays(path) as arrays:
        return "checksum" in arrays and arrays["checksum"].item() == _checksum(arrays, run_id)


def checkpoint_tree(path: Path) -> tree.Node:
    """Read a checkpoint of any format as a tree. Raise InputError if it is damaged."""
    with opened_arrays(path) as stored:
        if not 1 <= stored["format"] <= FORMAT:
            raise ValueError
        arrays = Arrays(dict(stored))
        return tree.read_tree(arrays) if "tags" in arrays else upgraded_checkpoint(arrays)


def read_checkpoint(path: Path, n: int, run_id: str) -> Step:
    """The stored step of a run on a problem with n vertices or variables.

    Raises InputError if the file is of another run, or is damaged.
    """
    root = _engine_node(checkpoint_tree(path))
    with reading(path):
        if root.tag != "parts":
            facts = from_json(root.content["facts"]) | {"n": n, "bound": math.inf, "status": None}
            return _read_step(root, facts, run_id)
        steps = {}
        for part in root.children:
            facts = from_json(part.content["facts"])
            steps[str(facts["part"])] = _read_step(part, facts, run_id)
        return Step(n, ComponentsProof(math.inf, (), ()), parts=steps)


def _checksum(arrays: Mapping[str, Any], run_id: str) -> str:
    """A hash of the rows or, where there are parts, of everything, as their bounds are trusted."""
    digest = hashlib.sha256(run_id.encode())
    for key in sorted(arrays.keys() - {"format", "checksum"}):
        if "part_count" in arrays or "row_" in key:
            array = arrays[key]
            digest.update(f"{key} {array.dtype.str} {array.shape}".encode() + array.tobytes())
    return digest.hexdigest()


def _engine_node(node: tree.Node) -> Node:
    return Node(node.content, node.tag, list(map(_engine_node, node.children)))


def _step_node(step: Step, key: str, run_id: str) -> Node:
    """The node of one part. A partial one counts as unfinished, as its limits may rise."""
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
    content: dict[str, Any] = {"facts": as_json(facts)}
    if is_final and step.primal is not None:
        content["primal_x"] = step.primal.x
        content["primal_violation"] = np.array([step.primal.violation])
        if step.primal.products is not None:
            content["primal_products"] = step.primal.products
    children = [step.proof.stored()]
    if step.position is not None:
        children.append(_position_node(step.position.portable()))
    if step.search is not None:
        state = {**step.search.arrays, "search_bound": np.array([step.search.bound])}
        children.append(Node(state, "search position"))
    return Node(content, "step", children)


def _read_step(node: Node, facts: dict[str, Any], run_id: str) -> Step:
    if facts["run"] != run_id or facts["status"] not in (None, "converged", "stalled"):
        raise ValueError
    n, bound, content = operator.index(facts["n"]), float(facts["bound"]), node.content
    proof_node, *others = node.children
    proof: Proof = StoredProof(bound, proof_node)
    if proof_node.tag == SumOfSquares.tag:
        proof = SumOfSquares.from_stored(proof_node, n, bound)
    incumbent = position = search = primal = None
    if facts["found"]:
        value, vertices = facts["found"]
        incumbent = Solution(value, tuple(map(operator.index, vertices)))
    for other in others:
        if other.tag == "solver position":
            position = _read_position(other, facts["stage"], n)
        else:
            search = SearchProof(other.content["search_bound"].item(), dict(other.content))
    if "primal_x" in content:
        x, violation = content["primal_x"].reshape(n), content["primal_violation"].item()
        primal = PrimalPoint(x, content.get("primal_products"), violation)
    reason = None if facts["status"] is None else StopReason(facts["status"])
    return Step(n, proof, incumbent, reason, position=position, search=search, primal=primal)


def _position_node(position: SolverPosition) -> Node:
    iterate = position.iterate
    cuts, second_level = iterate.cuts, iterate.second_level
    content = vectors.of_cuts(cuts, iterate.multipliers, np.ones(len(cuts), dtype=np.bool_))
    if content and cuts.rows is not None:
        content["classes"] = cuts.rows.class_names().ravel()
    content["point"] = iterate.point.astype(np.float32)
    if position.generators is None:
        content["dual"] = vectors.triangle_by_rows(iterate.dual)
    else:
        content |= {"dual": iterate.dual, "generators": position.generators.ravel()}
    if second_level is None:
        return Node(content, "solver position")
    content["triples"] = second_level.triples.astype(np.float32)
    return Node(content, "solver position", list(map(vectors.of_block, second_level.duals)))


def _read_position(node: Node, stage: Any, n: int) -> SolverPosition:
    content = node.content
    if stage is not None:
        group, bound = stage
        stage = PaperStage(operator.index(group), float(bound))
    dual, generators, second_level = content["dual"].astype(np.float64), None, None
    if "generators" in content:
        generators = content["generators"].astype(np.int32).reshape(-1, n)
    else:
        dual = vectors.triangle_by_columns(dual, n + 1)
    if node.children:
        duals = tuple(vectors.read_block(child, n) for child in node.children)
        second_level = SecondLevelPoint(duals, content["triples"].astype(np.float64))
    point = content["point"].astype(np.float64)
    cuts, multipliers = vectors.read_cuts(content, n)
    iterate = PrimalDualPoint(point, dual, cuts, multipliers, second_level=second_level)
    return SolverPosition(iterate, stage, generators=generators)
