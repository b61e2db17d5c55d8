"""The TUI with real workers."""

import math
import os
import re
import signal

import pytest

from commands import COMMAND, ENDLESS, alive, at_work, lstui, wait_for
from in_process import call
from lstui import load_runs
from lstui.records.folder import RunFolder
from lstui.records.watch import RunWatcher
from pilot import SIZES, opened
from terminal import Tmux, needs_tmux

# At a tolerance of 1e-9, its recommended relaxation outlasts these tests.
SLOW = "gnp:400,0.012,1"


def has_curve(screen):
    return any("\u2801" <= character <= "\u28ff" for character in screen)


@pytest.mark.parametrize("size", SIZES)
async def test_browse_launch_watch_stop_resume_compare_and_export(runs, size, tmp_path):
    async with opened(runs, size=size) as user:
        await user.sees("keller4", "171 vertices, 5100 edges", "12.64", "degrees, mean 59.6")
        user.presses("enter")
        await user.sees("[x] cover", "recommended", "$ lstui --batch keller4 -r cover")
        user.presses("enter")
        await user.sees(
            "converged", "12.91", "violated rows", "cuts clq2", "alpha 11", "theta+ 13.47"
        )
        await user.waits(lambda: has_curve(user.screen))
        user.presses("V")
        await user.sees("verified: 11 <= alpha <= 12.91", "1 of 1 verified")
        user.presses("escape")
        await user.sees("cuts clq2", but="1 of 1 verified")
        user.presses("t")
        await user.sees("Rounds", "violated", "largest")

        user.presses("n", "enter", "up", "x", "tab", "tab", "tab")
        user.types("1e-3")
        await user.sees("$ lstui --batch keller4 -r theta-plus --tol 0.001")
        user.presses("enter", "1", "o")
        user.types(SLOW)
        user.presses("enter")
        await user.sees("[opened]", "400 vertices")
        user.presses("enter", "tab", "tab", "tab", *"1e-9", "enter")
        await user.sees(f"{SLOW} cover", "cutting")
        user.presses("s")
        await user.sees("stopped", "r Resume")
        stopped = user.app.main_screen.current_pane.query_one("#queue").current.record
        user.presses("r")
        await user.sees("cutting", "s Stop", but="r Resume")
        user.presses("S")
        await user.sees("stop them")
        user.presses("enter")
        await user.waits(lambda: not user.app.state.active)
        resumed = next(record for record in load_runs(runs) if record.id == stopped.id)
        assert resumed.resumes == 1
        assert resumed.iterations > stopped.iterations

        user.presses("3")
        await user.sees("Runs in", "gnp:400", "keller4", but="running")
        user.presses("/", *"kell", "enter", "space", "space")
        await user.sees("2 marked, 2 of 3")
        user.presses("c")
        await user.sees("Comparing 2 runs", "relaxation")
        await user.waits(lambda: re.search(r"12\.91\d\d <", user.screen))
        user.presses("p")
        await user.sees("A\xa0theta-plus", "B\xa0cover")
        await user.waits(lambda: has_curve(user.screen))
        user.presses("e")
        user.types(tmp_path / "curves.svg")
        user.presses("enter")
        await user.waits((tmp_path / "curves.svg").exists)
        await user.sees("B\xa0cover", but="Export 2 runs")

        user.presses("escape", "up", "v")
        await user.sees("keller4 theta-plus", "11 <= alpha <= 13")
        user.presses("v")
        await user.sees('relaxation = "theta-plus"')
        user.presses("4")
        theta = next(one.bound for one in load_runs(runs) if one.relaxation == "theta-plus")
        assert 13.465 < theta < 13.466 * 1.001
        await user.sees("Bounds", f"{math.ceil(1000 * theta) / 1000:.3f}")
        user.presses(*["right"] * 5)
        await user.sees("12.916<")
        user.presses("e")
        user.types(tmp_path / "bounds.csv")
        user.presses("enter")
        await user.waits((tmp_path / "bounds.csv").exists)
        await user.sees("Bounds", but="Export 3 runs")
        assert "keller4" in (tmp_path / "bounds.csv").read_text()
        user.presses("1")
        await user.sees("[1 Instances]")
        user.presses("right")
        await user.sees("keller4", "12.91")


