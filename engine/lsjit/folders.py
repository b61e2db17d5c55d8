"""The folders in which numba keeps machine code: one for each version of each function."""

import hashlib
import json
import shutil
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import numpy as np
import platformdirs

from lsjit.fingerprint import fingerprint


class CacheFolder:
    """A folder for numba's files, with seals that show them to be as numba wrote them.

    A seal is an empty file. Its name has a hash of a signature, and one of all of numba's files.
    """

    def __init__(self, path: Path) -> None:
        self.path = path

    def prepare(self) -> None:
        """Delete the code of the function's other versions, and this one's unless it is sound."""
        with suppress(OSError):
            for version in self.path.parent.iterdir():
                if version != self.path:
                    shutil.rmtree(version, ignore_errors=True)
        if not self._is_sound():
            self.delete()

    def seal(self, signatures: Iterable[object]) -> None:
        """Vouch for the files as they are now. Without a seal, the code is compiled again."""
        with suppress(OSError):
            checksum = self._checksum()
            for signature in signatures:
                (self.path / f"{_short_hash(signature)}.{checksum}.seal").touch()

    def delete(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)

    def _is_sound(self) -> bool:
        """Whether the files are sealed, and each signature has a file of code to itself.

        Two processes that save different signatures at the same moment may choose the same file.
        """
        try:
            seals = [path.stem.partition(".") for path in self.path.glob("*.seal")]
            signatures = {signature for signature, _, _ in seals}
            checksums = {checksum for _, _, checksum in seals}
            code_files = list(self.path.glob("*/*.nbc"))
            return self._checksum() in checksums and len(signatures) <= len(code_files)
        except OSError:
            return False

    def _checksum(self) -> str:
        digest = hashlib.sha256()
        for path in sorted(self.path.glob("*/*.nb[ic]")):
            digest.update(path.name.encode())
            digest.update(path.read_bytes())
        return digest.hexdigest()[:16]


def cache_folders(function: Callable[..., Any], options: dict[str, Any]) -> list[CacheFolder]:
    """The folders that may keep the function's machine code, in the order of preference.

    Installs, Pythons and processors that share a cache have separate folders in it, so that none
    deletes the code of another.
    """
    source = Path(function.__code__.co_filename)
    roots = [source.parent / "__pycache__", platformdirs.user_cache_path("lstui")]
    config: Any = numba.config
    if config.CACHE_DIR:
        roots.insert(0, Path(config.CACHE_DIR))
    owner = (str(source), sys.implementation.cache_tag, llvmlite.binding.get_host_cpu_name())
    name = f"{source.stem}.{function.__name__}-{_short_hash(owner)}"
    flags = json.dumps(options, default=sorted)  # a set has no fixed order
    line = function.__code__.co_firstlineno  # numba has it in the names of its files
    version = _short_hash((fingerprint(function), line, flags, numba.__version__, np.__version__))
    return [CacheFolder(root / "machine-code" / name / version) for root in roots]


def _short_hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]
