"""Reading arrays, with a check on the type, the shape and the range of each."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lscheck.errors import Refuted, require

Array = NDArray[Any]

ENTRIES_PER_BATCH = 2**16


def load(path: Path, prefix: str = "") -> dict[str, Array]:
    """Load the arrays of an npz file whose names have this prefix. Pickles are refused."""
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as arrays:
            names = [name for name in arrays if name.startswith(prefix)]
            return {name.removeprefix(prefix): np.asarray(arrays[name]) for name in names}
    except FileNotFoundError:
        raise Refuted(f"there is no {path.name}") from None
    except OSError as error:
        raise Refuted(f"{path.name}: {error.strerror or 'the file is damaged'}") from None
    except Exception:  # zipfile, zlib, and the parser of an array's header all have their own
        raise Refuted(f"{path.name}: the file is damaged") from None


@dataclass(frozen=True)
class Arrays:
    """Arrays by name. The methods raise `Refuted` for one that is missing or malformed."""

    content: Mapping[str, Array]

    def __contains__(self, name: str) -> bool:
        return name in self.content

    def get(self, name: str, kinds: str, *shape: int | None) -> Array:
        """Return an array of one of these dtype kinds, and of this shape. None is any length."""
        array = self.content.get(name)
        if array is None:
            raise Refuted(f"there is no array {name}")
        fits = len(shape) == array.ndim and all(
            wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True)
        )
        require(fits and array.dtype.kind in kinds, f"{name} has the wrong shape or type")
        return array

    def floats(self, name: str, *shape: int | None, finite: bool = True) -> Array:
        """Return an array of numbers as floats. NaN is refused, and with `finite` so is ±∞."""
        array = self.get(name, "iuf", *shape).astype(np.float64, copy=False)
        usable = np.isfinite(array) if finite else ~np.isnan(array)
        require(usable.all(), f"{name} holds something that is not a number")
        return array

    def indices(self, name: str, length: int | None, below: int) -> Array:
        """Return a vector of integers in range(below)."""
        array = self.get(name, "iu", length).astype(np.int64, copy=False)
        require(((array >= 0) & (array < below)).all(), f"{name} is out of range")
        return array

    def starts(self, name: str, count: int, total: int) -> Array:
        """Return the starts of `count` pieces that make up a vector, and its length at the end."""
        starts = self.indices(name, count + 1, below=total + 1)
        rises = (starts[1:] >= starts[:-1]).all()
        require(starts[0] == 0 and starts[-1] == total and rises, f"{name} is malformed")
        return starts


def batches(count: int, size: int) -> list[slice]:
    """Cut range(count) into slices. Work is done in batches so that it takes little memory."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