@pytest.mark.parametrize("size", SIZES)
async def test_odd_names_flat_curves_and_a_failed_run(runs, size, tmp_path, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    folder = tmp_path / "[red]graphs"
    folder.mkdir()
    (folder / "[bold]x.stb").write_text("p edge 4 0\n")  # its first bound is its last
    (folder / "one point.stb").write_text("p edge 0 0\n")
    options = {"tol": 1e-9}
    async with opened(runs, folder, SLOW, size=size, options=options, errors=["killed"]) as user:
        user.presses("right")
        await user.sees("[bold]x", "4 vertices")
        user.presses("a", "enter")
        await user.sees("2 instances", "2 runs")
        user.presses("enter")
        await user.sees("2 converged")
        user.presses("home")
        await user.sees("[bold]x cover", "4 (optimal)")
        await user.waits(lambda: has_curve(user.screen))
        styles = {part.style for strip in user.strips for part in strip if part.style}
        assert all(one.color.is_default for one in styles if one.color)
        user.presses("down")
        await user.sees("one point cover", "no round")

        user.presses("1", "left", "enter", "enter")
        await user.sees("cutting")
        os.kill(at_work(runs)[1], signal.SIGKILL)
        await user.sees("1 failed", "the worker was killed", "r Resume")
        user.presses("3")
        await user.sees("Runs in", "[bold]x", "failed", "── 3 ─")
        user.presses("a", "c")
        await user.sees("Comparing 3 runs", "[bold]x")
        user.presses("p")
        await user.sees("\xa0[bold]x cover")
        user.presses("4")
        await user.sees("[bold]x", "f failed")


async def test_a_plan_runs_and_a_saved_run_is_done_again(runs, tmp_path):
    (tmp_path / "plan.toml").write_text('instances = ["petersen", "cycle:7"]')
    async with opened(runs, tmp_path / "plan.toml") as user:
        await user.sees("Run this plan?", "2 to run")
        user.presses("enter")
        await user.sees("2 converged", "a Run again")
        folder = user.app.main_screen.current_pane.query_one("#queue").current.folder
        before = folder.record_path.stat().st_ino
        user.presses("a")
        await user.waits(lambda: folder.record_path.stat().st_ino != before)
        await user.sees("1 converged; 1 earlier")
        assert len(load_runs(runs)) == 2


async def test_the_runs_of_a_batch_turn_up_and_quitting_asks_about_them(runs):
    async with opened(runs) as user:
        user.presses("2")
        await user.sees("No run is open. Press 1")
        lstui("--batch", "--detach", "--jobs", 1, *ENDLESS, "petersen")
        await user.sees("1 running, 1 queued", "cutting")
        user.presses("3")
        await user.sees("Runs in", "running")
        before = user.screen
        await user.waits(lambda: user.screen != before)  # its figures move on
        user.presses("q")
        await user.sees("Still going: 2 runs", "leave the work going")
        user.presses("s")
        await user.waits(lambda: user.app._exit)
    wait_for(lambda: [record.status for record in load_runs(runs)] == ["stopped", "stopped"])


@needs_tmux
@pytest.mark.parametrize(
    "starter", [[], ["sh", "-c", 'trap "" HUP; exec "$@"', "sh"]], ids=["hangup", "no signal"]
)
def test_work_goes_on_when_the_terminal_is_lost(runs, tmp_path_factory, starter):
    def open_lstui(*arguments):
        command = [*starter, "env", "LC_ALL=C", *COMMAND, *arguments]
        return Tmux(tmp_path_factory.mktemp("tmux"), *command)

    three_runs = ["-r", "edge,cover,partition", "--jobs", "1", "--tol", "1e-9", "--time-limit", "2"]
    try:
        with open_lstui(SLOW, *three_runs) as tmux:
            tmux.sees("[1 Instances]")
            tui = int(tmux("display-message", "-p", "#{pane_pid}"))
            tmux("send-keys", "Enter", "Enter")
            tmux.sees("queued")
        wait_for(lambda: not alive(tui))
        assert any(record.status.active for record in load_runs(runs))

        with open_lstui() as tmux:
            tmux.sees("[1 Instances]")
            tmux("send-keys", "2")
            wait_for(lambda: tmux("capture-pane", "-p").count(" time_limit  ") == 3)
            assert tmux("capture-pane", "-p").isascii()
    finally:
        call("stop", "--all")
    histories = [RunWatcher(RunFolder(folder)).history for folder in runs.glob("gnp*/*")]
    assert [(one[0].iteration, one[-1].bound < 300) for one in histories] == [(0, True)] * 3
