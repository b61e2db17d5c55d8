"""The built-in collections, from the manifests in `instances/`."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from lstui.errors import InputError, did_you_mean
from lstui.inputs.known import KnownGraph, known_graphs
from lstui.inputs.manifests import COLLECTION_NAMES, manifest
from lstui.inputs.sources import ConstructedSource, FetchedSource, InstanceSource


@dataclass(frozen=True)
class Collection:
    """A named set of built-in instances, such as `dimacs`."""

    name: str
    description: str
    sources: tuple[InstanceSource, ...]

    @property
    def missing(self) -> int:
        """How many of its instances have yet to be fetched."""
        return sum(not source.available for source in self.sources)

    @property
    def downloads(self) -> list[FetchedSource]:
        """The instances that are files, fetched or not."""
        return [source for source in self.sources if isinstance(source, FetchedSource)]


def collections() -> list[Collection]:
    return [collection(name) for name in COLLECTION_NAMES]


@cache
def collection(name: str) -> Collection:
    """Return the collection of this name. Raise InputError if there is none."""
    if name not in COLLECTION_NAMES:
        hint = did_you_mean(name, COLLECTION_NAMES) or f"; there are {', '.join(COLLECTION_NAMES)}"
        raise InputError(f"unknown collection '{name}'{hint}")
    sources = map(_source, known_graphs(name), manifest(name)["instance"])
    return Collection(name, manifest(name)["description"], tuple(sources))


def _source(known: KnownGraph, entry: dict[str, Any]) -> InstanceSource:
    if file := entry.get("file"):
        return FetchedSource(known=known, size=file["bytes"], checksum=file["sha256"])
    construction, *arguments = entry["construction"]
    return ConstructedSource(known.name, construction, tuple(arguments), known.n, known=known)
