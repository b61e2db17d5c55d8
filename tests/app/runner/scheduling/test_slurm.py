"""Against a real Slurm whose controller is on this machine. A shared cluster is left alone."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from commands import (
    COMMAND,
    ENDLESS,
    ENDLESS_PROGRESS,
    alive,
    at_work,
    batch,
    fake_command,
    lstui,
    records_of,
    wait_for,
)
from lstui import load_runs


def own_slurm():
    configuration = Path(os.environ.get("SLURM_CONF", "/etc/slurm/slurm.conf"))
    if not (shutil.which("sbatch") and configuration.is_file()):
        return False
    return re.search(r"^SlurmctldHost=localhost\b", configuration.read_text(), re.MULTILINE)


pytestmark = pytest.mark.skipif(not own_slurm(), reason="no Slurm with its controller on localhost")

PLAN = """
instances = ["cycle:7", "MANN_a9"]
relaxations = ["cover", "nodal-alpha"]
jobs = 2

[slurm]
partition = "main"
"""


def slurm(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def runs(tmp_path, monkeypatch):
    root = tmp_path / "the $runs"
    monkeypatch.setenv("LSTUI_RUNS", str(root))
    yield root
    lstui("stop", "--all")


def statuses():
    return [record["status"] for record in records_of(lstui("status", "--json").stdout)]


def test_a_plan_gives_the_same_bounds_as_here(runs, tmp_path):
    (tmp_path / "plan.toml").write_text(PLAN)
    there = batch(tmp_path / "plan.toml", "--slurm")
    here = batch(tmp_path / "plan.toml", "--runs", tmp_path / "here", "--threads", 1)
    assert len(there) == 4
    assert {one["id"]: one["bound"] for one in there} == {one["id"]: one["bound"] for one in here}
    assert all(record["environment"]["slurm_job"] for record in there)
    again = lstui("--batch", tmp_path / "plan.toml", "--slurm")
    assert "4 already done" in again.stderr
    assert "submitted" not in again.stderr


def test_the_step_has_a_cpu_for_each_thread(runs, tmp_path, monkeypatch):
    """With `--exact`, a step gets only the CPUs that it asks for, and not the job's spare ones."""
    fake_command(tmp_path, "srun", f'exec {shutil.which("srun")} --exact "$@"', monkeypatch)
    submitted = lstui("--batch", *ENDLESS, "--slurm", "--detach", "--threads", 2)
    job = re.search(r"Slurm job (\d+)", submitted.stderr)[1]
    at_work(runs)
    assert "CPUs=2" in slurm("scontrol", "show", "step", f"{job}.0").split()


def test_status_and_stop(runs):
    options = ("--slurm", "--detach", "--jobs", 1, "--time-limit", "1h", "--memory-limit", "1G")
    submitted = lstui("--batch", *ENDLESS, "petersen", "cycle:5", *options, "--account", "lab")
    job = re.search(r"Slurm job (\d+)", submitted.stderr)[1]
    folder, worker = at_work(runs)
    facts = slurm("scontrol", "show", "job", f"{job}_0").split()
    assert {"TimeLimit=01:06:00", "MinMemoryNode=1224M", "ArrayTaskThrottle=1"} <= set(facts)
    assert "Account=lab" in facts
    shown = lstui("status").stdout
    assert "1 running, 2 queued" in shown
    assert f"Slurm {job}_1" in shown
    assert (
        "3 queued or running" in lstui("--batch", *ENDLESS, "petersen", "cycle:5", *options).stderr
    )

    assert lstui("stop", "petersen/cover").returncode == 0
    slurm("scancel", f"{job}_2")
    assert "stopped, bound" in lstui("stop", folder.read().id).stdout
    wait_for(lambda: not slurm("squeue", "--noheader", f"--jobs={job}"))
    assert not alive(worker)
    assert statuses() == ["failed", "stopped", "stopped"]
    assert folder.read().bound < ENDLESS_PROGRESS


@pytest.mark.parametrize(
    "interruption", [("scontrol", "requeue"), ("scancel", "--signal=USR2")], ids=["taken", "warned"]
)
def test_a_preempted_job_comes_back_and_goes_on(interruption, runs):
    submitted = lstui("--batch", *ENDLESS, "--slurm", "--detach")
    job = re.search(r"Slurm job (\d+)", submitted.stderr)[1]
    folder, _ = at_work(runs)
    slurm(*interruption, job)
    wait_for(lambda: "PENDING" in slurm("squeue", "--noheader", f"--jobs={job}", "--format=%T"))
    before = folder.read()
    assert (before.status, statuses()) == ("queued", ["queued"])
    assert before.bound < ENDLESS_PROGRESS

    slurm("scontrol", "update", f"JobId={job}", "StartTime=now")  # else it waits for two minutes
    at_work(runs, iterations=before.iterations)
    lstui("stop", "--all")
    (after,) = load_runs(runs)
    assert (after.status, after.resumes) == ("stopped", 1)
    assert after.bound <= before.bound + 1e-9


def test_a_refused_job_leaves_no_run(runs):
    done = lstui("--batch", "petersen", "cycle:5", "--slurm", "--partition", "nowhere")
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "nowhere" in line) == (2, True)
    assert load_runs(runs) == []


def cycles(count):
    return [f"cycle:{n}" for n in range(4, 4 + count)]


