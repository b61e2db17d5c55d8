"""Submitting runs as a Slurm job array."""

import contextlib
import math
import re
import shlex
import shutil
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lstui.errors import InputError
from lstui.inputs.options import BYTES_PER_MATRIX_ENTRY, graph_bytes
from lstui.records.folder import RunFolder
from lstui.records.schema import Record
from lstui.records.slurm_environment import slurm_environment
from lstui.records.slurm_queue import JOB_NAME, SlurmError, ask_slurm, run_slurm
from lstui.records.tickets import add_slurm_ticket
from lstui.runner.planning.limits import planned_block_entries, planned_order
from lstui.runner.scheduling.slurm_task import run_task
from lstui.runner.scheduling.supervisor import grace_seconds

LOGS = ".slurm"
# Slurm warns a job this long before its wall time ends, or up to a minute sooner.
WARNING_SECONDS = 90
EARLY_WARNING_SECONDS = 60
# For importing from a network file system, and for compiling on a node of another kind.
START_SECONDS = 150
# The supervisor and Slurm's own processes count towards a job's memory.
OVERHEAD_MB = 200
# Without a limit, a job asks for this and twice the estimate for its graph and its matrices.
BASE_MB = 1800
# Slurm's default for MaxArraySize.
DEFAULT_LARGEST_ARRAY = 1001
# Earlier versions need pkg_resources in the job, which Python no longer comes with.
LOWEST_SUBMITIT = (1, 5, 4)
# What `sbatch` says at MaxSubmitJobs, MaxJobCount and MaxArraySize.
SUBMIT_LIMIT = r"(Max|Grp)Submit|temporarily una|Invalid job array specification"
# What it says when the controller is down or overloaded.
UNREACHABLE = r"Unable to contact slurm controller|Socket timed out"


def check_name(kind: str, name: str) -> None:
    """Refuse a name of a partition or an account that is not safe to put in a batch script."""
    if not re.fullmatch(r"[\w.,+@:-]+", name):
        raise InputError(f"{kind} '{name}': this cannot be a name in Slurm")


@dataclass(frozen=True)
class Cluster:
    """The Slurm partition and account to submit to. None leaves one to Slurm's default."""

    partition: str | None = None
    account: str | None = None

    def check(self, root: Path) -> None:
        """Refuse what cannot be submitted, before anything is queued."""
        for key, value in vars(self).items():
            if value is not None:
                check_name(key, value)
        missing = [name for name in ("sbatch", "srun", "squeue") if not shutil.which(name)]
        if missing:
            raise InputError(f"there is no Slurm here: {missing[0]} is not on the PATH")
        if _submitit_version() < LOWEST_SUBMITIT:
            lowest = ".".join(map(str, LOWEST_SUBMITIT))
            advice = "in lstui's folder, run: pip install '.[slurm]'"
            raise InputError(f"Slurm needs submitit {lowest} or later; {advice}")
        if re.search(r"[%\\'\n]", str(root.absolute())):
            raise InputError(f"{root.absolute()}: Slurm cannot log to a path with % \\ or ' in it")

    def environment(self, inherited: Mapping[str, str]) -> dict[str, str]:
        """Return the environment for `sbatch`, less the variables that override our choices."""
        environment = slurm_environment(inherited)
        for key, value in vars(self).items():
            if value is not None:
                environment.pop(f"SBATCH_{key.upper()}", None)
        return environment


class SubmitLimitError(Exception):
    """Slurm does not take a job array of this size now. It may take a smaller one, or later."""


class ControllerUnreachableError(InputError):
    """Slurm's controller does not answer. That is usually temporary."""


