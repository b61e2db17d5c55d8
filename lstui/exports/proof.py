"""A run's problem and proof, with the checker's source, as one file that Python can run.

The file is a zip archive. To Python it is a program, and to numpy an npz file.
"""

import zipfile
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import IO, Any

import numpy as np

from lscheck.arrays import load
from lscheck.errors import Refuted, require
from lstui.claims.record import checked_problem, incidence_vector
from lstui.errors import InputError
from lstui.records.folder import RunFolder
from lstui.records.proofs import read_proof
from lstui.records.schema import Record
from lstui.records.trees import tree_arrays

MAIN = '''\
"""Run this archive with Python to check its proof. It needs numpy, and is faster with numba."""

import sys

from lscheck.__main__ import main

sys.exit(main(sys.argv))
'''


def proof_arrays(folder: RunFolder, record: Record) -> dict[str, Any]:
    """Return the arrays of the file, or raise InputError. They hold no text of the user's.

    So the labels are left out, and the vertices or variables are numbered from 1.
    """
    try:
        require(folder.certificate.exists(), "the run has no proof")
        problem = load(folder.problem) | {"first_label": np.array(1)}
        proof = tree_arrays(read_proof(folder.certificate))
        if record.incumbent is not None:
            x = incidence_vector(checked_problem(folder), record.incumbent)
            proof["incumbent"] = np.flatnonzero(x)
    except Refuted as reason:
        raise InputError(f"{folder.path}: {reason}") from None
    problem.pop("labels", None)
    arrays = {f"problem/{name}": array for name, array in problem.items()}
    return arrays | {f"proof/{name}": array for name, array in proof.items()}


def write_archive(file: IO[bytes], arrays: dict[str, Any]) -> None:
    """Write the checker and the arrays. No member has a date, so one run always gives one file."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, source in [("__main__.py", MAIN.encode()), *_sources(files("lscheck"), "")]:
            with archive.open(name, "w") as member:
                member.write(source)
        for name, array in arrays.items():
            is_large = array.nbytes > zipfile.ZIP64_LIMIT // 2
            with archive.open(f"{name}.npy", "w", force_zip64=is_large) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def _sources(folder: Traversable, parent: str) -> Iterator[tuple[str, bytes]]:
    """Yield the name in the archive and the content of each Python file in or below the folder."""
    place = f"{parent}{folder.name}/"
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _sources(entry, place)
        elif entry.name.endswith(".py"):
            yield place + entry.name, entry.read_bytes()
