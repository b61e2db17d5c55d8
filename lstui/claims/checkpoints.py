"""Checking the rows in a checkpoint, before a resumed run goes on with them."""

from lscheck.arrays import Arrays, load
from lscheck.check import check
from lscheck.errors import require
from lscheck.tree import Node
from lstui.claims.record import cached_compiler, checked_problem
from lstui.records.folder import RunFolder
from lstui.records.migrations.proofs import upgraded_rows


def check_checkpoint_rows(folder: RunFolder, threads: int) -> None:
    """Raise Refuted unless every row in the run's checkpoint holds for its instance."""
    problem = checked_problem(folder)
    for prefix in ("", "position_"):
        stored = load(folder.checkpoint, prefix)
        if not prefix:
            is_whole = "part_count" not in stored and "search_bound" not in stored
            require(is_whole, "its checksum is wrong")
        vectors = upgraded_rows(Arrays(stored))
        if "row_multiplier" in stored:
            vectors["row_multiplier"] = stored["row_multiplier"]
        check(problem, Node(vectors, "sum of squares"), threads=threads, compiler=cached_compiler)