@dataclass(frozen=True)
class ArraySubmitter:
    """Submits job arrays that all have one size of job.

    submitit passes this process's environment on to `sbatch`; see `Cluster.environment`.

    Attributes:
        logs: A folder for the scripts and logs, to which no other process submits.
        resources: What each job asks for, as given by `resources_for`.
        at_a_time: The most jobs of an array that run at a time.
    """

    logs: Path
    cluster: Cluster
    resources: dict[str, Any]
    at_a_time: int | None

    def submit(self, folders: Sequence[RunFolder], after: str | None) -> str:
        """Submit queued runs as one array that starts after job `after`, and return its id.

        Raises SubmitLimitError or, if Slurm refuses for another cause, InputError.
        """
        import submitit

        self._check_submit_limit(len(folders))
        executor = submitit.SlurmExecutor(self.logs, python=f"{shlex.quote(sys.executable)} -P")
        executor.update_parameters(
            **vars(self.cluster),
            **self.resources,
            array_parallelism=self.at_a_time or len(folders),
            dependency=f"afterany:{after}" if after else None,
        )
        paths = [str(folder.path.absolute()) for folder in folders]
        seconds = [folder.read().seconds.total for folder in folders]
        try:
            jobs = executor.map_array(run_task, paths, seconds)
        except submitit.core.utils.FailedJobError as error:
            self._remove_unsubmitted_files()
            lines = [line.removeprefix("sbatch: error: ") for line in str(error).splitlines()]
            cause = "; ".join(filter(None, lines))
            if is_submit_limit(cause):
                raise SubmitLimitError(cause) from None
            if re.search(UNREACHABLE, cause):
                raise ControllerUnreachableError(f"Slurm does not answer: {cause}") from None
            raise InputError(f"Slurm refused the job: {cause}") from None
        for folder, job in zip(folders, jobs, strict=True):
            with contextlib.suppress(FileNotFoundError):  # a quick redo is gone already
                add_slurm_ticket(folder, job.job_id, vars(self.cluster))
        return str(jobs[0].job_id.partition("_")[0])

    def _check_submit_limit(self, size: int) -> None:
        """Try the size out first: at MaxJobCount, a real `sbatch` keeps retrying for minutes."""
        options = [f"--{key}={value}" for key, value in vars(self.cluster).items() if value]
        if size > 1:
            options.append(f"--array=0-{size - 1}")
        try:
            run_slurm("sbatch", "--test-only", *options, "--wrap=true")
        except SlurmError as error:
            if re.search(SUBMIT_LIMIT, str(error)):
                raise SubmitLimitError(str(error).removeprefix("sbatch failed: ")) from None

    def _remove_unsubmitted_files(self) -> None:
        """Remove the files that submitit has not renamed after a job, as it got none."""
        for path in self.logs.iterdir():
            if re.fullmatch(r"\w{32}\.pkl|\.submission_file_.*", path.name):
                path.unlink()


def is_submit_limit(refusal: str) -> bool:
    """Whether `sbatch` refused for the number of jobs.

    Every limit of an account or a QOS is refused in the same sentence. Most versions of Slurm also
    name the limit, and then only one on submitted jobs is worth waiting for.
    """
    if re.search(SUBMIT_LIMIT, refusal):
        return True
    return "job submit limit" in refusal and not re.search(r"\b(Assoc|QOS)[A-Z]", refusal)


def resources_for(records: Sequence[Record]) -> dict[str, Any]:
    """Return submitit's parameters for a job that fits the most demanding of these runs."""
    seconds = max(
        (record.settings.time_limit or math.inf) + grace_seconds(record) for record in records
    )
    megabytes = max(map(_megabytes_for, records))
    wall = seconds + START_SECONDS + WARNING_SECONDS + EARLY_WARNING_SECONDS
    cpus = max(record.settings.threads for record in records)
    return {
        "job_name": JOB_NAME,
        "time": math.ceil(wall / 60) if math.isfinite(wall) else None,
        "mem": f"{megabytes + OVERHEAD_MB}M",
        "cpus_per_task": cpus,
        # In Slurm 22.05, `srun` does not inherit this from the job, and takes it to be 1.
        "srun_args": [f"--cpus-per-task={cpus}"],
        "signal_delay_s": WARNING_SECONDS,
        "stderr_to_stdout": True,
        "wckey": None,
        "additional_parameters": {"requeue": True},
    }


def _megabytes_for(record: Record) -> int:
    """Return the run's memory limit or, if it has none, an ample estimate."""
    matrices = BYTES_PER_MATRIX_ENTRY * (planned_order(record) ** 2 + planned_block_entries(record))
    estimate = matrices + graph_bytes(record.instance.n, record.instance.m)
    return record.settings.memory_limit_mb or BASE_MB + 2 * estimate // 2**20


def largest_array() -> int:
    """Return the cluster's MaxArraySize, or Slurm's default if it does not say."""
    found = re.search(r"MaxArraySize\s*=\s*(\d+)", ask_slurm("scontrol", "show", "config") or "")
    return max(1, int(found[1]) if found else DEFAULT_LARGEST_ARRAY)


def _submitit_version() -> tuple[int, ...]:
    """Return the numbers of submitit's version, or none if it is not installed."""
    from importlib.metadata import PackageNotFoundError, version

    try:
        return tuple(map(int, re.findall(r"\d+", version("submitit"))))
    except PackageNotFoundError:
        return ()
