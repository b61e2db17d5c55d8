"""Results of different revisions of a relaxation never mix unseen."""

from dataclasses import replace as changed

import pytest
from msgspec.structs import replace

from commands import batch, records_of
from in_process import call
from lsengine import relaxations
from lstui.records.schema import Status
from lstui.records.store import run_folders
from lstui.runner.planning.relaxation_names import relaxation_named
from lstui.tui.state import AppState
from pilot import opened
from synthetic import made_up, save

RUN = ("gnp:30,0.3,1", "-r", "cover-cut")


@pytest.mark.parametrize(
    ("name", "revision"),
    [
        ("cover", 1),
        ("clique", 1),
        ("lp-lift", 1),
        ("edge+clique", 1),
        ("lift", 2),
        ("cover-cut", 3),
        ("lp-cover-cut", 3),
        ("lp-clique", 3),
        ("lp-edge+clique", 3),
        ("cover-cut+nodal-alpha", 3),
    ],
)
def test_revisions(name, revision):
    assert relaxation_named(name).revision == revision


@pytest.mark.parametrize("name", ["edge+cover-cut", "lp-edge+cover-cut"])
@pytest.mark.parametrize("part", ["edge", "cover-cut"])
def test_a_sum_changes_with_each_part(name, part, monkeypatch):
    before = relaxation_named(name).revision
    table = [
        changed(row, revision=row.revision + 1) if row.name == part else row
        for row in relaxations.SEMIDEFINITE
    ]
    monkeypatch.setattr(relaxations, "SEMIDEFINITE", table)
    assert relaxation_named(name).revision > before


def test_a_finished_run_is_kept_until_it_is_forced(runs):
    (first,) = batch(*RUN)
    assert first["revision"] == 3
    assert "revision" not in call("--batch", *RUN, "--dry-run").err
    (folder,) = run_folders(runs)
    folder.record_path.write_text(folder.record_path.read_text().replace("revision = 3\n", ""))

    again = call("--batch", "--json", *RUN)
    assert "keeping 1 finished run of revision 1; --force computes anew" in again.err
    assert records_of(again.out)[0]["revision"] == folder.read().revision == 1
    both = call("--batch", *RUN, "-r", "edge", "--dry-run")
    assert "1 to run, 1 kept from another revision" in both.err

    (forced,) = batch(*RUN, "--force")
    assert (forced["id"], forced["revision"], folder.read().revision) == (first["id"], 3, 3)


@pytest.mark.parametrize("bound", [30.0, None])
def test_an_unfinished_run_starts_anew(runs, bound):
    batch(*RUN)
    (folder,) = run_folders(runs)
    folder.write(replace(folder.read(), revision=1, status=Status.TIME_LIMIT, bound=bound))
    folder.checkpoint.write_bytes(b"reading this would leave a note")
    again = call("--batch", *RUN)
    assert "starting 1 unfinished run of revision 1 anew" in again.err
    record = folder.read()
    assert (record.status, record.revision, record.resumes) == (Status.CONVERGED, 3, 0)
    assert record.notes == []


WARNING = "The runs of cover-cut are of revisions 1 and 2"


@pytest.fixture
def mixed(runs):
    old, new = made_up("a", "cover-cut", 12.5), made_up("b", "cover-cut", 11.5, revision=2)
    return save(runs, old, new, made_up("a", "cover"), made_up("b", "cover"))


@pytest.mark.parametrize("table_format", ["text", "markdown", "latex", "csv", "json"])
@pytest.mark.parametrize("options", [(), ("--group",), ("--kind", "times")])
def test_a_table_keeps_revisions_apart(mixed, table_format, options):
    done = call("table", "--format", table_format, "--width", 200, *options)
    assert ("revision=1" in done.out, "revision=2" in done.out) == (True, True)
    assert WARNING in done.out + done.err


def test_no_mean_is_over_two_revisions(mixed):
    columns = call("table", "--json").rows[-1]["columns"]
    assert {label: column["runs"] for label, column in columns.items()} == {
        "cover": 2,
        "cover-cut revision=1": 1,
        "cover-cut revision=2": 1,
    }
    assert "revision" not in "".join(call("table", "-r", "cover")[1:])


@pytest.mark.parametrize("kind", ["bound", "gap", "profile"])
def test_a_plot_keeps_revisions_apart(mixed, kind):
    shown = call("plot", "--kind", kind).out
    assert ("cover-cut revision=2" in shown, WARNING in shown) == (True, True)


def test_a_diff_names_the_revisions_of_one_relaxation_only(mixed):
    old, new, _, cover = (folder.path for folder in mixed)
    shown = call("diff", old, new).out
    assert ["revision", "1", "2"] in [line.split() for line in shown.splitlines()]
    assert WARNING in shown
    assert "revision" not in call("diff", new, cover).out


def test_a_diff_of_directories_marks_the_revised_pairs(tmp_path):
    save(tmp_path / "old", made_up("a", "cover-cut", 12.5), made_up("a", "cover"))
    save(tmp_path / "new", made_up("a", "cover-cut", 13, revision=2), made_up("a", "cover"))
    done = call("diff", tmp_path / "old", tmp_path / "new", "--check")
    assert (done.code, done.out.count("(revised)"), "WORSE (revised)" in done.out) == (1, 1, True)
    assert "cover-cut: revision 1 -> 2 in 1 run" in done.out


async def test_the_tui_names_the_revisions(runs, monkeypatch):
    monkeypatch.setattr(AppState, "service", lambda state: None)
    new = made_up("a", "cover-cut", 11.5, revision=2, settings={"seed": 1})
    save(runs, made_up("a", "cover-cut", 12.5), new)
    async with opened(runs, size=(160, 50)) as user:
        user.presses("4")
        await user.sees("Bounds", "revision=1", "revision=2", WARNING)
        user.presses("enter")
        await user.sees("Comparing 2 runs", "The runs of cover-cut are of revisions")
