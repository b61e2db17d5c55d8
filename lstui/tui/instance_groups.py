"""The instances that the TUI lists, in groups: collections, folders and opened files."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from lstui.errors import InputError, describe, printable
from lstui.inputs.catalogue import collections
from lstui.inputs.known import KnownGraph, known_instance
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve, resolve_all
from lstui.inputs.sources import FileSource, InstanceSource, InstanceSummary
from lstui.records.terms import graph_terms, optimum_heading

# The name of the group of the instances that were opened one by one.
OPENED_GROUP = "opened"


@dataclass(eq=False)
class ListedInstance:
    """An instance in the TUI's list, with what is known of it so far.

    A manifest may give its summary and hash. All else is known only once `load` has read it.

    Attributes:
        loaded: Whether reading it has been tried. If that failed, `error` says why.
        tags: Words that qualify a graph, such as "weighted".
        notes: The reader's remarks on the file.
        choices: The options for reading with which the user has opened it.
    """

    source: InstanceSource
    summary: InstanceSummary | None
    sha256: str | None = None
    loaded: bool = False
    error: str | None = None
    alpha_source: str = ""
    tags: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    degrees: Sequence[int] = ()
    choices: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, source: InstanceSource, options: ReadOptions) -> "ListedInstance":
        """List an instance without reading it."""
        summary = source.summary(options)
        known = None if options.complement else source.known
        if known is None:
            return cls(source, summary)
        return cls(source, summary, known.sha256, alpha_source=known.alpha_source)

    @property
    def known(self) -> KnownGraph | None:
        """Its entry in a manifest, if it has one."""
        return known_instance(self.sha256) if self.sha256 else None

    @property
    def published_bound(self) -> float | None:
        """The paper's best bound."""
        results = self.known.published.values() if self.known else ()
        return min((result.bound for result in results), default=None)

    def load(self, options: ReadOptions) -> None:
        """Read the instance and fill in the attributes. This may be slow."""
        from lsengine.model.graph import Graph

        try:
            instance, alpha = self.source.load_with_alpha(replace(options, **self.choices))
        except Exception as error:
            self.error = describe(error)
        else:
            self.notes = instance.notes
            self.summary = InstanceSummary.of(instance)
            self.sha256 = instance.sha256
            self.alpha_source = alpha.source if alpha else ""
            problem = instance.problem
            if isinstance(problem, Graph):
                self.degrees = problem.degrees.tolist()
                tags = {"weighted": problem.weighted, "complemented": instance.complemented}
                self.tags = tuple(tag for tag, applies in tags.items() if applies)
        self.loaded = True


@dataclass(eq=False)
class InstanceGroup:
    """The instances under one tab of the instances pane.

    Attributes:
        spec: The command-line argument that stands for all of them, if there is one.
    """

    name: str
    spec: str | None
    instances: list[ListedInstance]
    is_collection: bool = False

    @property
    def optimum_title(self) -> str:
        """The title of the column of optima, going by the instances that are known so far."""
        summaries = [instance.summary for instance in self.instances if instance.summary]
        return optimum_heading(graph_terms(complemented=one.complemented) for one in summaries)

    def count_to_fetch(self) -> int:
        """Count the files of a collection that have not been downloaded."""
        if not self.is_collection:
            return 0
        return sum(not instance.source.available for instance in self.instances)

    def specs_of(self, chosen: Sequence[ListedInstance]) -> tuple[str, ...]:
        """Return the command-line arguments for those chosen instances that are in this group."""
        members = set(self.instances)
        chosen = [instance for instance in chosen if instance in members]
        whole_group = 1 < len(chosen) == len(self.instances)
        # On the command line, a folder of the user's own hides a collection of the same name.
        hidden = self.is_collection and os.path.exists(self.name)  # noqa: PTH110
        if self.spec and whole_group and not hidden:
            return (self.spec,)
        return tuple(instance.source.spec for instance in chosen)


def have_different_choices(instances: Iterable[ListedInstance]) -> bool:
    """Whether no one command would read all the files as they are listed."""
    choices = [one.choices for one in instances if isinstance(one.source, FileSource)]
    return any(one != choices[0] for one in choices)


def built_in_groups(options: ReadOptions) -> list[InstanceGroup]:
    """Return a group for each built-in collection."""
    groups = []
    for collection in collections():
        instances = _listed(collection.sources, options)
        groups.append(
            InstanceGroup(collection.name, collection.name, instances, is_collection=True)
        )
    return groups


def groups_from_specs(specs: Sequence[str], options: ReadOptions) -> list[InstanceGroup]:
    """Return a group for each spec that stands for several instances, after one for all others."""
    if "-" in specs:
        raise InputError("the TUI needs standard input for its keys; use --batch to read a pipe")
    groups = []
    for spec in dict.fromkeys(specs):
        sources = resolve_all([spec], options, lambda error: None)
        if len(sources) > 1:
            groups.append(InstanceGroup(printable(spec), spec, _listed(sources, options)))
    grouped_specs = {group.spec for group in groups}
    singles = resolve_all([spec for spec in specs if spec not in grouped_specs], options)
    if singles:
        groups.insert(0, InstanceGroup(OPENED_GROUP, None, _listed(singles, options)))
    return groups


def working_directory_group(options: ReadOptions) -> InstanceGroup | None:
    """Return the group of the instances in the working directory, if it has any."""
    try:
        return InstanceGroup("this folder", ".", _listed(resolve(".", options), options))
    except InputError:
        return None


def _listed(sources: Iterable[InstanceSource], options: ReadOptions) -> list[ListedInstance]:
    return [ListedInstance.of(source, options) for source in sources]
