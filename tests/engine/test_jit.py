"""Whatever is wrong with the cache of machine code, compiled functions give the right values."""

import errno
import importlib
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.core import event

from lsengine.jit import as_struct
from lsengine.tuning.combinatorics import TABU

FILES = {
    "scaling": """
from lsengine.jit import compiled
from example import constants
from example.helpers import shifted
from example.layouts import Pair

@compiled
def scaled(x):
    return 3 * x

@compiled
def combined(pair: Pair):
    return shifted(pair.first) + constants.TABLE[1500]
""",
    "helpers": """
from lsengine.jit import compiled
from example.constants import SHIFT, Step

@compiled
def shifted(x):
    return 1 * x + SHIFT + Step.SHORT

def not_compiled():
    return 'old'
""",
    "constants": """
import enum, numpy
SHIFT = 10
TABLE = numpy.zeros(3000)
TABLE[1500] = 100

class Step(enum.IntEnum):
    SHORT = 0
""",
    "layouts": """
from typing import NamedTuple

class Pair(NamedTuple):
    first: int; second: int
""",
}


class Example:
    """A package with compiled functions, which is imported anew for each call."""

    def __init__(self, folder):
        self.package, self.cache = folder / "example", folder / "cache"
        self.package.mkdir()
        for name, source in FILES.items():
            (self.package / f"{name}.py").write_text(source)

    def edit(self, name, old, new):
        path = self.package / f"{name}.py"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def load(self):
        self.forget()
        return importlib.import_module("example.scaling")

    def forget(self):
        for name in ["example", *(f"example.{name}" for name in FILES)]:
            sys.modules.pop(name, None)

    def call(self, x=2):
        return observed(self.load().scaled, x)

    def combine(self):
        module = self.load()
        return observed(module.combined, module.Pair(first=1, second=2))

    def file(self, extension):
        (path,) = self.cache.rglob(f"*.{extension}")
        return path


def observed(function, argument):
    """The value, and whether the code was loaded or compiled."""
    with event.install_recorder("numba:compile") as recorder:
        return function(argument), "compiled" if recorder.buffer else "loaded"


@pytest.fixture
def example(tmp_path, monkeypatch):
    example = Example(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(example.cache))
    numba.config.reload_config()
    yield example
    example.forget()
    monkeypatch.undo()
    numba.config.reload_config()


def zero_a_block(content):
    """In a data file this hits the machine code, and the pickle stays well formed."""
    start = len(content) // 4
    return content[:start] + bytes(64) + content[start + 64 :]


def no_space(*_, **__):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


DAMAGES = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "noise": lambda content: random.Random(1).randbytes(len(content)),
    "zeros within": zero_a_block,
}


def test_a_change_in_another_file_is_noticed(example):
    assert example.combine() == (111, "compiled")
    for name, old, new, value in [
        ("helpers", "1 * x", "2 * x", 112),
        ("constants", "SHIFT = 10", "SHIFT = 20", 122),
        ("constants", "] = 100", "] = 200", 222),
        ("constants", "SHORT = 0", "SHORT = 1000", 1222),
        ("layouts", "first: int; second: int", "second: int; first: int", 1222),
    ]:
        example.edit(name, old, new)
        assert example.combine() == (value, "compiled")
    example.edit("helpers", "'old'", "'new'")
    assert example.combine() == (1222, "loaded")
    assert len(list(example.cache.rglob("*.nbc"))) == 1


def test_a_process_from_before_an_upgrade_leaves_no_old_code_to_later_ones(example):
    old = example.load()
    example.edit("helpers", "1 * x", "2 * x")
    assert old.combined(old.Pair(1, 2)) == 111
    assert example.combine() == (112, "compiled")


def test_another_process_loads_the_code_although_it_reads_bytecode_files(example):
    example.combine()
    subprocess.run([sys.executable, "-m", "compileall", "-q", example.package], check=True)
    code = "from example.scaling import *; print(combined(Pair(1, 2)))"
    environment = os.environ | {"NUMBA_DEBUG_CACHE": "1"}
    output = subprocess.check_output(
        [sys.executable, "-c", code], cwd=example.package.parent, env=environment, text=True
    )
    assert "data loaded" in output
    assert output.endswith("111.0\n")


@pytest.mark.parametrize("extension", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGES)
def test_a_damaged_file_is_replaced(example, extension, damage):
    assert example.call() == (6, "compiled")
    path = example.file(extension)
    path.write_bytes(DAMAGES[damage](path.read_bytes()))
    assert example.call() == (6, "compiled")
    assert example.call() == (6, "loaded")


def test_the_code_for_other_types_is_not_used(example):
    assert [example.call(x) for x in (2, 0.5)] == [(6, "compiled"), (1.5, "compiled")]
    assert [example.call(x) for x in (2, 0.5)] == [(6, "loaded"), (1.5, "loaded")]
    for_integers, for_floats = sorted(example.cache.rglob("*.nbc"))
    shutil.copy(for_integers, for_floats)
    assert example.call(0.5) == (1.5, "compiled")


def test_two_processes_that_save_to_the_same_file_mislead_no_third(example, monkeypatch):
    """The other process writes its index and its code between our index and our code."""
    replace = os.replace
    ours, other = example.load().scaled, example.load().scaled

    def interleaved(source, target):
        if target.endswith(".nbc"):
            monkeypatch.setattr("os.replace", replace)
            content = Path(source).read_bytes()
            other(0.5)
            Path(source).write_bytes(content)
        replace(source, target)

    monkeypatch.setattr("os.replace", interleaved)
    assert ours(2) == 6
    assert example.call(0.5) == (1.5, "compiled")


def test_a_full_disk(example, monkeypatch):
    with monkeypatch.context() as disk:
        disk.setattr("os.replace", no_space)
        assert example.combine() == (111, "compiled")
    assert [example.combine() for _ in range(2)] == [(111, "compiled"), (111, "loaded")]


def test_the_next_folder_is_used_where_one_cannot_be_written(example):
    for blocked in (example.cache, example.package / "__pycache__"):
        shutil.rmtree(blocked, ignore_errors=True)
        blocked.write_text("a file")
        assert [example.call() for _ in range(2)] == [(6, "compiled"), (6, "loaded")]


def test_no_folder_can_be_written(example, monkeypatch):
    monkeypatch.setattr("os.makedirs", no_space)
    assert [example.call() for _ in range(2)] == [(6, "compiled")] * 2


def test_the_folder_is_lost_between_two_calls(example):
    function = example.load().scaled
    assert function(2) == 6
    shutil.rmtree(example.cache)
    example.cache.write_text("a file")
    assert function(0.5) == 1.5


def test_the_users_settings_of_numba_stay(example, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_LOCATOR_CLASSES", "InTreeCacheLocator")
    numba.config.reload_config()
    before = dict(vars(numba.config))
    example.call()
    assert vars(numba.config) == before
    assert example.file("nbc").exists()


def test_compiled_code_sees_a_changed_tuning_constant(monkeypatch):
    read = numba.njit(lambda tuning: (tuning.tenure, tuning.steps_per_walk))
    assert read(as_struct(TABU)) == (TABU.tenure, TABU.steps_per_walk)
    monkeypatch.setattr(TABU, "tenure", 99)
    assert read(as_struct(TABU)) == (99, TABU.steps_per_walk)
