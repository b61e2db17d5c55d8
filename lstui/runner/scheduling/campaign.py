"""A campaign: the jobs of one request, fitted to the cores and passed to a queue or to Slurm."""

from collections.abc import Callable
from dataclasses import dataclass, field

from msgspec.structs import replace

from lstui.errors import InputError, describe_os_error
from lstui.machine import usable_cores
from lstui.records.folder import RunFolder
from lstui.records.slurm_queue import squeue_warning
from lstui.records.tickets import remove_local_ticket
from lstui.runner.ending import withdraw
from lstui.runner.planning.expansion import RequestedJob, RequestExpander
from lstui.runner.planning.job import Job
from lstui.runner.planning.request import Request
from lstui.runner.scheduling.cores import share_cores
from lstui.runner.scheduling.queue import Action, Queue, QueueDecision, decide_action
from lstui.runner.scheduling.slurm import Cluster
from lstui.runner.scheduling.slurm_waves import send_to_slurm


@dataclass
class Campaign:
    """The jobs of one request, and where and how many at a time they are to run.

    Attributes:
        at_a_time: The most runs side by side; on Slurm, None leaves it to the cluster.
        cluster: None if they run on this machine.
        input_notes: What was assumed while reading.
        scheduling_notes: What was changed or done in starting the runs.
    """

    request: Request
    jobs: list[Job] = field(default_factory=list)
    at_a_time: int | None = None
    cluster: Cluster | None = None
    input_notes: list[str] = field(default_factory=list)
    scheduling_notes: list[str] = field(default_factory=list)

    @property
    def notes(self) -> list[str]:
        return [*self.input_notes, *self.scheduling_notes]

    def preview(self) -> list[QueueDecision]:
        """Decide what would become of each job, and write nothing."""
        return [
            decide_action(job, self.request.root, force=self.request.force) for job in self.jobs
        ]

    def enqueue(
        self, queue: Queue, interrupted: Callable[[], object] = lambda: False
    ) -> list[QueueDecision]:
        """Queue the jobs, and submit them if they are for Slurm. An error withdraws them all."""
        request = self.request
        decisions = []
        try:
            for job in self.jobs:
                if not interrupted():
                    decisions.append(queue.add(job, request.record_format, force=request.force))
            if warning := squeue_warning():
                self.scheduling_notes.append(warning)
            if self.cluster is not None:
                if not interrupted():
                    self._submit(queue, decisions, self.cluster)
                _withdraw_all(queue)
        except BaseException as error:
            _withdraw_all(queue)
            if isinstance(error, OSError):
                cause = describe_os_error(error)
                raise InputError(f"cannot save runs in {request.root}: {cause}") from None
            raise
        return decisions

    def _submit(self, queue: Queue, decisions: list[QueueDecision], cluster: Cluster) -> None:
        """Send to Slurm the runs that are neither finished nor in another command's hands."""
        new = [one for one in decisions if one.action not in (Action.SKIP, Action.JOIN)]
        if not new:
            return
        for decision in decisions:
            if decision.action is Action.JOIN:
                remove_local_ticket(decision.folder, queue.path)
        self.scheduling_notes += send_to_slurm(queue, new, cluster, self.at_a_time)


def plan_campaign(request: Request, expected_runs: int = 0) -> Campaign:
    """Read all that a request names, and give each job its threads. Nothing is written.

    Every instance is read here, so that a bad file does not come to light hours later. If the
    request has fewer than `expected_runs` runs, cores are left free for that many.
    """
    expander = RequestExpander(request)
    by_folder = {RunFolder.of(request.root, one.job.record): one for one in expander.jobs()}
    requested = list(by_folder.values())
    campaign = Campaign(
        request, at_a_time=request.jobs or expander.at_a_time, input_notes=expander.notes()
    )
    if request.slurm:
        campaign.cluster = Cluster(
            partition=request.partition or expander.slurm.get("partition"),
            account=request.account or expander.slurm.get("account"),
        )
        campaign.cluster.check(request.root)
        threads = [one.threads or 1 for one in requested]
    else:
        threads = _fit_to_cores(campaign, requested, max(len(requested), expected_runs))
    for one, count in zip(requested, threads, strict=True):
        settings = replace(one.job.record.settings, threads=count)
        record = replace(one.job.record, settings=settings)
        campaign.jobs.append(Job(one.job.instance, record, one.job.user_code))
    return campaign


def _fit_to_cores(campaign: Campaign, requested: list[RequestedJob], runs: int) -> list[int]:
    """Set how many runs go at a time on this machine, and return the threads of each job."""
    cores = usable_cores()
    asked = [one.threads for one in requested if one.threads]
    all_have_asked = len(asked) == len(requested)
    fewest_threads = min(asked, default=None) if all_have_asked else None
    at_a_time, default_threads = share_cores(runs, campaign.at_a_time, fewest_threads)
    if at_a_time < min(campaign.at_a_time or 0, runs) or max(asked, default=0) > cores:
        campaign.scheduling_notes.append(
            f"jobs and threads were cut down to fit the {cores} cores that lstui may use"
        )
    campaign.at_a_time = at_a_time
    return [min(one.threads or default_threads, cores) for one in requested]


def _withdraw_all(queue: Queue) -> None:
    """Close the queue, and withdraw the runs that are still in it."""
    folders = queue.folders
    queue.folders = []
    queue.close()
    for folder in folders:
        remove_local_ticket(folder, queue.path)
        withdraw(folder)
