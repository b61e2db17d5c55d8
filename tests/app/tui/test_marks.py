"""A key acts on just the lines that the screen shows as marked, or else on the cursor's."""

import asyncio
import random
import re
import shutil

import pytest

from lstui.tui.main_screen import MainScreen
from lstui.tui.state import AppState
from pilot import opened
from synthetic import made_up, save

NAMES = ["ant", "bat", "cat", "cow", "dog", "elk"]
MOVES = [
    *[["space"]] * 4,
    *[[key] for key in ("escape", "escape", "a", "s", "S", "up", "down", "home", "end")],
    *[["/", "end", *["backspace"] * 2, *word, "enter"] for word in ("at", "co", "zz")],
]


@pytest.fixture(autouse=True)
def no_workers(monkeypatch):
    monkeypatch.setattr(AppState, "service", lambda state: None)


def drawn_as_chosen(screen):
    marked = re.findall(r"^.[> ]x (\S+)", screen, re.MULTILINE)
    return sorted(marked or re.findall(r"^.>  (\S+)", screen, re.MULTILINE))


async def press_and_paint(user, *keys):
    """Press the keys as a burst, wait until they have all acted, and read the screen."""
    acted = asyncio.Event()
    user.presses(*keys)
    user.app.call_later(acted.set)
    await acted.wait()
    return user.screen


async def test_cleared_marks_leave_the_screen(runs):
    save(runs, *map(made_up, NAMES))
    async with opened(runs) as user:
        user.presses("3")
        await user.sees("elk")
        assert drawn_as_chosen(await press_and_paint(user, "space", "space")) == ["ant", "bat"]
        assert drawn_as_chosen(await press_and_paint(user, "escape")) == ["cat"]
        user.presses("d")
        await user.sees("Remove 1 run?", "cat cover")


async def test_a_filter_hides_no_marked_run_and_a_reload_drops_those_that_are_gone(runs):
    ant, *_ = save(runs, *map(made_up, NAMES))
    async with opened(runs) as user:
        user.presses("3")
        await user.sees("elk")
        screen = await press_and_paint(user, "space", "end", "space", "/", *"dog", "enter", "space")
        assert drawn_as_chosen(screen) == ["ant", "dog", "elk"]
        shutil.rmtree(ant.path)
        user.presses("R")
        await user.sees("2 marked, 1 of 5", but="ant")
        user.presses("d")
        await user.sees("Remove 2 runs?", "elk cover", "dog cover")


@pytest.mark.parametrize("pane", ["instances", "runs"])
async def test_random_bursts_of_keys(runs, tmp_path, monkeypatch, pane):
    acted_on = []

    async def offer_removal(_, chosen):
        acted_on.extend(run.record.instance.name for run in chosen)

    async def open_launch(_, chosen, specs):
        acted_on.extend(instance.source.name for instance in chosen)

    monkeypatch.setattr(MainScreen, "offer_removal", offer_removal)
    monkeypatch.setattr(MainScreen, "open_launch", open_launch)
    monkeypatch.setattr("lstui.tui.panes.instances.built_in_groups", lambda options: [])
    monkeypatch.setattr("lstui.tui.panes.instances.working_directory_group", lambda options: None)
    save(runs, *map(made_up, NAMES))
    folders = [tmp_path / "left", tmp_path / "right"]
    for index, name in enumerate(NAMES):
        folders[index % 2].mkdir(exist_ok=True)
        (folders[index % 2] / f"{name}.stb").write_text("p edge 3 1\ne 1 2\n")
    tab, action, extra = ("3", "d", "R") if pane == "runs" else ("1", "enter", "right")
    rng = random.Random(1)
    async with opened(runs, *folders) as user:
        user.presses(tab)
        await user.sees("elk" if pane == "runs" else "3 vertices")
        for _ in range(40):
            moves = rng.choices([*MOVES, [extra], [extra]], k=rng.randint(1, 4))
            screen = await press_and_paint(user, *(key for move in moves for key in move))
            acted_on.clear()
            await press_and_paint(user, action)
            assert sorted(acted_on) == drawn_as_chosen(screen), screen
