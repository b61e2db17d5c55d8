"""lstui as pip installs it, away from the checkout. `make test-install` runs these."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from terminal import Tmux, needs_tmux

pytestmark = pytest.mark.install

ROOT = Path(__file__).parents[2]
# Without this capability, root too is bound by a file's permissions.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder)
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module", params=["wheel", "git, read-only"])
def installed(request, environment, tmp_path_factory):
    """The command, for a user with an empty home and none of our variables."""
    pip, home = [environment / "bin" / "python", "-m", "pip"], tmp_path_factory.mktemp("home")
    user = [*UNPRIVILEGED, "env", "-i", f"HOME={home}", f"PATH={os.defpath}", "TERM=xterm"]
    if request.param == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", home, ROOT)
        run(*pip, "install", *home.glob("*.whl"))
    else:
        run(*pip, "install", f"git+{ROOT.as_uri()}")
        run("chmod", "-R", "a-w", environment)
        assert subprocess.run([*user, "test", "-w", environment]).returncode == 1
    yield [*user, environment / "bin" / "lstui"]

    run("chmod", "-R", "u+w", environment)
    run(*pip, "uninstall", "--yes", "lstui")
    for left in environment.glob("lib/*/site-packages/ls[tej]*"):  # compiled code
        shutil.rmtree(left)


def test_a_batch_compiles_once_and_its_run_verifies(installed, tmp_path):
    command = [*installed, "--batch", "keller4", "-r", "cover", "--json", "--force"]
    first, second = (run(*command, cwd=tmp_path) for _ in range(2))
    assert "compiling" in first.stderr
    assert "compiling" not in second.stderr
    assert json.loads(second.stdout)["bound"] == pytest.approx(12.916, abs=0.003)
    assert "11 <= alpha <= 12.91" in run(*installed, "verify", "--all", cwd=tmp_path).stdout


def test_the_collections_come_along(installed, tmp_path):
    listed = run(*installed, "list", cwd=tmp_path).stdout
    assert all(name in listed for name in ("classic", "examples", "dimacs", "random"))
    info = json.loads(run(*installed, "info", "MANN_a9", "--json", cwd=tmp_path).stdout)
    assert (info["n"], info["m"]) == (45, 72)


@needs_tmux
def test_the_tui_bounds_a_built_in_graph(installed, tmp_path_factory):
    with Tmux(tmp_path_factory.mktemp("tmux"), *installed) as tmux:
        tmux.sees("171 vertices")
        tmux("send-keys", "Enter", "Enter")
        tmux.sees("1 converged")
        tmux.sees("12.91")
