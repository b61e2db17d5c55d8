"""Whatever is wrong with the cache of machine code, compiled functions give the right values."""

import errno
import os
import random
import shutil
import subprocess
import sys

import numba
import pytest

from lsengine.jit import as_struct
from lsengine.tuning.combinatorics import ODD_HOLES

SOURCE = """
from {module} import compiled

@compiled
def scaled(x):
    return {factor} * x
"""


class Example:
    """A compiled function in a file of its own, which is imported anew for each call."""

    def __init__(self, module, folder):
        self.module, self.path, self.cache = module, folder / "example.py", folder / "cache"
        self.write(factor=3)

    def write(self, factor):
        self.path.write_text(SOURCE.format(module=self.module, factor=factor))

    def load(self):
        namespace = {"__name__": __name__}
        exec(compile(self.path.read_text(), self.path, "exec"), namespace)
        return namespace["scaled"]

    def call(self, x=2):
        """The value, and whether the code was loaded or compiled."""
        function = self.load()
        return function(x), "loaded" if function.stats.cache_hits else "compiled"

    def file(self, extension):
        (path,) = self.cache.rglob(f"*.{extension}")
        return path


@pytest.fixture(params=["lsengine.jit", "lstui.checker.jit"])
def example(request, tmp_path, monkeypatch):
    example = Example(request.param, tmp_path)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(example.cache))
    numba.config.reload_config()
    yield example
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
    for_integers, for_floats = sorted(example.cache.rglob("*.nbc"))
    shutil.copy(for_integers, for_floats)
    assert [example.call(x) for x in (2, 0.5)] == [(6, "loaded"), (1.5, "compiled")]


def test_a_new_index_does_not_bring_back_the_code_of_an_old_source(example):
    example.call()
    old = example.file("nbc").read_bytes()
    example.write(factor=300)
    example.call()
    example.file("nbc").write_bytes(old)
    assert example.call() == (600, "compiled")


def test_a_full_disk(example, monkeypatch):
    with monkeypatch.context() as disk:
        disk.setattr("os.replace", no_space)
        assert example.call() == (6, "compiled")
    assert [example.call() for _ in range(2)] == [(6, "compiled"), (6, "loaded")]


def test_no_folder_can_be_written(example, monkeypatch):
    monkeypatch.setattr("os.makedirs", no_space)
    assert [example.call() for _ in range(2)] == [(6, "compiled")] * 2


def test_the_folder_is_lost_after_the_import(example):
    function = example.load()
    shutil.rmtree(example.cache)
    example.cache.write_text("a file")
    assert function(2) == 6


def test_compiled_code_sees_a_changed_tuning_constant(monkeypatch):
    read = numba.njit(lambda tuning: (tuning.root_draws, tuning.least_fraction))
    assert read(as_struct(ODD_HOLES)) == (ODD_HOLES.root_draws, ODD_HOLES.least_fraction)
    monkeypatch.setattr(ODD_HOLES, "root_draws", 99)
    assert read(as_struct(ODD_HOLES)) == (99, ODD_HOLES.least_fraction)


ALLOCATING = """
import sys
import numpy as np
from lsengine.jit import compiled

@compiled
def zeros(n):
    return np.zeros(n)

assert zeros(2).tolist() == [0, 0]
try:
    zeros(-1)
except ValueError:
    print("numba.np.arrayobj" in sys.modules)
"""


def test_code_that_allocates_is_loaded_without_the_modules_that_compile_it(tmp_path):
    script = tmp_path / "allocating.py"
    script.write_text(ALLOCATING)
    outputs = [subprocess.check_output([sys.executable, script], text=True) for _ in range(2)]
    assert outputs == ["True\n", "False\n"]
