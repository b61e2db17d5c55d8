"""The sections in which a run is described, and their rendering as text."""

from collections.abc import Sequence
from typing import NamedTuple

from lstui.errors import printable
from lstui.reports.formats.text import GUTTER, wrapped

# However narrow the terminal is, the texts get so many columns.
MIN_TEXT_WIDTH = 20

# The label and the text of a line.
Fact = tuple[str, str]


class Section(NamedTuple):
    """A heading with the lines below it."""

    title: str
    facts: list[Fact]


def render_details(sections: Sequence[Section], width: int | None = None) -> list[str]:
    """Return the lines of the sections. A text is wrapped to fit `width`."""
    label_width = max(len(label) for section in sections for label, _ in section.facts)
    indent = len(GUTTER) + label_width + len(GUTTER)
    text_room = width and max(width - indent, MIN_TEXT_WIDTH)
    lines: list[str] = []
    for section in sections:
        if lines:
            lines.append("")
        lines.append(printable(section.title))
        for label, text in section.facts:
            first, *rest = wrapped([printable(text)], text_room) or [""]
            lines.append(f"{GUTTER}{label}".ljust(indent) + first)
            lines += [" " * indent + line for line in rest]
    return lines
