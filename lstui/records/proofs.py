"""Storing the proof of a run in its certificate. docs/proofs.md specifies the file."""

import math
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from lscheck.arrays import Arrays, load
from lscheck.errors import within
from lscheck.tree import Node, read_tree
from lstui.errors import InputError
from lstui.files import replacing
from lstui.records.arrays import opened_arrays
from lstui.records.migrations.proofs import upgraded_proof
from lstui.records.schema import FORMAT
from lstui.records.trees import tree_arrays

if TYPE_CHECKING:
    from lsengine.proof.tree import Proof


def write_certificate(path: Path, proof: "Proof") -> None:
    with replacing(path) as file:
        np.savez(file, format=FORMAT, bound=proof.bound, **tree_arrays(proof.stored()))


def read_proof(path: Path) -> Node:
    """Read the proof in a certificate of any format, or raise `Refuted`."""
    arrays = Arrays(load(path))
    with within(path.name):
        return read_tree(arrays) if "tags" in arrays else upgraded_proof(arrays)


def certified_bound(path: Path) -> float:
    """The bound that a stored certificate claims. It is infinite unless the file is undamaged."""
    try:
        with zipfile.ZipFile(path) as archive, opened_arrays(path) as arrays:
            return math.inf if archive.testzip() else float(arrays["bound"])
    except (OSError, InputError, zipfile.BadZipFile):
        return math.inf
