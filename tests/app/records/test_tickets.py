import os
from functools import partial

from lstui.records.folder import RunFolder
from lstui.records.tickets import Tickets, read_tickets


def test_a_folder_that_is_removed_while_its_tickets_are_read_has_none(tmp_path, monkeypatch):
    folder = RunFolder(tmp_path / "redo")
    folder.path.mkdir()

    def after_removal(list_folder, path):
        if folder.path.exists():
            folder.path.rmdir()
        return list_folder(path)

    monkeypatch.setattr("os.listdir", partial(after_removal, os.listdir))
    monkeypatch.setattr("os.scandir", partial(after_removal, os.scandir))
    assert read_tickets(folder) == Tickets()
