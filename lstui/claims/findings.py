"""The results of checking a run."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Verdict:
    """Whether the bound and the incumbent of a run are proven.

    Attributes:
        reason: Why the run is refuted, or None if it is verified.
        cuts: The number of cuts in the certificate.
        found: The incumbent's objective, rounded away from the bound.
        labels: The names of the vertices or variables in the run's folder.
        blocks: The number of blocks of the second level in the certificate.
    """

    reason: str | None
    cuts: int = 0
    found: float | None = None
    labels: tuple[str, ...] = ()
    blocks: int = 0


@dataclass
class VerificationReport:
    """A verdict, with phrases on what is known of the rest of the record.

    Attributes:
        name: What the instance of a verified run is proven to be. It is not the record's word.
        name_is_of_complement: Whether that name calls it the complement of a graph.
        proven: What else in the record has been confirmed.
        not_checked: What the check says nothing about.
        warnings: What is untrue or misleading, though a run may honestly have recorded it.
    """

    verdict: Verdict
    name: str | None = None
    name_is_of_complement: bool = False
    proven: list[str] = field(default_factory=list)
    not_checked: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def verified(self) -> bool:
        return self.verdict.reason is None
