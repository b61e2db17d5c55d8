"""Making an instance of what a Python program passes: a graph, a matrix, a path or a name."""

import os
from dataclasses import replace
from typing import Any

from lstui.errors import InputError
from lstui.inputs.alpha import with_alpha
from lstui.inputs.formats.arrays.matrices import frame_instance, is_matrix, matrix_instance
from lstui.inputs.formats.document import Document
from lstui.inputs.instance import Instance
from lstui.inputs.options import ReadOptions
from lstui.inputs.reading import as_solved
from lstui.inputs.resolve import resolve_one
from lstui.inputs.weights import with_weights


def instance_of(graph: Any, weights: Any, options: ReadOptions) -> Instance:
    """Return the instance as it is solved. `weights` is a path, a mapping, a sequence or None."""
    if weights is not None and options.unweighted:
        raise InputError("give weights or unweighted, and not both")
    if isinstance(weights, str | os.PathLike):
        return _loaded(graph, replace(options, weights=os.fspath(weights)))
    if weights is None:
        return _loaded(graph, options)
    instance = _loaded(graph, replace(options, unweighted=True))
    return with_alpha(with_weights(instance, weights))[0]


def _loaded(graph: Any, options: ReadOptions) -> Instance:
    if isinstance(graph, str | os.PathLike):
        return resolve_one(os.fspath(graph), options).load(options)
    own = options.for_graph()
    if is_matrix(graph):
        document = Document(b"", "matrix", "", own)
        if hasattr(graph, "columns"):
            instance = replace(frame_instance(document, graph), name="matrix")
        else:
            instance = replace(matrix_instance(document, graph, first=0), name="matrix")
    else:
        instance = Instance.from_networkx(graph, own)
    return with_alpha(as_solved(instance, options))[0]
