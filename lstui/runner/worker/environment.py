"""The machine and software that a run used."""

import platform
import resource
import sys
from datetime import datetime
from functools import cache
from importlib import metadata
from pathlib import Path

from lsengine.threads import blas_description
from lstui.records.schema import Environment
from lstui.records.slurm_queue import own_job
from lstui.version import __version__

LIBRARIES = ("numpy", "scipy", "numba", "highspy", "cvxpy", "scs")


def describe_environment(threads: int, started: datetime) -> Environment:
    """Describe this process, with the versions of the numerical libraries that it has loaded."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    units_per_mb = 2**20 if sys.platform == "darwin" else 2**10  # bytes on macOS, else KiB
    libraries = {name: _version(name) for name in LIBRARIES if name in sys.modules}
    return Environment(
        versions={"lstui": __version__, "python": platform.python_version(), **libraries},
        blas=blas_description(),
        threads=threads,
        cpu=_processor(),
        host=platform.node(),
        peak_memory_mb=round(peak / units_per_mb, 1),
        started=started.isoformat(timespec="seconds"),
        slurm_job=own_job(),
    )


@cache
def _version(library: str) -> str:
    """Ask the module itself if it knows, as reading a package's metadata is slow."""
    return getattr(sys.modules[library], "__version__", None) or metadata.version(library)


@cache
def _processor() -> str:
    """Return the model of the CPU or, where the system does not tell it, the architecture."""
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
    except OSError:
        lines = []
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(models, platform.machine())
