"""numpy's .npy and .npz, scipy's sparse .npz, and MATLAB's .mat. No file is ever unpickled."""

import io
import zipfile
from typing import Any

import numpy as np
import scipy.sparse

from lstui.errors import shortened
from lstui.inputs.formats.arrays.matrices import array_instance, may_be_edges
from lstui.inputs.formats.converters import converted
from lstui.inputs.formats.document import Document
from lstui.inputs.instance import Instance

# A matrix of floats takes this many times the room of its text, with a digit and a blank each.
FLOAT_ROOM = 4
# scipy holds a variable as it is unpacked, as an array, and as it is handed over.
MATLAB_COPIES = 3


def read_npy(document: Document) -> Instance:
    return array_instance(document, load_npy(document), first=0)


def load_npy(document: Document) -> Any:
    stream = io.BytesIO(document.data)
    with document.library_errors(".npy file"):
        array = np.load(stream, allow_pickle=False)
    if stream.read(1):
        raise document.error(0, "more follows the array; a file holds one")
    return array


def read_npz(document: Document) -> Instance:
    with document.library_errors(".npz file"):
        checked_zip(document, FLOAT_ROOM)
        arrays = dict(np.load(io.BytesIO(document.data), allow_pickle=False))
        if {"format", "shape", "data"} <= arrays.keys():
            document.options.check_size(int(max(arrays["shape"])), document.place)
            matrix = scipy.sparse.load_npz(io.BytesIO(document.data))
            if hasattr(matrix, "check_format"):
                matrix.check_format(full_check=True)
            arrays = {"matrix": matrix.tocoo()}
    return _only_graph(document, arrays, first=0)


def read_mat(document: Document) -> Instance:
    if document.data.startswith(b"MATLAB 7.3"):
        cause = "this is a MATLAB 7.3 file, which lstui does not read; save it with the option -v7"
        raise document.error(0, cause)
    packed = len(document.data)
    memory = MATLAB_COPIES * document.options.plausible_length(packed, FLOAT_ROOM)
    with document.library_errors("MATLAB file"):
        arrays = converted("mat", document.data, memory)
    length = sum(array.data.nbytes for array in arrays.values())
    document.options.check_unpacked(length, packed, document.place, FLOAT_ROOM)
    return _only_graph(document, arrays, first=1)


def checked_zip(document: Document, room: int) -> zipfile.ZipFile:
    """Open a zip archive within the limits, for content of `room` times the size of text."""
    archive = zipfile.ZipFile(io.BytesIO(document.data))
    members = archive.infolist()
    length = sum(member.file_size for member in members)
    document.options.check_unpacked(length, len(document.data), document.place, room)
    if any(one.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for one in members):
        raise ValueError("a member is packed in an unusual way")
    return archive


def _only_graph(document: Document, arrays: dict[str, Any], *, first: int) -> Instance:
    """Read the one array that can be a graph, unless another may have its weights or its n."""
    shapes = {name: np.shape(array) for name, array in arrays.items()}
    squares = [
        name for name, shape in shapes.items() if len(shape) == 2 and shape[0] == shape[1] > 1
    ]
    names = [name for name in arrays if name in squares or may_be_edges(arrays[name])]
    names = list(arrays) if len(arrays) == 1 else names
    if not names:
        raise document.error(0, "no graph here: there is no square matrix and no array of edges")
    if len(names) > 1:
        raise document.error(0, f"{_listed(names)} may each be the graph; keep one to a file")
    others = [name for name in arrays if name not in names]
    longer = [name for name in others if max(shapes[name], default=1) > 1]
    doubts = []
    if others and names != squares and not document.options.vertices:
        doubts.append(("the vertices", "--vertices N or --vertices named"))
    if longer and not document.options.unweighted:
        doubts.append(("the weights", "--weights FILE or --unweighted"))
    if doubts:
        things, advice = (" and ".join(parts) for parts in zip(*doubts, strict=True))
        cause = f"beside {_listed(names)}, {_listed(longer or others)} may give {things}"
        raise document.error(0, f"{cause}; give {advice}")
    instance = array_instance(document, arrays[names[0]], first=first)
    note = f"read {_listed(names)}, and ignored {_listed(others)}"
    return instance.with_note(note) if others else instance


def _listed(names: list[str]) -> str:
    shown = ", ".join(ascii(shortened(name)) for name in names[:5])
    return f"{shown} and {len(names) - 5} more" if len(names) > 5 else shown
