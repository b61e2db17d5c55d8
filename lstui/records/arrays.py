"""Storing arrays in npz files without pickles, and with them the problem of a run."""

import json
import tokenize
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from lscheck.errors import Refuted
from lsengine.model.graph import Graph
from lsengine.model.problem import Problem
from lsengine.model.program import Program
from lsengine.model.rows import row_arrays, row_matrix
from lstui.errors import InputError, describe_os_error
from lstui.files import replacing
from lstui.records.schema import FORMAT

PROGRAM_FIELDS = ("costs", "constant", "maximise", "lower", "upper")
# Compressing takes about a second for this much, and a long list of edges hardly shrinks.
LARGEST_COMPRESSED_BYTES = 8_000_000
# What numpy, zipfile and our own code raise when the arrays of a file are missing or malformed.
DAMAGED_FILE_ERRORS = (
    Refuted,
    ValueError,
    ArithmeticError,
    LookupError,
    TypeError,
    EOFError,
    RuntimeError,
    SyntaxError,
    tokenize.TokenError,
    zipfile.BadZipFile,
    zlib.error,
)


def write_problem(path: Path, problem: Problem, labels: Sequence[Any]) -> None:
    """Save a graph or program with the labels of its vertices or variables."""
    arrays = problem_arrays(problem, labels)
    size = sum(np.asarray(array).nbytes for array in arrays.values())
    save = np.savez_compressed if size <= LARGEST_COMPRESSED_BYTES else np.savez
    with replacing(path) as file:
        save(file, **arrays)


def problem_arrays(problem: Problem, labels: Sequence[Any]) -> dict[str, Any]:
    """Return the arrays that store a graph or program."""
    arrays: dict[str, Any] = {"format": FORMAT}
    if isinstance(problem, Graph) and isinstance(labels, range) and labels.step == 1:
        arrays["first_label"] = np.array(labels.start)
    else:
        arrays["labels"] = as_json(list(labels))
    if isinstance(problem, Graph):
        arrays |= _edge_arrays(problem)
        arrays["weights"] = problem.weights
    else:
        arrays |= {name: getattr(problem, name) for name in PROGRAM_FIELDS}
        arrays |= row_arrays(problem.matrix)
        if problem.long_numbers:
            arrays["long_numbers"] = as_json(problem.long_number_triples())
    return arrays


def read_problem(path: Path) -> tuple[Problem, Sequence[Any]]:
    """Load the problem and the labels that `write_problem` saved."""
    with opened_arrays(path) as arrays:
        return _problem_of(arrays), _labels_of(arrays)


def read_labels(path: Path) -> Sequence[Any]:
    """Load only the labels that `write_problem` saved."""
    with opened_arrays(path) as arrays:
        return _labels_of(arrays)


def as_json(value: object) -> NDArray[np.uint8]:
    """Encode a value as an array of JSON bytes, which an npz file holds without a pickle."""
    return np.frombuffer(json.dumps(value).encode(), dtype=np.uint8)


def from_json(array: NDArray[np.uint8]) -> Any:
    return json.loads(array.tobytes())


@contextmanager
def opened_arrays(path: Path) -> Iterator[Mapping[str, Any]]:
    """Open an npz file. Within the block, a missing or malformed array raises an InputError."""
    with reading(path), path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        yield arrays


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn the errors of a missing or malformed array of this file into an InputError."""
    try:
        yield
    except OSError as error:
        raise InputError(describe_os_error(error)) from None
    except DAMAGED_FILE_ERRORS:
        raise InputError(f"{path}: the file is damaged") from None


def _edge_arrays(graph: Graph) -> dict[str, Any]:
    """Return the adjacency matrix as bits or, if that is smaller, its upper triangle as CSR."""
    if 32 * (graph.n + 1 + graph.m) >= graph.n**2:
        return {"adjacency": np.packbits(graph.adjacency, axis=1)}
    first, second = graph.edges().T
    starts = np.searchsorted(first, np.arange(graph.n + 1))
    return {"edge_starts": starts.astype(np.int32), "edge_ends": second.astype(np.int32)}


def _labels_of(arrays: Mapping[str, Any]) -> Sequence[Any]:
    if "labels" in arrays:
        labels: list[Any] = from_json(arrays["labels"])
        return labels
    first = int(arrays["first_label"])
    return range(first, first + len(arrays["weights"]))


def _problem_of(arrays: Mapping[str, Any]) -> Problem:
    if "edge_ends" in arrays:
        weights = arrays["weights"]
        n = len(weights)
        ends = arrays["edge_ends"]
        entries = (np.ones(len(ends), dtype=np.bool_), ends, arrays["edge_starts"])
        upper = csr_array(entries, shape=(n, n))
        upper.check_format(full_check=True)
        if upper.diagonal().any():
            raise ValueError
        return Graph(upper + upper.T, weights)
    if "adjacency" in arrays:
        weights = arrays["weights"]
        adjacency = np.unpackbits(arrays["adjacency"], axis=1, count=len(weights))
        return Graph(adjacency.astype(np.bool_), weights)
    costs, constant, maximise, lower, upper = (arrays[name] for name in PROGRAM_FIELDS)
    matrix = row_matrix(arrays, len(costs))
    triples = from_json(arrays["long_numbers"]) if "long_numbers" in arrays else []
    long_numbers = {
        position: Fraction(numerator, denominator) for position, numerator, denominator in triples
    }
    return Program(costs, float(constant), bool(maximise), matrix, lower, upper, long_numbers)
