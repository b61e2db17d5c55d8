"""What happens to runs when real processes are signalled or killed."""

import os
import platform
import pty
import shutil
import signal
import subprocess
from collections import Counter

import psutil
import pytest

from commands import (
    COMMAND,
    ENDLESS,
    ENDLESS_PROGRESS,
    alive,
    at_work,
    batch,
    lstui,
    records_of,
    wait_for,
)
from in_process import call
from lstui import load_runs
from lstui.records.store import run_folders


@pytest.fixture
def start():
    started = []

    def start(*arguments, **options):
        command = [*COMMAND, "--batch", "--json", "--jobs", "1", *arguments]
        pipes = {"stdout": subprocess.PIPE, "text": True}
        started.append(subprocess.Popen(command, **pipes | options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def outcome(process):
    records = records_of(process.communicate(timeout=90)[0])
    return process.returncode, *records


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_batch_saves_its_bound(number, start, runs):
    runner = start(*ENDLESS, "petersen")
    folder, worker = at_work(runs)
    assert [record.status for record in load_runs(runs)] == ["running", "queued"]
    runner.send_signal(number)
    code, record = outcome(runner)
    assert (code, record["status"]) == (130, "stopped")
    assert folder.read().bound == record["bound"] < ENDLESS_PROGRESS
    assert folder.certificate.exists()
    assert folder.checkpoint.exists()
    assert not alive(worker)
    assert list(runs.iterdir()) == [folder.path.parent]  # no trace of what was not begun


def test_a_killed_worker_fails_its_run_only_and_the_run_can_go_on(start, runs):
    runner = start(*ENDLESS, "cycle:4")
    folder, worker = at_work(runs)
    wait_for(folder.checkpoint.exists)
    os.kill(worker, signal.SIGKILL)
    code, killed, other = outcome(runner)
    assert (code, killed["status"], other["integer_bound"]) == (1, "failed", 2)
    assert "killed" in killed["error"]
    assert folder.read().bound == killed["bound"] < ENDLESS_PROGRESS

    with folder.events.open("a") as events:
        events.write('{"event":"progress","seconds":99,"phase":"cutting","bound":1')
    (resumed,) = batch(*ENDLESS, "--time-limit", "0.05")
    assert (resumed["status"], resumed["resumes"]) == ("time_limit", 1)
    assert resumed["iterations"] > killed["iterations"]
    assert resumed["bound"] == pytest.approx(killed["bound"], rel=0.05)
    assert folder.events.read_text().count('\n{"event":"started"') == 1


def test_a_worker_saves_and_leaves_when_its_batch_is_killed(start, runs):
    runner = start(*ENDLESS, "petersen")
    folder, worker = at_work(runs)
    runner.kill()
    wait_for(lambda: not alive(worker))
    assert folder.read().bound < ENDLESS_PROGRESS
    assert [record.status for record in load_runs(runs)] == ["stopped", "stopped"]


def test_after_all_are_killed_the_bound_comes_from_the_events(start, runs):
    runner = start(*ENDLESS, "petersen")
    folder, worker = at_work(runs)
    runner.send_signal(signal.SIGSTOP)
    os.kill(worker, signal.SIGKILL)
    runner.kill()
    wait_for(lambda: not folder.owned())
    events = records_of(folder.events.read_text())
    with folder.events.open("a") as file:
        file.write('{"event":"progress","seconds":99,"phase":"cutting","bound":1')
    lost, never_begun = records_of(call("status", "--json").out)
    assert (lost["status"], never_begun["status"]) == ("failed", "stopped")
    assert lost["bound"] == min(event["bound"] for event in events if "phase" in event)


def test_a_frozen_worker_is_held_to_the_time_limit(start, runs):
    runner = start(*ENDLESS, "--time-limit", "1.5")
    folder, worker = at_work(runs, iterations=0)
    os.kill(worker, signal.SIGSTOP)
    code, record = outcome(runner)
    assert (code, record["status"]) == (0, "time_limit")
    assert folder.read().bound == record["bound"] < 260
    assert not alive(worker)


def test_a_run_past_the_memory_limit_fails_alone(start):
    """Two million edge rows do not fit in the limit."""
    arguments = ("gnp:2100,0.9,1", "cycle:4", "-r", "lp-edge", "--memory-limit", "400M")
    code, large, small = outcome(start(*arguments))
    assert (code, large["status"], small["status"]) == (1, "failed", "converged")
    assert "memory limit of 400 MB" in large["error"]


def test_a_part_that_would_not_fit_in_memory_gets_an_lp_bound(start):
    code, record = outcome(start("gnp:1700,0.002,1", "-r", "edge", "--memory-limit", "400M"))
    assert (code, record["status"]) == (0, "stalled")
    assert "is past the limit of 1062" in record["notes"][-1]


def test_two_commands_share_the_runs_and_both_report_all(start, runs):
    graphs = [f"gnp:30,0.3,{seed}" for seed in range(16)]
    runners = [start(*graphs) for _ in range(2)]
    first, second = (outcome(runner) for runner in runners)
    assert first[0] == second[0] == 0
    assert len(first[1:]) == 16
    assert sorted(map(str, first[1:])) == sorted(map(str, second[1:]))
    starts = Counter(folder.events.read_text().count("started") for folder in run_folders(runs))
    assert starts == {1: 16}


def test_a_second_command_watches_a_run_that_the_first_has(start, runs):
    start(*ENDLESS)
    folder, worker = at_work(runs)
    second = start(*ENDLESS, stderr=subprocess.PIPE)
    assert "another command" in second.stderr.readline()
    os.kill(worker, signal.SIGTERM)
    assert outcome(second)[1]["status"] == "stopped"
    assert folder.events.read_text().count("started") == 1


def test_a_batch_outlives_its_terminal(start, runs):
    ours, theirs = pty.openpty()
    terminal = {"stdout": theirs, "stderr": theirs, "env": os.environ | {"TERM": "xterm"}}
    runner = start("keller4", "petersen", **terminal)
    os.close(theirs)
    os.read(ours, 1)
    wait_for(lambda: len(list(run_folders(runs))) == 2)
    os.close(ours)
    runner.send_signal(signal.SIGHUP)
    assert runner.wait(timeout=90) == 0
    assert [record.status for record in load_runs(runs)] == ["converged", "converged"]


def test_detach_status_and_stop(runs):
    done = lstui("--batch", "--detach", "--jobs", 1, *ENDLESS, "petersen", "cycle:5")
    assert (done.returncode, done.stdout) == (0, "")
    assert "lstui status" in done.stderr
    try:
        folder, worker = at_work(runs)
        service = psutil.Process(worker).ppid()
        shown = call("status").out
        assert "3 runs: 1 running, 2 queued" in shown
        assert "stopped" in call("stop", "petersen/cover").out
        assert "stopped, bound" in call("stop", folder.read().id[:6]).out
        wait_for(lambda: not alive(service) and not alive(worker))
    finally:
        call("stop", "--all")
    states = {record.instance.name: record.status for record in load_runs(runs)}
    assert states == {ENDLESS[0]: "stopped", "petersen": "stopped", "cycle:5": "converged"}
    assert not (runs / ".queues").exists()


def test_the_old_record_stands_while_a_run_is_redone(start, runs):
    (old,) = batch(*ENDLESS, "--time-limit", "0.05")
    runner = start(*ENDLESS, "--force")
    redo, _ = at_work(runs, iterations=old["iterations"] + 50)
    assert (redo.home.read().status, redo.home.read().bound) == ("time_limit", old["bound"])
    assert call("stop", old["id"]).code == 0
    _, new = outcome(runner)
    assert (new["path"], new["resumes"]) == (old["path"], 0)
    assert redo.home.read().bound == new["bound"] < old["bound"]
    assert not redo.path.exists()


def test_a_worker_that_cannot_start_fails_the_run(tmp_path):
    (tmp_path / "threadpoolctl.py").write_text("raise ImportError('a broken install')")
    path = f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}"
    done = lstui("--batch", "petersen", env=os.environ | {"PYTHONPATH": path})
    assert done.returncode == 1
    assert "a broken install" in done.stderr
    assert "Traceback" not in done.stderr


WITHOUT_LINUX = """
import os, select, sys

for name in ("sched_getaffinity", "sched_setaffinity", "pidfd_open", "memfd_create", "O_TMPFILE"):
    vars(os).pop(name, None)
vars(select).pop("epoll", None)

def hide_kernel_files(event, arguments):
    path = str(arguments[0]) if event == "open" else ""
    # threadpoolctl reads the maps, and has its own ways on other systems.
    if path.startswith(("/proc/", "/sys/")) and path != "/proc/self/maps":
        raise FileNotFoundError(2, "No such file or directory", path)

sys.addaudithook(hide_kernel_files)
"""


def test_runs_need_no_call_or_file_that_only_linux_has(runs, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_LINUX)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert lstui("--batch", "--detach", "petersen").returncode == 0
    wait_for(lambda: not any(record.status.active for record in load_runs(runs)))
    (record,) = load_runs(runs)
    assert (record.status, record.integer_bound) == ("converged", 4)
    assert record.environment.cpu == platform.machine()
    assert lstui("verify", "--all").returncode == 0


def test_a_run_that_fails_late_keeps_its_last_bound(start, runs):
    runner = start(*ENDLESS)
    folder, _ = at_work(runs)
    folder.checkpoint.unlink(missing_ok=True)
    folder.checkpoint.mkdir()  # so that it cannot be written
    folder.request_stop()
    code, _ = outcome(runner)
    record = folder.read()
    assert (code, record.status) == (1, "failed")
    assert "checkpoint.npz" in record.error
    assert record.bound < ENDLESS_PROGRESS


@pytest.fixture
def small_disk(runs):
    runs.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", runs]
    allowed = os.geteuid() == 0 and shutil.which("mount")
    if not allowed or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("mounting a small disk takes root")
    yield runs
    subprocess.run(["umount", "--lazy", runs], check=True)


def test_a_disk_that_fills_up(small_disk, start):
    runner = start(*ENDLESS, "--time-limit", "3", "cycle:5", stderr=subprocess.PIPE)
    at_work(small_disk)
    with pytest.raises(OSError, match="No space"):
        (small_disk / "ballast").write_bytes(bytes(2**23))
    output, messages = runner.communicate(timeout=90)
    full = records_of(output)[0]
    assert (runner.returncode, full["status"]) == (1, "failed")
    assert "No space left" in full["error"]
    assert "Traceback" not in messages
    assert not any(record.status.active for record in load_runs(small_disk))
    assert load_runs(full["path"])[0].bound == full["bound"] < ENDLESS_PROGRESS
    assert not list(small_disk.rglob("*.partial"))

    (small_disk / "ballast").unlink()
    assert batch("cycle:5", *ENDLESS[1:])[0]["status"] == "converged"


def test_a_read_only_disk(small_disk):
    done = batch("petersen")
    subprocess.run(["mount", "-o", "remount,ro", small_disk], check=True)
    assert batch("petersen") == done
    assert "1 converged" in call("status").out
    refused = call("--batch", "petersen", "cycle:5")
    (line,) = refused.err.splitlines()
    assert (refused.code, "Read-only file system" in line) == (2, True)
