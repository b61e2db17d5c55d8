"""The user's own code that a job needs: its source, the hash of that, and the run's copy."""

import hashlib
import shutil
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from lstui.errors import InputError, describe_os_error
from lstui.files import replacing
from lstui.records.folder import RunFolder
from lstui.records.schema import Record
from lstui.runner.planning.function_source import copy_of, stated_hash
from lstui.runner.planning.relaxation_names import user_terms
from lstui.runner.planning.user_terms import FUNCTION_SUFFIX, IN_PYTHON


@dataclass(frozen=True)
class UserCode:
    """The code of a relaxation's user terms. For a built-in relaxation it is empty.

    Attributes:
        sources: The content of each file, by the name of its copy.
        functions: Those that were handed to `lstui.solve`, by name.
        labels, attributes: What the vertices are called in the caller's own graph, and what that
            says about them. A run folder may not be able to hold either.
    """

    sources: Mapping[str, bytes] = field(default_factory=dict)
    functions: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    labels: Sequence[Hashable] | None = None
    attributes: Mapping[Hashable, Mapping[str, Any]] = field(default_factory=dict)

    @classmethod
    def read(cls, relaxation: str, functions: Mapping[str, Callable[..., Any]]) -> Self:
        """Read the files that a relaxation names, as it was typed."""
        sources: dict[str, bytes] = {}
        for term in user_terms(relaxation):
            if term.path == IN_PYTHON and term.function in functions:
                source = copy_of(functions[term.function])
            else:
                source = term.read_source()
            if sources.setdefault(term.copy_name, source) != source:
                raise InputError(f"a sum cannot have two different files called {term.copy_name}")
        return cls(sources, functions)

    @classmethod
    def of_run(cls, folder: RunFolder, record: Record) -> Self:
        """Read the copies in a run's folder. Refuse them if they are not what its id covers."""
        names = [term.copy_name for term in user_terms(record.relaxation)]
        try:
            code = cls({name: (folder.user_code / name).read_bytes() for name in names})
        except OSError as error:
            raise InputError(describe_os_error(error)) from None
        if code.sha256 != record.source_sha256:
            raise InputError(f"{folder.user_code}: this is not the code that the run was made with")
        return code

    @property
    def stated_hashes(self) -> dict[str, str]:
        """The hashes that the copies of functions state, which cannot be computed from them."""
        copies = (name for name in self.sources if name.endswith(FUNCTION_SUFFIX))
        return {name: digest for name in copies if (digest := stated_hash(self.sources[name]))}

    @property
    def sha256(self) -> str | None:
        """The hash of the one file or, if there are several, that of their hashes by name."""
        stated = self.stated_hashes
        hashes = [
            stated.get(name) or hashlib.sha256(source).hexdigest()
            for name, source in sorted(self.sources.items())
        ]
        if len(hashes) > 1:
            return hashlib.sha256("".join(hashes).encode()).hexdigest()
        return hashes[0] if hashes else None

    def write(self, folder: RunFolder) -> None:
        """Put the copies into a run's folder."""
        if not self.sources:
            return
        shutil.rmtree(folder.user_code, ignore_errors=True)
        folder.user_code.mkdir()
        for name, source in self.sources.items():
            with replacing(folder.user_code / name) as file:
                file.write(source)


NO_USER_CODE = UserCode()
