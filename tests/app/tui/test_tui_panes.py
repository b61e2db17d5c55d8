"""The TUI with made-up records, and no runs."""

import asyncio
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace
from rich.cells import cell_len

import lstui
from lstui import InputError
from lstui.reports.columns import Column
from lstui.runner.planning.request import Request
from lstui.tui.app import LstuiApp
from lstui.tui.main_screen import MainScreen
from lstui.tui.state import AppState
from lstui.tui.widgets.columns import ColumnLayout
from pilot import opened
from synthetic import made_up, save


@pytest.fixture(autouse=True)
def no_workers(monkeypatch):
    monkeypatch.setattr(AppState, "service", lambda state: None)


def order_of(screen, *names):
    return sorted(names, key=screen.index)


async def test_instances_are_sorted_filtered_and_marked(runs):
    async with opened(runs) as user:
        user.presses("right", "right", "/", *"brock*_2", "enter")
        await user.sees("36 to fetch", "3 of 36", "press f to fetch it")
        user.presses("s", "s", "S")
        await user.sees("n▼")
        names = ["brock800_2", "brock400_2", "brock200_2"]
        assert order_of(user.screen, *names) == names
        user.presses("a", "escape")
        await user.sees("3 marked, 36")
        user.presses("escape")
        await user.sees("36", but="marked")
        user.presses("/", *"q1x")
        await user.sees("Nothing matches")


async def test_settings_are_checked_as_typed_and_the_command_is_copied(runs):
    async with opened(runs, "cycle:7", errors=["time limit 'soon'"]) as user:
        await user.sees("7 vertices")
        user.presses("enter", "down", "space", "tab", "tab", *"soon")
        await user.sees("time limit!", "! time limit 'soon'", but="$ lstui")
        user.presses("enter", *["backspace"] * 4, *"5m", "tab", "tab", "space", "tab", "x")
        command = "lstui --batch cycle:7 -r cover,nodal-alpha --time-limit 5m --slurm --partition x"
        await user.sees(command[:60], "2 runs")
        user.presses("ctrl+y")
        await user.waits(lambda: user.app.clipboard == command)


async def test_a_complement_chosen_in_the_form_is_not_given_the_advice_for_the_graph(runs):
    async with opened(runs, "cycle:7", size=(160, 50)) as user:
        await user.sees("7 vertices")
        user.presses("enter", "shift+tab", "space", "tab")
        await user.sees("[x] cover", "Bound the clique number")
        user.presses("space")
        await user.sees("[x] auto", "[ ] cover", "--complement", but="recommended: ")
        user.presses("space", "space")
        await user.sees("[x] cover", "recommended: ", but="--complement")


@pytest.mark.parametrize("days", [0, 3])
def test_a_copy_of_an_old_run_is_not_shown_as_just_ended(runs, days):
    record = lstui.solve("cycle:5")
    started = (datetime.now(UTC) - timedelta(days)).isoformat(timespec="seconds")
    save(runs, replace(record, environment=replace(record.environment, started=started)))
    for folder in runs.glob("*/*"):
        (folder / "events.jsonl").touch()
    state = AppState(Request(runs, ()))
    state.relist()
    assert (len(state.runs), len(state.watchers)) == (1, int(days == 0))


