"""A job, which is one relaxation of one instance with its settings, and the id of its run."""

import hashlib
import json
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from lsengine.model.decimals import decimal_places
from lsengine.model.graph import Graph
from lsengine.settings import DEFAULTS, RESOURCES, SETTING_INFO, Settings
from lstui.inputs.built_in import is_built_in
from lstui.inputs.instance import Instance
from lstui.records.schema import InstanceInfo, Record, Status
from lstui.runner.planning.relaxation_names import relaxation_for, relaxation_named
from lstui.runner.planning.user_code import NO_USER_CODE, UserCode

# Every run id hashes the values of these settings, in this order. A change here would change all
# ids, so a new setting is not added: it enters an id only where it differs from its default.
ALWAYS_HASHED = (
    "solver",
    "schedule",
    "tol",
    "epsilon",
    "delta",
    "cuts_per_round",
    "alpha_solver",
    "seed",
)


@dataclass(frozen=True)
class Job:
    """An instance, the record of its run before it starts, and any code of the user's own."""

    instance: Instance
    record: Record
    user_code: UserCode = NO_USER_CODE

    @classmethod
    def plan(
        cls,
        instance: Instance,
        relaxation: str,
        settings: Settings,
        variant: str | None = None,
        functions: Mapping[str, Callable[..., Any]] | None = None,
    ) -> "Job":
        """Make the job with its queued record. `auto` becomes the relaxation that it stands for.

        `functions` are those that the relaxation names as `python:NAME`.
        """
        problem = instance.problem
        code = UserCode.read(relaxation, functions or {})
        relaxation = relaxation_for(instance, relaxation).name
        decimals = decimal_places(problem.weights) if isinstance(problem, Graph) else None
        record = Record(
            id=run_id(instance.sha256, instance.labels, relaxation, settings, variant, code.sha256),
            relaxation=relaxation,
            revision=relaxation_named(relaxation).revision,
            source_sha256=code.sha256,
            variant=variant,
            status=Status.QUEUED,
            notes=list(instance.notes),
            instance=InstanceInfo(
                name=instance.name,
                n=problem.n,
                m=problem.m,
                sha256=instance.sha256,
                complemented=instance.complemented,
                built_in=is_built_in(instance, complement=instance.complemented),
                weighted=isinstance(problem, Graph) and problem.weighted,
                kind="graph" if isinstance(problem, Graph) else "program",
                sense="max" if isinstance(problem, Graph) or problem.maximise else "min",
                integral=problem.integral,
                decimals=decimals or None,
                alpha=instance.alpha,
                alpha_proven=instance.alpha_proven,
            ),
            settings=settings,
        )
        return cls(instance, record, code)

    def with_attributes(self, attributes: Mapping[Hashable, Mapping[str, Any]]) -> "Job":
        """Return the job with these attributes of the vertices, for the user's functions."""
        return replace(self, user_code=replace(self.user_code, attributes=attributes))


def run_id(
    sha256: str,
    labels: Iterable[Hashable],
    relaxation: str,
    settings: Settings,
    variant: str | None,
    source_sha256: str | None = None,
) -> str:
    """Return a hash of all that decides where a run is heading.

    That is the instance with its labels, the relaxation with the source of the user's own
    functions, the variant, and every setting that is not a resource.
    """
    hashed: list[object] = [sha256, list(map(str, labels)), relaxation]
    hashed += [getattr(settings, name) for name in ALWAYS_HASHED]
    if variant is not None:  # so that variants may differ in threads alone
        hashed.append(variant)
    changed = {
        name: getattr(settings, name)
        for name in SETTING_INFO.keys() - RESOURCES - set(ALWAYS_HASHED)
        if getattr(settings, name) != getattr(DEFAULTS, name)
    }
    if changed:
        hashed.append(changed)
    if source_sha256 is not None:
        hashed.append({"source": source_sha256})
    encoded = json.dumps(hashed, sort_keys=True).encode()
    return hashlib.sha256(encoded).hexdigest()[:10]
