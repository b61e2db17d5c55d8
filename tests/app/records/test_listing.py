"""The quick listing agrees with reading every record in full."""

import pytest
from msgspec.structs import replace

from lstui.errors import InputError
from lstui.records.events import append_event
from lstui.records.files import read_record
from lstui.records.listing import RunListing, list_runs
from lstui.records.schema import Coefficients, Incumbent, Progress
from lstui.records.store import open_runs
from synthetic import made_up, save

TIMES = Coefficients(kind="alpha", computed=9, cached=0, bounded=0, min=0.1, mean=0.2, max=0.3)
RECORDS = [
    made_up("plain"),
    made_up("long", rounds=30, cuts={"clq2": 5}, notes=["a", "b\n[[trace]]\n"]),
    made_up('é "x" = \\ # [y]', rounds=1, coefficients=[TIMES]),
    made_up("two", rounds=2, coefficients=[replace(TIMES, mean=1 / 3, min=1e-5 / 3), TIMES]),
    made_up("none", bound=None, found=None, status="failed", error="why"),
    replace(made_up("labels"), incumbent=Incumbent(value=2.5, vertices=["x[1]", [1, 2], -3])),
]


def without_traces(runs):
    return [(run.folder, replace(run.record, trace=[])) for run in runs]


@pytest.mark.parametrize("record_format", ["toml", "json"])
def test_what_lstui_writes_is_listed_without_its_trace(record_format, runs):
    save(runs, *RECORDS, record_format=record_format)
    listed = [(run.folder, run.record) for run in list_runs(runs, pytest.fail)]
    assert listed == without_traces(open_runs(runs, pytest.fail))
    assert len(listed) == len(RECORDS)


def test_a_record_that_was_edited_by_hand_opens(runs):
    (folder,) = save(runs, RECORDS[1])
    text = "\ufeff# mine\n" + folder.record_path.read_text().replace("\n", "\r\n")
    folder.record_path.write_text(text)
    assert folder.read() == RECORDS[1]
    assert without_traces(list_runs(runs, pytest.fail)) == [(folder, replace(RECORDS[1], trace=[]))]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: "", "not a readable"),
        (lambda text: text[: text.index("[seconds]")], "ends before"),
        (lambda text: text[: text.rindex("violated") + 3], "not a readable"),
        (lambda text: text.replace("kept = ", "kept \0 ", 1), "not a readable"),
        (lambda text: text.replace("bound = 12.5\n", "bound = nan\n"), "nan for a number"),
        (lambda text: "bound = 1.0\n" + text, "not a readable"),
        (lambda text: "a = " + "{a = " * 100_000, "not a readable"),
        (lambda text: text + "[cuts]\n", "not a readable"),
        (lambda text: text.replace("format = 3", "format = 4"), "needs a newer lstui"),
    ],
)
def test_a_damaged_record_is_named_and_skipped(damage, message, runs):
    good, bad = save(runs, *RECORDS[:2])
    bad.record_path.write_text(damage(bad.record_path.read_text()))
    errors = []
    assert [run.folder for run in list_runs(runs, errors.append)] == [good]
    (error,) = map(str, errors)
    assert str(bad.record_path) in error
    assert message in error


def test_a_record_that_is_cut_off_never_opens_with_other_results(runs):
    (folder,) = save(runs, record := made_up(rounds=1, found=2))
    whole = folder.record_path.read_bytes()
    for length in range(0, len(whole), 3):
        folder.record_path.write_bytes(whole[:length])
        try:
            opened = read_record(folder.record_path)
        except InputError:
            continue
        assert (opened.bound, opened.seconds.total) == (record.bound, record.seconds.total)


def test_a_record_with_huge_whole_numbers_is_listed(runs):
    record = replace(made_up(), incumbent=Incumbent(value=1, vertices=[2**200]))
    save(runs, record)
    assert [run.record for run in list_runs(runs, pytest.fail)] == [record]


def test_listing_again_reads_only_what_changed(runs):
    listing = RunListing(runs)
    assert listing.runs(pytest.fail) == []
    _, changing, going = save(runs, made_up("a"), made_up("b"), made_up("c"))
    first = listing.runs(pytest.fail)
    changing.write(made_up("b", bound=11.5))
    going.record_path.unlink()
    same, changed = listing.runs(pytest.fail)
    assert same is first[0]
    assert changed.record.bound == 11.5


def test_an_unfinished_run_follows_its_events(runs):
    (folder,) = save(runs, made_up(bound=None, status="running", seconds=0))
    listing = RunListing(runs)
    for bound in (14.0, 13.0):
        append_event(folder.events, Progress(seconds=1, phase="solving", bound=bound))
        (run,) = listing.runs(pytest.fail)
        assert run.record.bound == bound