async def test_a_bad_file_is_a_message_wherever_it_is_met(runs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # a long path would make the message wrap
    (tmp_path / "bad.stb").write_text("p edge 3 1\ne 1 9\n")
    with pytest.raises(InputError, match="did you mean"):
        LstuiApp(Request(runs, ("petersn",)))
    async with opened(runs, "bad.stb", size=(160, 50), errors=["line 2"]) as user:
        await user.sees("error", "range 1 to 3")
        user.presses("enter", "enter")
        await user.waits(lambda: user.errors)
        await user.sees("Relaxations for bad")
        user.presses("escape", "o", *"petersn", "enter")
        await user.sees("did you mean 'petersen'")


async def test_a_burst_of_keys_opens_and_launches_the_newest(runs):
    async with opened(runs, "cycle:5") as user:
        await user.sees("5 vertices")
        user.presses("/", "z", "enter", "o", *"cycle:7", "enter", "enter")
        await user.sees("Relaxations for cycle:7")
        user.presses("alt+o")  # as esc and o come when they are sent together
        await user.sees("A generator", but="Relaxations")


async def test_marks_reach_across_collections_and_leave_out_bad_files(runs, tmp_path):
    (tmp_path / "bad.stb").write_text("p edge 3 1\ne 1 9\n")
    async with opened(runs, tmp_path / "bad.stb", "cycle:5") as user:
        await user.sees("error", "0.50")
        user.presses("a", "right", "space", "enter")
        await user.sees("2 instances", "$ lstui --batch cycle:5 keller4")
        assert any("Left out 1 instance" in shown.message for shown in user.notifications)
        user.presses("escape", "a", "enter")
        await user.sees("38 instances", "--batch cycle:5 classic")
        user.presses("escape", "space", "enter")
        await user.sees("37 instances", "--batch INSTANCES", "copies it whole")


@pytest.mark.parametrize(("size", "count"), [((80, 24), 4), ((160, 50), 8)])
async def test_runs_stand_side_by_side_and_are_told_apart(runs, size, count):
    save(runs, *(made_up(bound=20 + seed, settings={"seed": seed}) for seed in range(count)))
    async with opened(runs, size=size) as user:
        user.presses("3")
        await user.sees("converged")
        user.presses("a", "c")
        await user.sees(f"Comparing {count} runs", "20.0000 <")
        (line,) = [line for line in user.screen.splitlines() if "20.0000 <" in line]
        assert line.count(".0000") == count
        user.presses("p")
        await user.sees("cover seed=3")


async def test_a_collection_is_fetched(runs, server):
    async with opened(runs) as user:
        user.presses("right", "right", "enter")
        await user.sees("Fetch dimacs", "6 files")
        server.faults["g4"] = iter([404])
        user.types(server.url)
        user.presses("enter")
        await user.sees("1 file not fetched; g4")
        user.presses("enter")
        await user.sees("g8", but="fetch")


async def test_saved_runs_and_their_matrix(runs, tmp_path):
    records = [
        made_up(f"g{k}", name, 20 - k + len(name)) for k in range(10) for name in ("edge", "cover")
    ]
    folders = save(runs, *records, made_up("late", "edge", None, status="failed", error="[red]no"))
    folders[0].record_path.write_text("format = 9")
    async with opened(runs, errors=["newer lstui"]) as user:
        user.presses("3")
        await user.sees("g1 ", "20")
        user.presses("end")
        await user.sees("late", "[red]no")
        user.presses("V")
        await user.sees("NOT VERIFIED: it has no bound", "0 of 1 verified")
        user.presses("escape")
        await user.sees("late", but="0 of 1 verified")
        user.presses("enter")
        await user.sees("late edge", "no history")
        user.presses("4")
        await user.sees("Bounds", "23.000<", "missing")
        user.presses("t")
        await user.sees("Gaps to alpha", "130.000*<")
        user.presses("t", "t", "t")
        await user.sees("None of these runs has coefficients")
        user.presses("t")
        await user.sees("23.000<")
        user.presses("/", *"g1", "enter", "e")
        (tmp_path / "old.md").write_text("mine")
        user.types(tmp_path / "old.md")
        user.presses("enter")
        await user.sees("Export 2 runs", "replace it")
        assert (tmp_path / "old.md").read_text() == "mine"
        user.presses("enter")
        await user.waits(lambda: "g1" in (tmp_path / "old.md").read_text())


async def test_runs_are_deleted_after_a_question_unless_they_are_in_use(runs):
    first, second, held = save(runs, made_up("a"), made_up("b"), made_up("c", status="running"))
    with held.lock():
        async with opened(runs, errors=["is running; stop it"], stop=False) as user:
            user.presses("3")
            await user.sees("running", "── 3 ─")
            user.presses("space", "space", "d")
            await user.sees("Remove 2 runs?", "a cover", "b cover")
            user.presses("enter", "escape")
            await user.sees("2 marked", but="Remove 2")
            assert first.path.exists()
            user.presses("d", "y")
            await user.sees("── 1 ─", but="marked")
            assert [folder.path.exists() for folder in (first, second)] == [False, False]
            user.presses("d", "y")
            await user.waits(lambda: user.errors)
    assert held.record_path.exists()


async def test_a_clique_instance_is_spoken_of_as_one(runs, tmp_path):
    (tmp_path / "g.clq").write_text("p edge 3 1\ne 1 2\n")
    save(runs, made_up("g", bound=10.6, graph={"complemented": True}))
    async with opened(runs, tmp_path / "g.clq") as user:
        await user.sees("3 vertices", "omega", but="alpha")
        user.presses("3")
        await user.sees("g (complement)", "omega = 10")
        user.presses("v")
        await user.sees("omega = 10", "clique", "10 vertices, optimal", but="stable")
        user.presses("escape", "enter")
        await user.sees("gap to omega", but="alpha")
        user.presses("4")
        await user.sees("10.600", "omega", but="alpha")


async def test_help_the_palette_and_empty_panes(runs, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    async with opened(runs) as user:
        for key, words in zip(
            "234", ("No run is open", "No saved run", "No saved run"), strict=True
        ):
            user.presses(key)
            await user.sees(words, "Press 1")
        user.presses("1", "?")
        await user.sees("Set up runs of the marked instances")
        user.presses("escape", ":")
        await user.sees("Search for commands")
        user.types("light theme")
        await user.sees("is kept for next time", but="Sort by")
        user.presses("enter")
        await user.waits(lambda: not user.app.current_theme.dark)
    async with opened(runs) as user:
        assert not user.app.current_theme.dark


async def test_quitting_before_the_first_frame_leaves_no_work_behind(runs, monkeypatch):
    delayed = []
    monkeypatch.setattr(MainScreen, "call_after_refresh", lambda _, call: delayed.append(call))
    async with opened(runs) as user:
        user.presses("q")
        await user.waits(lambda: not user.app.is_running)
        for call in delayed:
            call()
        await asyncio.sleep(0.05)
        assert delayed
        assert not user.app.main_screen.first_frame_shown


def test_only_the_first_pane_is_imported_at_start_up():
    code = "import sys, lstui.tui.app; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    panes = {name.rpartition(".")[2] for name in modules if name.startswith("lstui.tui.panes.")}
    assert panes == {"pane", "instances"}


async def test_no_key_is_one_that_tmux_or_flow_control_takes(runs):
    async with opened(runs) as user:
        await user.waits(lambda: user.app.query("RecordPane"))
        nodes = (user.app, *user.app.screen.walk_children(with_self=True))
        ours = {b.key for node in nodes for _, b in node._bindings if b.key_display}
        assert {"enter", "s", "ctrl+y"} <= ours
        assert not ours & {"ctrl+a", "ctrl+b", "ctrl+j", "ctrl+s", "ctrl+q"}


@given(
    st.lists(st.tuples(st.text("a界 ", max_size=60), st.integers(0, 10**12))), st.integers(40, 120)
)
def test_rows_fit_and_numbers_stay_whole(rows, width):
    number = Column("number", lambda row: str(row[1]))
    extra = Column("extra", lambda row: "x" * 20, drop_rank=1)
    digits = [Column("d", lambda row: "1") for _ in range(3)]
    layout = ColumnLayout(
        [Column("name", lambda row: row[0], numeric=False), extra, *digits, number]
    )
    layout.fit(rows, width)
    for row in rows:
        line = "".join(text for text, _ in layout.cells(row)).rstrip()
        assert cell_len(line) <= width
        assert line.endswith(f" {row[1]}")


async def test_tabs_and_key_hints_are_clicked(runs):
    async with opened(runs) as user:
        await user.sees("4 Matrix", "o Open")
        user.clicks("4 Matrix")
        await user.sees("[4 Matrix]")
        user.clicks("1 Instances")
        await user.sees("o Open")
        user.clicks("o Open")
        await user.sees("A generator")
