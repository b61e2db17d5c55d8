"""From the arrays of a checkpoint of format 1 or 2 to its tree."""

import numpy as np

from lscheck.arrays import Arrays
from lscheck.tree import Node, separated
from lstui.records.arrays import as_json, from_json
from lstui.records.migrations.proofs import upgraded_blocks, upgraded_part, upgraded_rows

POSITION_PREFIX = "position_"


def upgraded_checkpoint(arrays: Arrays) -> Node:
    """Return the step of the whole problem, or a node with the step of each part."""
    if "part_count" not in arrays:
        return _step(arrays)
    parts = separated(arrays, int(arrays.get("part_count", "iu")))
    return Node({}, "parts", [_step(Arrays(part)) for part in parts])


def _step(arrays: Arrays) -> Node:
    stored = arrays.content
    proof = upgraded_part(arrays)
    facts = from_json(stored["facts"])
    is_lifted = any(name in proof for name in ("dual", "root", "cut_row", "search_order"))
    if facts.get("status") == "stalled" and not is_lifted:
        facts["status"] = None  # the part may have been too large then, and fit now
    content = {name: stored[name] for name in stored if name.startswith("primal_")}
    position = {
        name.removeprefix(POSITION_PREFIX): stored[name].ravel()
        for name in stored
        if name.startswith(POSITION_PREFIX)
    }
    children = [proof]
    if "point" in position:
        children.append(_solver_position(Arrays(position)))
    if "search_bound" in position:
        children.append(Node(position, "search position"))
    return Node(content | {"facts": as_json(facts)}, "step", children)


def _solver_position(arrays: Arrays) -> Node:
    stored = arrays.content
    content = upgraded_rows(arrays)
    if content:
        classes = from_json(stored["classes"])
        content["classes"] = np.ravel([classes[name] for name in content["row_families"]])
    names = ("point", "dual", "generators", "triples")
    content |= {name: stored[name] for name in names if name in stored}
    blocks = upgraded_blocks(arrays) if "block_centres" in arrays else []
    return Node(content, "solver position", blocks)
