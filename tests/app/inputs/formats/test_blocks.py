"""Blocks of regular lines are parsed at once, with the same result as line by line."""

import random

import pytest

from graph_files import read
from lstui import InputError
from lstui.inputs.formats import document

N, M = 40, 90
# The first line, and the form of an edge with its weight.
LAYOUTS = [
    (f"p edge {N} {M}", "e {} {}"),
    ("c no header", "e\t{}  {} "),
    (f"p td {N} {M}", "{} {}"),
    ("# plain", "{}\t{}"),
    ("c as in DIMACS", "{} {}"),
    (f"{N} {M}", "{} {}"),
    (f"{N} {M}", "{} {} {}"),
    ("# real weights", "{} {} 0.{}5"),
    ("id,source,target", "{2},{0},{1}.0"),
    ("source,target", "v{},v{}"),
    ("weight;to;from", "{2};{0};{1}"),
    ("% bip", "{} {}"),
    (f"%%MatrixMarket matrix coordinate pattern symmetric\n{N} {N} {M}", "{} {}"),
    (f"%%MatrixMarket matrix coordinate real general\n{N} {N} {M}", "{} {} {}"),
]
ODD_CELLS = [0, N + 1, "07", "7.0", "-1", "x", "c", "", "٣", "source", 10**7, 10**18, "1 2", "#"]


def outcome(folder, text):
    try:
        instance = read(folder, text, max_vertices=5000)
    except InputError as error:
        return str(error)
    return instance.sha256, list(instance.labels), instance.notes, instance.file_format


@pytest.mark.parametrize(("first_line", "form"), LAYOUTS)
def test_the_size_of_the_blocks_changes_nothing(first_line, form, tmp_path, monkeypatch):
    for seed in range(25):
        draw = random.Random(seed)
        rows = [[draw.randint(1, N), draw.randint(1, N), 1] for _ in range(M)]
        for _ in range(seed % 3):
            draw.choice(rows)[draw.randrange(3)] = draw.choice(ODD_CELLS)
        lines = [form.format(*row) for row in rows]
        if seed % 4 == 1:
            lines.insert(draw.randrange(M), draw.choice(["", "c 1", "n 3 2", "41", first_line]))
        text = "\n".join([first_line, *lines]) + draw.choice(["", "\n"])
        monkeypatch.setattr(document, "BLOCK_CHARACTERS", len(text))
        line_by_line = outcome(tmp_path, text)
        monkeypatch.setattr(document, "BLOCK_CHARACTERS", draw.choice([1, 30, 200]))
        assert outcome(tmp_path, text) == line_by_line, seed
