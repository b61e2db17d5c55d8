"""What lstui makes of the answers of Slurm's commands. Scripts stand in for them."""

import json
import os
import re
import sys

import pytest

from commands import alive, fake_command, lstui, records_of, wait_for
from lstui.records.slurm_environment import slurm_environment
from lstui.records.store import run_folders
from lstui.records.tickets import last_submission
from lstui.runner.scheduling.slurm import is_submit_limit

pytest.importorskip("submitit")

POLICY = (
    "Batch job submission failed: Job violates accounting/QOS policy "
    "(job submit limit, user's size and/or time limits)"
)
# It takes one job, and then refuses in the words of the file `refusal`.
SBATCH = """
cd "$(dirname "$0")"
if [ "$1" = --test-only ]; then exit 0; fi
if [ -s submitted ] || grep -q -e --array= "$1"; then cat refusal >&2; exit 1; fi
echo "$1" >> submitted
echo "Submitted batch job 7"
"""


@pytest.fixture
def commands(tmp_path, monkeypatch, runs):
    """The folder of the scripts, which is all of the PATH that Slurm could be on."""
    scripts = {"sbatch": SBATCH, "squeue": "echo '7|PENDING|Priority'"}
    for name in ("sbatch", "squeue", "srun", "scancel", "scontrol"):
        fake_command(tmp_path, name, scripts.get(name, ""), monkeypatch)
    (tmp_path / "bin" / "refusal").write_text(f"QOSMaxSubmitJobPerUserLimit\n{POLICY}")
    yield tmp_path / "bin"
    lstui("stop", "--all")


def statuses(**options):
    return [one["status"] for one in records_of(lstui("status", "--json", **options).stdout)]


def submit(*instances):
    return lstui("--batch", *instances, "--slurm", "--detach")


def submitting_process(done):
    return int(re.search(r"process (\d+)", done.stderr)[1])


def test_only_settings_of_the_client_and_of_the_site_reach_slurm():
    kept = dict.fromkeys(("PATH", "SLURM_CONF", "SLURM_JWT", "SBATCH_ACCOUNT", "SBATCH_QOS"), "x")
    others = ("SLURM_NTASKS", "SRUN_CPUS_PER_TASK", "SBATCH_SIGNAL", "SQUEUE_STATES")
    assert slurm_environment(kept | dict.fromkeys(others, "x")) == kept


@pytest.mark.parametrize(
    ("refusal", "expected"),
    [
        (f"AssocMaxSubmitJobLimit; {POLICY}", True),
        (f"QOSGrpSubmitJobsLimit; {POLICY}", True),
        (POLICY, True),
        (f"QOSMaxWallDurationPerJobLimit; {POLICY}", False),
        ("Batch job submission failed: Invalid partition name specified", False),
    ],
)
def test_only_a_limit_on_the_number_of_jobs_is_waited_for(refusal, expected):
    assert is_submit_limit(refusal) == expected


def test_the_job_and_its_step_both_ask_for_the_threads(commands, runs):
    lstui("--batch", "petersen", "--slurm", "--detach", "--threads", 8)
    (script,) = runs.rglob("*_submission.sh")
    lines = script.read_text().splitlines()
    askers = [line.split()[0] for line in lines if "--cpus-per-task=8" in line.split()]
    assert askers == ["#SBATCH", "srun"]


def test_a_failing_squeue_does_not_end_a_job(commands, tmp_path, monkeypatch):
    submit("petersen")
    fake_command(tmp_path, "squeue", "echo 'no controller' >&2; exit 1", monkeypatch)
    again = submit("petersen")
    assert "squeue failed: no controller" in again.stderr
    assert "submit" not in again.stderr
    shown = lstui("status")
    assert "1 queued" in shown.stdout
    assert "squeue failed: no controller" in shown.stderr

    fake_command(tmp_path, "squeue", "", monkeypatch)
    assert statuses() == ["failed"]


def test_a_missing_squeue_does_not_end_a_job_but_stop_does(commands, tmp_path):
    submit("petersen")
    without_slurm = os.environ | {"PATH": str(tmp_path)}
    shown = lstui("status", "--json", env=without_slurm)
    assert json.loads(shown.stdout)["status"] == "queued"
    assert "squeue is not on the PATH" in shown.stderr
    here = lstui("--batch", "petersen", "--detach", "--json", env=without_slurm)
    assert json.loads(here.stdout)["status"] == "queued"
    assert "squeue is not on the PATH" in here.stderr

    assert "scancel failed" in lstui("stop", "--all", env=without_slurm).stderr
    assert statuses(env=without_slurm) == ["stopped"]


def test_runs_that_wait_for_room_can_be_stopped(commands, runs):
    done = submit("cycle:4", "cycle:5", "cycle:6")
    assert "submits the remaining 2" in done.stderr
    assert statuses() == ["queued"] * 3
    lstui("stop", "--all")
    wait_for(lambda: not alive(submitting_process(done)))
    assert statuses() == ["stopped"] * 3
    assert all(last_submission(folder) for folder in run_folders(runs))  # the TUI resumes it there
    assert len(list(runs.rglob("*.pkl"))) == 1
    assert not (runs / ".queues").exists()


def test_a_later_wave_outlasts_the_controller_and_fails_when_it_is_refused(commands, runs):
    done = submit("cycle:4", "cycle:5")
    (commands / "refusal").write_text("Unable to contact slurm controller")
    (log,) = runs.rglob("submission.log")
    wait_for(lambda: "Unable to contact" in log.read_text())
    (commands / "refusal").write_text("Invalid account")
    wait_for(lambda: not alive(submitting_process(done)))
    sent, refused = records_of(lstui("status", "--json").stdout)
    assert (sent["status"], refused["status"]) == ("queued", "failed")
    assert refused["error"] == "Slurm refused the job: Invalid account"


def test_an_old_submitit_is_refused_before_anything_is_queued(commands, runs, tmp_path):
    (tmp_path / "submitit-1.5.3.dist-info").mkdir()
    (tmp_path / "submitit-1.5.3.dist-info" / "METADATA").write_text("Version: 1.5.3\n")
    path = os.pathsep.join([str(tmp_path), *sys.path])
    done = lstui("--batch", "petersen", "--slurm", env=os.environ | {"PYTHONPATH": path})
    assert (done.returncode, runs.exists()) == (2, False)
    assert "needs submitit 1.5.4 or later" in done.stderr