def assert_cycles_were_each_done_once(runs, count):
    bounds = {record.instance.n: record.integer_bound for record in load_runs(runs)}
    assert bounds == {n: n // 2 for n in range(4, 4 + count)}
    assert len(list(runs.glob(".slurm/*/*_log.out"))) == count
    assert {file.read_text().count('"started"') for file in runs.rglob("events.jsonl")} == {1}


@pytest.fixture
def configure():
    """Add settings to the cluster's configuration for one test."""
    path = Path(os.environ.get("SLURM_CONF", "/etc/slurm/slurm.conf"))
    if not os.access(path, os.W_OK):
        pytest.skip("Slurm's configuration is not ours to change")
    original = path.read_text()

    def configure(**settings):
        path.write_text(original + "".join(f"{key}={value}\n" for key, value in settings.items()))
        slurm("scontrol", "reconfigure")

    yield configure
    configure()


def test_runs_are_submitted_from_inside_an_allocation(runs):
    allocation = ["salloc", "--ntasks=2", "--overcommit", "--mem-per-cpu=100"]
    inside = [*allocation, *COMMAND, "--batch", *cycles(2), "--slurm", "--detach"]
    subprocess.run(inside, check=True, capture_output=True, timeout=90)
    wait_for(lambda: not {"queued", "running"} & set(statuses()))
    assert statuses() == ["converged", "converged"]
    assert_cycles_were_each_done_once(runs, 2)


@pytest.mark.parametrize(("options", "account"), [((), "site"), (("--account", "lab"), "lab")])
def test_sbatch_variables_give_defaults_and_override_nothing(options, account, runs):
    variables = {
        "SBATCH_ACCOUNT": "site",
        "SBATCH_PARTITION": "nowhere",
        "SBATCH_JOB_NAME": "other",
        "SBATCH_TIMELIMIT": "1",
        "SBATCH_MEM_PER_NODE": "5",
        "SBATCH_ARRAY_INX": "7-9",
        "SBATCH_NO_REQUEUE": "1",
        "SBATCH_EXPORT": "NONE",
        "SBATCH_WAIT": "1",
    }
    ours = ("--slurm", "--partition", "main", "--time-limit", "1h", "--memory-limit", "1G")
    done = lstui("--batch", *ENDLESS, "--detach", *ours, *options, env=os.environ | variables)
    assert done.returncode == 0, done.stderr
    job = re.search(r"Slurm job (\d+)", done.stderr)[1]
    facts = set(slurm("scontrol", "show", "job", job).split())
    assert {"JobName=lstui", "TimeLimit=01:06:00", "MinMemoryNode=1224M", "Requeue=1"} <= facts
    assert {"Partition=main", f"Account={account}"} <= facts
    at_work(runs)


def test_a_batch_sees_its_runs_through_while_squeue_fails(runs, tmp_path, monkeypatch):
    fake_command(tmp_path, "squeue", "echo 'Socket timed out' >&2; exit 1", monkeypatch)
    done = lstui("--batch", *cycles(2), "--slurm")
    assert done.returncode == 0
    assert done.stderr.count("squeue failed: Socket timed out") == 1
    assert_cycles_were_each_done_once(runs, 2)


@pytest.mark.parametrize(
    "limit", [{"MaxArraySize": 2}, {"SchedulerParameters": "max_array_tasks=2"}], ids=str
)
def test_a_campaign_beyond_the_largest_array_becomes_several(limit, configure, runs):
    configure(**limit)
    done = lstui("--batch", *cycles(4), "--slurm")
    assert re.search(r"submitted as Slurm job \d+, \d+\n", done.stderr)
    assert_cycles_were_each_done_once(runs, 4)


def test_a_campaign_beyond_the_job_count_is_finished_after_a_logout(configure, runs):
    configure(MaxJobCount=4, MinJobAge=2)
    wait_for(lambda: not slurm("squeue", "--noheader", "--states=all"))
    command = [*COMMAND, "--batch", *cycles(5), "--slurm"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, process_group=0) as starter:
        note = next(line for line in starter.stderr if "takes no more" in line)
        os.killpg(starter.pid, signal.SIGKILL)
    assert set(statuses()) <= {"queued", "running", "converged"}
    assert "submitted" not in lstui("--batch", *cycles(5), "--slurm", "--detach").stderr
    wait_for(lambda: not alive(int(re.search(r"process (\d+)", note)[1])), seconds=180)
    wait_for(lambda: set(statuses()) == {"converged"})
    assert_cycles_were_each_done_once(runs, 5)


# MaxSubmitJobs needs an accounting database, so this stands in for a limit of two jobs.
LIMITED_SBATCH = """
if [ "$1" != --test-only ]; then
    last=$(sed -n 's/^#SBATCH --array=0-\\([0-9]*\\).*/\\1/p' "$1")
    if [ $(($(squeue --noheader --array | wc -l) + ${last:-0} + 1)) -gt 2 ]; then
        echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
        exit 1
    fi
fi
"""


def test_a_campaign_beyond_the_submit_limit_keeps_to_its_cap(runs, tmp_path, monkeypatch):
    script = f'{LIMITED_SBATCH}exec {shutil.which("sbatch")} "$@"'
    fake_command(tmp_path, "sbatch", script, monkeypatch)
    command = [*COMMAND, "--batch", *cycles(4), "--slurm", "--jobs", "1"]
    running = set()
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as starter:

        def has_ended():
            running.add(len(slurm("squeue", "--noheader", "--states=RUNNING").splitlines()))
            return starter.poll() is not None

        wait_for(has_ended)
        assert "(AssocMaxSubmitJobLimit)" in starter.stderr.read()
    assert (starter.returncode, max(running)) == (0, 1)
    assert_cycles_were_each_done_once(runs, 4)
