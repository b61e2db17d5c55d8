"""Checking the rows in a checkpoint that lacks its checksum, before a run goes on with them."""

from lscheck.check import check
from lscheck.errors import require
from lscheck.tree import Node
from lstui.claims.record import cached_compiler, checked_problem
from lstui.records.checkpoints import checkpoint_tree
from lstui.records.folder import RunFolder


def check_checkpoint_rows(folder: RunFolder, threads: int) -> None:
    """Raise Refuted unless every row in the run's checkpoint holds for its instance."""
    problem = checked_problem(folder)
    step = checkpoint_tree(folder.checkpoint)
    require(step.tag == "step", "its checksum is wrong")
    for node in step.children:
        rows = {
            name: row for name, row in node.content.items() if name.startswith(("row_", "cut_"))
        }
        check(problem, Node(rows, "sum of squares"), threads=threads, compiler=cached_compiler)
