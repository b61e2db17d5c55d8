"""Expanding a request, with its plans and saved records, into one job for each run."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from lsengine.relaxations import AUTO
from lsengine.settings import Settings
from lstui.errors import InputError
from lstui.inputs.instance import Instance
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_all
from lstui.runner.planning.job import Job
from lstui.runner.planning.narrowing import InstanceFilter
from lstui.runner.planning.options import READING_TYPES, flag_of, reading_of, settings_of
from lstui.runner.planning.plan import read_plan
from lstui.runner.planning.request import Request
from lstui.runner.planning.rerun import (
    record_or_plan_path,
    record_path,
    relaxation_to_repeat,
    saved_instance,
)
from lstui.runner.planning.sweeps import swept_variants, variants_of_record

# A cluster's nodes are not this machine: unless a limit is given, Slurm decides what fits.
ANY_MEMORY = 2**62


@dataclass(frozen=True)
class RequestedJob:
    """A job before the cores are shared out, and the threads that were asked for it, if any."""

    job: Job
    threads: int | None


class RequestExpander:
    """Turns a request into jobs. Its options override those of its plans and records.

    Attributes:
        at_a_time, slurm: As given by the plans read so far. An earlier plan takes precedence.
    """

    def __init__(self, request: Request) -> None:
        self.at_a_time: int | None = None
        self.slurm: dict[str, str] = {}
        self._request = request
        self._instances: dict[Hashable, Instance] = {}
        self._filter = InstanceFilter(request.only, reading_of(request.options))
        self._folder_notes: list[str] = []
        self._names_in_plans: set[str] = set()
        self._names_beside_plans: set[str] = set()

    def notes(self) -> list[str]:
        """Return what was assumed in reading the instances so far."""
        notes = (f"{one.name}: {note}" for one in self._instances.values() for note in one.notes)
        return [*dict.fromkeys([*self._folder_notes, *notes]), *self._narrowing_notes()]

    def jobs(self) -> Iterator[RequestedJob]:
        """Yield the jobs in the order of the request's arguments."""
        for path, specs in groupby(self._request.specs, record_or_plan_path):
            if path is None:
                for one in self._of_instances(list(specs), (), {None: {}}):
                    self._names_beside_plans.add(one.job.instance.name)
                    yield one
            elif record_path(str(path)):
                yield from self._of_record(path)
            else:
                for one in self._of_plan(path):
                    self._names_in_plans.add(one.job.instance.name)
                    yield one
        self._filter.refuse_unmatched()

    def _narrowing_notes(self) -> list[str]:
        """Point to `--only` where an instance beside a plan is also in it."""
        twice = sorted(self._names_in_plans & self._names_beside_plans)
        if not twice:
            return []
        return [f"{twice[0]} is run as well as the whole plan; --only narrows the plan to it"]

    def _of_plan(self, path: Path) -> Iterator[RequestedJob]:
        plan = read_plan(path)
        # Relaxations in the request replace the plan's, so only code that the user named is run.
        if plan.code_files and not (self._request.allow_code or self._request.relaxations):
            raise InputError(
                f"{path}: this would run the Python code in {', '.join(plan.code_files)}; "
                "if you trust it, add --allow-code"
            )
        self.at_a_time = self.at_a_time or plan.jobs
        self.slurm = plan.slurm | self.slurm
        for spec, place in plan.instances.items():
            try:
                yield from self._of_instances([spec], plan.relaxations, plan.variants)
            except InputError as error:
                raise InputError(f"{place}: {error}") from None

    def _of_instances(
        self,
        specs: list[str],
        relaxations: tuple[str, ...],
        variants: Mapping[str | None, dict[str, Any]],
    ) -> Iterator[RequestedJob]:
        """Yield a job for each variant, instance and relaxation."""
        swept = []
        for variant, own in variants.items():
            swept += swept_variants(variant, own | dict(self._request.options))
        for variant, options in swept:
            settings = settings_of(options)
            reading = self._reading(options, settings)
            sources = resolve_all(specs, reading, on_note=self._folder_notes.append)
            for source in filter(self._filter.wants_source, sources):
                instance = self._load((source, reading), partial(source.load, reading))
                for name in self._request.relaxations or relaxations or (AUTO,):
                    job = Job.plan(instance, name, settings, variant)
                    yield RequestedJob(job, options.get("threads"))

    def _of_record(self, path: Path) -> Iterator[RequestedJob]:
        options = self._request.options
        changed = [key for key in options if key in READING_TYPES and key != "max_vertices"]
        if changed:
            flag = flag_of(changed[0])
            raise InputError(f"{path}: a record fixes its instance, so {flag} does not apply")
        record, instance = saved_instance(path)
        if not self._filter.wants_name(instance.name):
            return
        names = self._request.relaxations or (relaxation_to_repeat(path, record, self._request),)
        for variant, own in variants_of_record(record, options):
            settings = settings_of(own, record.settings)
            for name in names:
                yield RequestedJob(Job.plan(instance, name, settings, variant), settings.threads)

    def _reading(self, options: Mapping[str, Any], settings: Settings) -> ReadOptions:
        """Return how to read the instances. On Slurm, only the memory limit bounds their size."""
        if not self._request.slurm:
            return reading_of(options)
        limit = settings.memory_limit_mb
        return reading_of(options, ANY_MEMORY if limit is None else limit * 2**20)

    def _load(self, key: Hashable, load: Callable[[], Instance]) -> Instance:
        """Load an instance only once, however many variants and plans name it."""
        if key not in self._instances:
            self._instances[key] = load()
        return self._instances[key]
