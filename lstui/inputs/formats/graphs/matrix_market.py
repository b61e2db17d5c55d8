"""The Matrix Market format, read by scipy."""

import io
import re
from dataclasses import replace
from math import comb

from lstui.inputs.formats.arrays.matrices import matrix_instance
from lstui.inputs.formats.detection import MATRIX_MARKET_BANNER
from lstui.inputs.formats.document import CUT_OFF, Document
from lstui.inputs.formats.tables.layouts import read_text
from lstui.inputs.instance import Instance

BANNER = re.compile(MATRIX_MARKET_BANNER, re.IGNORECASE | re.MULTILINE)
# Network Repository leaves the size line out, or has it in a comment below a banner with one %.
NO_SIZE_LINE = re.compile(rb"\A.*coordinate.*\n(?:\s|%.*+)*+\d++[ \t]++\d++[ \t]*+$", re.MULTILINE)
COMMENTED_SIZE = re.compile(r"\A\s*%Matrix.*\s+% ?\d+ \d+ \d+\s", re.IGNORECASE)


def read(document: Document) -> Instance:
    """Read a matrix as a graph, in which every entry off the diagonal that is not 0 is an edge."""
    import scipy.io

    options = document.options
    text, notes = document.below_title(BANNER)
    data = _standard_form(text)
    if NO_SIZE_LINE.match(data) or COMMENTED_SIZE.match(document.head):
        return read_text(replace(document, options=replace(options, input_format="edgelist")))
    with document.library_errors("Matrix Market file"):
        rows, columns, entries, storage, _, symmetry = scipy.io.mminfo(io.BytesIO(data))
        options.check_size(max(rows, columns), document.place)
        lines = data.count(b"\n")
        # scipy allocates what the size line asks for, and fills up a triangle that is cut off.
        if storage == "array":
            options.check_matrix(max(rows, columns), document.place)
            lines = len(re.findall(rb"^[ \t]*[^%\s]", data, re.MULTILINE)) - 1
            entries = {"general": entries, "skew-symmetric": comb(rows, 2)}.get(
                symmetry, comb(rows + 1, 2)
            )
        if lines < entries:
            raise document.error(0, f"the header promises {entries} entries; {CUT_OFF}")
        if is_half := storage != "array" and symmetry != "general":  # spare scipy the other half
            data = data.replace(symmetry.encode(), b"general", 1)
        matrix = scipy.io.mmread(io.BytesIO(data))
    instance = matrix_instance(document, matrix, first=1, is_half=is_half)
    return replace(instance, notes=(*notes, *instance.notes))


def _standard_form(text: str) -> bytes:
    """Undo what a spreadsheet does: commas between the fields, or semicolons and decimal commas."""
    above = len(text) - len(text.lstrip("\n"))
    banner, _, body = text.lstrip().replace('"', "").partition("\n")
    body = body.replace(",", " " if "," in banner.strip(", ") else ".").replace(";", " ")
    # As an integer, scipy would take 0.5 for 0.
    words = re.findall("[a-z-]+", banner.lower().partition("market")[2].replace("integer", "real"))
    return "".join([" ".join(["%%MatrixMarket", *words]), "\n" * (above + 1), body, "\n"]).encode()
