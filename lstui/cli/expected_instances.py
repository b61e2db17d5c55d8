"""The user's own copies of the instances, against which `verify --instance` checks runs."""

from collections import defaultdict

from lstui.claims.record import ExpectedInstance
from lstui.errors import InputError
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve
from lstui.inputs.sources import InstanceSource
from lstui.records.schema import Record


class ExpectedInstances:
    """The instances that a spec stands for. If there are several, only those with runs are read."""

    def __init__(self, spec: str, reading: ReadOptions) -> None:
        self._spec = spec
        self._reading = reading
        self._loaded: dict[InstanceSource, ExpectedInstance] = {}
        sources = resolve(spec, reading)
        self._only = self._load(sources[0]) if len(sources) == 1 else None
        self._by_name = defaultdict(list)
        for source in sources:
            self._by_name[source.name].append(source)

    def for_run(self, record: Record) -> ExpectedInstance:
        """Return the only instance, or else that of the run's name. Raise InputError if none is."""
        if self._only is not None:
            return self._only
        name = record.instance.name
        namesakes = [self._load(source) for source in self._by_name[name]]
        if not namesakes:
            raise InputError(f"{self._spec} has no instance called {name}")
        same = [one for one in namesakes if one.sha256 == record.instance.sha256]
        return (same or namesakes)[0]

    def _load(self, source: InstanceSource) -> ExpectedInstance:
        if source not in self._loaded:
            instance = source.load(self._reading)
            labels = list(map(str, instance.labels))
            self._loaded[source] = ExpectedInstance(
                instance.sha256, labels, instance.name, instance.complemented
            )
        return self._loaded[source]
