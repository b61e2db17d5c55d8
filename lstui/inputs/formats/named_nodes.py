"""What many formats share: nodes that are declared by name, before or after their edges."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lstui.errors import InputError, shortened
from lstui.inputs.formats.document import Document
from lstui.inputs.formats.graph_builder import GraphBuilder, labels_from_names
from lstui.inputs.formats.tables.cells import number
from lstui.inputs.instance import Instance, unused_weights_note


class NamedGraphBuilder:
    """Builds a graph from nodes that are declared by id, and edges that refer to those ids."""

    def __init__(self, document: Document) -> None:
        self.builder = GraphBuilder(document)
        self._document = document
        self._graphs = 0
        self._numbers: dict[str, int] = {}
        self._first_lines: list[int] = []
        self._labels: dict[int, str | None] = {}
        self._attributes: dict[str, None] = {}

    def begin_graph(self, line: int) -> None:
        self._graphs += 1
        if self._graphs > 1:
            raise self._document.error(line, "a second or nested graph; keep one to a file")

    def node(
        self, line: int, name: str | None, label: str | None, attributes: Iterable[tuple[str, Any]]
    ) -> None:
        """Add a node whose weight, if it has one, is among these keys and values."""
        place = self._number(line, name, "a node has no id")
        if place in self._labels:
            raise self._document.error(line, f"a second node with the id '{shortened(str(name))}'")
        for key, value in attributes:
            if key.lower() != "weight":
                self._attributes[key] = None
            elif value not in ("", None):
                self.builder.set_weight(line, len(self._labels), value, name)
        self._labels[place] = label

    def edge(self, line: int, source: str | None, target: str | None, weight: Any = 1) -> None:
        self.builder.ends.append(self._number(line, source, "an edge has no source"))
        self.builder.ends.append(self._number(line, target, "an edge has no target"))
        self.builder.edge_weights |= weight != 1 and number(str(weight)) not in (1, None)

    def finish(self, *, both_ways: bool = False) -> Instance:
        """Make the instance. Vertices go by their labels if each has its own, and else by id."""
        if not self._graphs:
            raise InputError(f"{self._document.place}: no graph here")
        names = list(self._numbers)
        for place, name in enumerate(names):
            if place not in self._labels:
                cause = f"an edge ends at '{shortened(name)}', which is not a node"
                raise self._document.error(self._first_lines[place], cause)
        labels = [label for label in self._labels.values() if label]
        if len(set(labels)) < len(names):
            labels = [names[place] for place in self._labels]
        if any(weight != 1 for weight in self.builder.weights.values()):
            self.builder.notes.append("weighted the vertices by their attribute 'weight'")
        places = np.argsort(np.array(list(self._labels), dtype=np.int64))
        pairs = places[self.builder.pairs]
        self.builder.notes += unused_weights_note(self._attributes, self._document.options)
        return self.builder.finish(labels_from_names(labels), pairs, both_ways=both_ways)

    def _number(self, line: int, name: str | None, cause_if_missing: str) -> int:
        """Return the number of the node with this id. Nodes are numbered by their first mention."""
        if name is None:
            raise self._document.error(line, cause_if_missing)
        if name not in self._numbers:
            self._numbers[name] = len(self._numbers)
            self._first_lines.append(line)
            place = self._document.at(line)
            self._document.options.check_size(len(self._numbers), place, "or more vertices")
        return self._numbers[name]
