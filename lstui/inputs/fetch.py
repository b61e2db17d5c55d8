"""Filling the cache with the files of a collection, from a server or from a folder."""

import os
import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from lstui.errors import InputError, describe_os_error, printable
from lstui.files import replacing
from lstui.inputs.catalogue import collection
from lstui.inputs.download import Downloader, FileUnavailableError, ServerUnavailableError
from lstui.inputs.manifests import manifest
from lstui.inputs.sources import FetchedSource

# A file's name must be able to follow it, and messages show it, so it has no query or password.
PLAIN_ADDRESS = re.compile(r"https?://([\w.-]+|\[[\da-f:.]+\])(:\d+)?(/[^?#]*)?", re.IGNORECASE)


@dataclass(frozen=True)
class FetchProgress:
    """How far a fetch is: `done` of the `total` missing files have been fetched or have failed.

    Attributes:
        name: The file being fetched, if any.
    """

    name: str
    done: int
    total: int
    done_bytes: int
    total_bytes: int


@dataclass
class FetchResult:
    """What became of each instance, by name.

    Attributes:
        present: Those that were in the cache already.
        failed: Those that could not be had, with the cause.
        untried: Those left when the work was cancelled, or ended by `error`.
        error: One line, if the server is out of reach or busy, or the cache cannot be written.
    """

    present: list[str] = field(default_factory=list)
    fetched: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)
    untried: list[str] = field(default_factory=list)
    error: str | None = None

    @property
    def complete(self) -> bool:
        return not (self.failed or self.untried)


def fetch_collection(
    name: str,
    *,
    mirror: str | None = None,
    from_dir: Path | None = None,
    on_progress: Callable[[FetchProgress], object] = lambda progress: None,
    cancelled: Callable[[], bool] = lambda: False,
) -> FetchResult:
    """Get the files that are missing or damaged. Each is checked, and then written whole.

    Args:
        mirror: An address to use in place of the upstream one, which is then never contacted.
        from_dir: Look in this folder and below it, and use no network.
        cancelled: It is asked before each file.

    Raises:
        InputError: For a bad name, address or folder. Other failures are in the result.
    """
    sources = collection(name).downloads
    result = FetchResult()
    if mirror is not None and from_dir is not None:
        raise InputError("give --mirror or --from, not both")
    if not sources:
        return result

    def report() -> None:
        done = len(result.fetched) + len(result.failed)
        current = result.untried[0] if result.untried else ""
        on_progress(FetchProgress(current, done, len(sizes), sum(sizes[:done]), sum(sizes)))

    origin = _LocalCopies(from_dir, cancelled) if from_dir else Downloader(_folders(name, mirror))
    wanted = [source for source in sources if not source.intact()]
    result.present = [source.name for source in sources if source not in wanted]
    result.untried = [source.name for source in wanted]
    sizes = [source.size for source in wanted]
    try:
        for source in wanted:
            report()
            if cancelled():
                break
            _fetch_file(source, origin.get, result)
        report()
    except ServerUnavailableError as error:
        advice = f"fetch again later, or copy the files here and run: lstui fetch {name} --from DIR"
        result.error = printable(f"{error}; {advice}")
    except OSError as error:
        result.error = (
            f"cannot write to the cache ($LSTUI_DATA chooses another): {describe_os_error(error)}"
        )
    return result


def _fetch_file(
    source: FetchedSource, get: Callable[[FetchedSource], bytes], result: FetchResult
) -> None:
    """Put one file in the cache, and move its name from `untried` to `fetched` or `failed`."""
    source.path.parent.mkdir(parents=True, exist_ok=True)
    try:
        content = get(source)
    except FileUnavailableError as error:
        result.failed[source.name] = printable(str(error))
    else:
        with replacing(source.path) as file:
            file.write(content)
        result.fetched.append(source.name)
    result.untried.remove(source.name)


def _folders(name: str, mirror: str | None) -> list[str]:
    """Return the address of the upstream folder, or those of a mirror's three possible layouts."""
    folder = manifest(name)["folder"]
    if mirror is None:
        return [f"{manifest(name)['upstream']}{folder}/"]
    if not PLAIN_ADDRESS.fullmatch(mirror):
        raise InputError(
            f"--mirror {mirror}: expected http://HOST/PATH or https://HOST/PATH; "
            "for a folder, use --from"
        )
    root = mirror.rstrip("/")
    return [f"{root}/{folder}/", f"{root}/", f"{root}/{name}/"]


class _LocalCopies:
    """Finds a collection's files below a folder, reading only those of the right size or name."""

    def __init__(self, folder: Path, cancelled: Callable[[], bool]) -> None:
        try:
            os.scandir(folder).close()
        except OSError as error:
            raise InputError(f"--from {describe_os_error(error)}") from None
        self._folder = folder
        self._cancelled = cancelled
        self._by_size: dict[int, list[Path]] = defaultdict(list)
        self._by_name: dict[str, list[Path]] = defaultdict(list)
        self._index()

    def _index(self) -> None:
        """Index the files by size and by name. Links are followed, but no folder twice."""
        seen = set()
        for parent, folders, names in os.walk(self._folder, followlinks=True):
            real = os.path.realpath(parent)
            if real in seen or self._cancelled():
                folders.clear()
                continue
            seen.add(real)
            for path in (Path(parent, name) for name in names):
                with suppress(OSError):
                    if path.is_file():
                        self._by_size[path.stat().st_size].append(path)
                        self._by_name[path.name].append(path)

    def get(self, source: FetchedSource) -> bytes:
        """Return the content of a file that has the source's checksum."""
        cause = f"not found in {self._folder}"
        for path in (*self._by_size[source.size], *self._by_name[source.path.name]):
            try:
                with path.open("rb") as file:
                    content = file.read(2 * source.size + 1)
            except OSError as error:
                cause = describe_os_error(error)
                continue
            # A checkout or a transfer in text mode may have changed the line ends.
            plain = content.replace(b"\r\n", b"\n")
            for version in (content, plain, plain.replace(b"\n", b"\r\n")):
                if source.matches(version):
                    return version
            if path.name == source.path.name:
                cause = f"wrong checksum in {path}"
        raise FileUnavailableError(cause)
