"""Labels, names and errors stay text on a terminal and in a spreadsheet."""

import csv
import json
import os
import unicodedata

import pytest
from msgspec.structs import replace

from in_process import call
from lstui.records.schema import Incumbent
from synthetic import made_up, save

# It sets the window's title, clears the screen with a one-byte code, and turns the line around.
STEERING = "\x1b]0;x\x07\x9b2J\u202e"
ESCAPED = r"\x1b]0;x\x07\x9b2J\u202e"


def steers(text):
    return any(c == "\u202e" or (unicodedata.category(c) == "Cc" and c != "\n") for c in text)


def run_with_labels(runs, labels):
    (folder,) = save(runs, replace(made_up(), incumbent=Incumbent(value=10, vertices=labels)))
    return folder.path


def test_a_solution_is_escaped_on_its_way_to_a_terminal_and_exact_in_a_file(runs, tmp_path):
    plain = ["é\xa0\u200c図", "a\\b", "=1+1"]
    run = run_with_labels(runs, [STEERING, *plain])
    assert call("show", run, "--solution", "-").out.splitlines() == [ESCAPED, *plain]

    os.mkfifo(tmp_path / "pipe")
    with os.fdopen(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        call("show", run, "--solution", tmp_path / "pipe")
        assert pipe.read().splitlines() == [ESCAPED, *plain]

    (row,) = call("show", run, "--json", "--solution", tmp_path / "best").rows
    written = (tmp_path / "best").read_text().splitlines()
    assert written == row["incumbent"]["vertices"] == [STEERING, *plain]


@pytest.mark.parametrize(("name", "separator"), [("a.csv", ","), ("a.CSV", ";"), ("a.tsv", "\t")])
def test_a_solution_for_a_spreadsheet_has_one_cell_a_label_and_no_formula(
    runs, tmp_path, name, separator
):
    formulas = ["=1+1", " @a", "+b", "-c"]
    others = [-3, "a,=1", "a;=1", "a\t=1", '"=1"']
    call("show", run_with_labels(runs, formulas + others), "--solution", tmp_path / name)
    rows = list(csv.reader((tmp_path / name).read_text().splitlines(), delimiter=separator))
    assert rows == [[f"'{label}"] for label in formulas] + [[str(label)] for label in others]


def test_no_command_passes_on_the_control_characters_of_an_input(runs, tmp_path):
    labels = [f"{STEERING}{vertex}" for vertex in range(5)]
    links = [{"source": labels[k - 1], "target": labels[k]} for k in range(5)]
    graph = tmp_path / f"{STEERING}.json"
    graph.write_text(json.dumps({"nodes": [{"id": label} for label in labels], "links": links}))
    code = tmp_path / "mine.py"
    code.write_text("def rows(graph):\n    raise ValueError(min(graph))\n")
    batch = call("--batch", graph, "-j", 1, "-r", f"cover,{code}:rows")
    assert ESCAPED in batch.err
    assert not steers(batch.out + batch.err)

    solved, failed = sorted(runs.glob("*/*-*"))
    with_json = [["info", graph], ["list", graph], ["status", "--all"], ["verify", "--all"]]
    with_json += [["show", solved], ["show", failed], ["table"], ["--batch", solved, "--dry-run"]]
    others = [["diff", solved, failed], ["plot"], ["table", "--format", "csv"]]
    others += [["export", graph, "--format", "lp"], ["stop", solved]]
    for arguments in (*with_json, *([*words, "--json"] for words in with_json), *others):
        done = call(*arguments)
        assert done.out, (arguments, done.err)
        assert not steers(done.out + done.err), arguments


@pytest.mark.parametrize("table_format", ["csv", "json"])
def test_a_table_passes_on_no_control_character_of_an_edited_record(runs, table_format):
    save(runs, replace(made_up(cuts={STEERING: 1}), id=STEERING))
    done = call("table", "--kind", "cuts", "--format", table_format)
    assert "2J" in done.out
    assert not steers(done.out)
