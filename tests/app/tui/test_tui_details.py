"""What the panes show and where the cursor goes, with made-up records and no workers."""

import asyncio
import re
import subprocess
from datetime import UTC, datetime
from itertools import pairwise

import pytest
from msgspec.structs import replace

import lstui
from lsengine.relaxations import RELAXATIONS
from lstui.records.events import append_event
from lstui.records.schema import Progress, Status
from lstui.tui import main_screen
from lstui.tui.state import AppState
from paths import ROOT
from pilot import SIZES, opened
from synthetic import made_up, save

NINE = [
    *("lp-cover", "theta-plus", "edge", "cover", "partition"),
    *("cover-cut", "nodal-degree", "nodal-theta", "nodal-alpha"),
]


@pytest.fixture(autouse=True)
def no_workers(monkeypatch):
    monkeypatch.setattr(AppState, "service", lambda state: None)


async def test_tab_completes_within_a_burst_of_keys(runs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "graphs").mkdir()
    for name in ("apple-1.stb", "apple-2.stb"):
        (tmp_path / "graphs" / name).write_text("p edge 3 1\ne 1 2\n")
    async with opened(runs) as user:
        user.presses("o", *"gr", "tab", "a", "tab", "2", "tab", "enter")
        await user.sees("[opened]", "apple-2", "3 vertices")
        user.presses("enter", "¢")  # as esc and 4 come when they are sent together
        await user.sees("[4 Matrix]")


async def test_the_matrix_fills_a_narrow_screen_with_results(runs):
    name = "a-long-name-of-a-graph"
    save(runs, *(made_up(name, one, 21 + k) for k, one in enumerate(NINE)))

    def shown():
        return [k for k in range(9) if f"{21 + k}.000" in user.screen]

    async with opened(runs) as user:
        user.presses("4")
        await user.sees("21.000", "3 more to the right", "theta-", "plus")
        assert shown() == list(range(6))
        user.presses(*["right"] * 9)
        await user.sees("29.000", "3 more to the left", "a-long-name", "alpha")
        assert shown() == list(range(3, 9))
    async with opened(runs, size=SIZES[1]) as user:
        user.presses("4")
        await user.sees(name, "d %", "21.000", "29.000", but="more to the")


async def test_the_live_pane_follows_the_work_and_counts_earlier_runs_apart(runs):
    old = made_up("old")
    now = datetime.now(UTC).isoformat(timespec="seconds")
    (earlier,) = save(runs, replace(old, environment=replace(old.environment, started=now)))
    earlier.events.touch()
    folders = save(runs, *(made_up(name, status="running") for name in "abc"))
    locks = [folder.lock() for folder in folders]

    def finish(index):
        folders[index].write(replace(folders[index].read(), status=Status.CONVERGED))
        locks[index].release()

    async with opened(runs, stop=False) as user:
        user.presses("2")
        await user.sees("─ a cover", "3 running; 1 earlier")
        finish(0)
        await user.sees("─ b cover", "1 converged, 2 running; 1 earlier")
        user.presses("up")
        await user.sees("─ a cover")
        finish(1)
        await user.sees("─ a cover", "2 converged, 1 running")
        user.presses("2")
        await user.sees("─ c cover")
        finish(2)
        await user.sees("─ c cover", "3 converged; 1 earlier")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a clone")
async def test_a_fresh_clone_has_no_runs(tmp_path):
    tracked = subprocess.check_output(["git", "ls-files", "runs"], cwd=ROOT, text=True).split()
    for name in tracked:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    async with opened(tmp_path / "runs") as user:
        user.presses("3")
        await user.sees("No saved run yet")


async def test_runs_are_in_the_order_of_the_matrix(runs):
    names = ["g1", "G2", "g10", "g100"]
    save(runs, *(made_up(name) for name in names))
    async with opened(runs) as user:
        for key, title in (("3", "Runs in"), ("4", "Bounds")):
            user.presses(key)
            await user.sees(title, "g100")
            assert re.findall(r"\b[gG]\d+\b", user.screen) == names


@pytest.mark.parametrize("size", SIZES)
async def test_the_launch_pane_folds_all_but_the_usual_choices(runs, size):
    def listed():
        return re.findall(r"\[[ x]\] (\S+)", user.screen)

    usual = ["theta-plus", "cover", "nodal-alpha", "level-2", "best", "exact"]
    usual = ["auto", *(name for name in usual if name in RELAXATIONS)]
    async with opened(runs, "cycle:7", size=size, options={"seed": 4}) as user:
        await user.sees("7 vertices")
        user.presses("enter")
        await user.sees("m lists", "time limit", "seed", but="memory limit")
        assert listed() == usual
        user.presses("m", "end", "space", "m")
        await user.sees("2 runs", "[x] lp-", "m lists")
        assert listed()[:-1] == usual
        user.presses("shift+tab", "shift+tab", "space")
        await user.sees("memory limit", "max vertices", "--seed 4")


