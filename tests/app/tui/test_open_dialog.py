"""The dialog for opening a file shows a table beside the choices that say how it is read."""

import pytest

from pilot import SIZES, opened


@pytest.mark.parametrize("size", SIZES)
async def test_a_doubt_is_settled_in_the_dialog_and_the_launch_follows(tmp_path, monkeypatch, size):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tri.edges").write_text("5 2\n1 5\n1 2\n# [b]x\x1b\n")
    async with opened(tmp_path / "runs", size=size) as user:
        user.presses("o", *"tri.edges", "enter")
        await user.sees("skip rows", "2│ 1 5", "# [b]x\\x1b", "may be an edge")
        user.presses("down", "down", "space")
        await user.sees("5 vertices and 2 edges", "<yes>")
        user.presses("space", "down", "down", *"all")
        await user.sees("expected their number")
        user.presses(*["backspace"] * 3, *"named")
        await user.sees("3 vertices and 3 edges", "vertices      named")
        user.presses("enter")
        await user.sees("opened", "tri", but="skip rows")
        user.presses("enter")
        await user.sees("tri.edges -r", "--no-header --vertices named")
        # The next file does not inherit them.
        user.presses("escape", "o", *"cycle:5", "enter", "enter")
        await user.sees("--batch cycle:5", but="--no-header")


async def test_files_with_different_choices_are_not_launched_together(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.edges").write_text("1 2\n2 3\n")
    (tmp_path / "b.edges").write_text("1 2\n2 4\n")
    async with opened(tmp_path / "runs", "a.edges", errors=["different choices"]) as user:
        user.presses("o", *"b.edges", "up", "up", "4")
        await user.sees("4 vertices and 2 edges")
        user.presses("enter")
        await user.sees("opened", but="skip rows")
        user.presses("space", "space", "enter")
        await user.waits(lambda: user.errors)