async def test_a_function_of_the_users_is_typed_and_checked_without_being_run(
    runs, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Mine.py").write_text("open('ran', 'w')\ndef holes(graph):\n    yield from ()\n")
    async with opened(runs, "cycle:7") as user:
        await user.sees("7 vertices")
        user.presses("enter", "tab", *"Mine.py:hole")
        await user.sees("also run!", "did you mean 'holes'")
        user.presses("s")
        await user.sees("-r cover,Mine.py:holes", "2 runs")
    assert not (tmp_path / "ran").exists()


async def test_other_relaxations_and_sweeps_are_typed(runs):
    async with opened(runs, "cycle:7", size=SIZES[1]) as user:
        await user.sees("7 vertices")
        user.presses("enter", "tab", *"nodal-alpha+egde")
        await user.sees("also run!", "did you mean 'edge'", but="$ lstui")
        user.presses(*["backspace"] * 3, *"dge,theta", "down", "tab", *"1e-2,1e-3")
        await user.sees("-r cover,edge+nodal-alpha,theta --tol 0.01,0.001", "6 runs")


@pytest.mark.parametrize("size", SIZES)
async def test_the_ticks_of_the_plot_are_evenly_spaced(runs, size):
    (folder,) = save(runs, made_up(bound=12.9, found=11))
    for seconds, bound in ((0.0, 20), (0.2, 13.83), (1.0, 12.9)):
        append_event(folder.events, Progress(seconds=seconds, phase="solving", bound=bound))
    async with opened(runs, size=size) as user:
        user.presses("3")
        await user.sees("converged")
        user.presses("enter")
        await user.sees("Proven bound", "best known 11")
        lines = user.screen.splitlines()
        rows = [number for number, line in enumerate(lines) if re.search(r"\d┤", line)]
        assert len({later - earlier for earlier, later in pairwise(rows)}) == 1


async def test_the_record_pane_shows_x_and_the_rows_that_carry_the_bound(runs):
    lstui.solve("cycle:5", "lp-edge", reduce="none", runs=runs)
    async with opened(runs, size=SIZES[1]) as user:
        user.presses("3")
        await user.sees("converged")
        user.presses("v")
        await user.sees("x = 0.500", "1, 2, 3, 4, 5", "20.0%", "x(1, 2) <= 1 (edge, 1 cut)")


async def test_a_launch_is_not_lost_to_a_q_in_the_same_burst(runs, monkeypatch):
    started = []
    monkeypatch.setattr(AppState, "start", lambda state, campaign: started.append(campaign) or [])
    async with opened(runs, "cycle:7") as user:
        await user.waits(lambda: user.app.query("RecordPane"))
        user.presses("enter", "enter", "q")
        await user.waits(lambda: not user.app.is_running)
    assert len(started) == 1


async def test_quitting_while_a_pane_is_imported_is_no_crash(runs, monkeypatch):
    importing, may_end = asyncio.Event(), asyncio.Event()
    to_thread = asyncio.to_thread

    async def held_up(function, *arguments):
        if function is not main_screen._import_later_panes:
            return await to_thread(function, *arguments)
        importing.set()
        await may_end.wait()
        return function()

    monkeypatch.setattr(asyncio, "to_thread", held_up)
    async with opened(runs) as user:
        await importing.wait()
        may_end.set()
        user.app.exit()
        await user.waits(lambda: not user.app.is_running)
        assert user.app.return_code == 0


async def test_the_live_pane_shows_how_far_a_run_is_from_converging(runs):
    (folder,) = save(runs, made_up(status="running"))
    old_event = '{"event": "progress", "seconds": 50, "phase": "solving", "bound": 13.5}\n'
    folder.events.write_text(old_event)
    event = Progress(seconds=60, phase="cutting", bound=13.0, error=1e-2, seconds_left=100)
    with folder.lock():
        async with opened(runs, stop=False) as user:
            user.presses("2")
            await user.sees("solving", "13.500", but="converges at")
            append_event(folder.events, event)
            await user.sees("~1.0e-02", "converges at", "█" * 13 + "·" * 13, "maybe 2 min left")
            append_event(folder.events, replace(event, error=5e-5, seconds_left=None))
            await user.sees("looking for cuts", but="maybe")
            folder.write(replace(folder.read(), status=Status.CONVERGED))
            await user.sees("converged", but="converges at")
