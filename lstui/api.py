"""The functions for Python users. They import the numerical libraries when first called."""

import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import asdict, replace

from lsengine.settings import DEFAULTS, Settings
from lstui.errors import InputError
from lstui.inputs.options import ReadOptions
from lstui.records.schema import Event, Progress, Record
from lstui.runner.planning.function_source import named_relaxation
from lstui.runner.planning.limits import DEFAULT_TIME_LIMIT, time_limit_seconds
from lstui.runner.planning.options import checked_settings
from lstui.runner.scheduling.cores import threads_for_one_run

if TYPE_CHECKING:
    import networkx
    from numpy.typing import ArrayLike


def solve(
    graph: "networkx.Graph | ArrayLike | str | os.PathLike[str]",
    relaxation: str | Callable[..., Any] | Sequence[str | Callable[..., Any]] = "auto",
    *,
    time_limit: float | str | None = DEFAULT_TIME_LIMIT,
    tol: float = DEFAULTS.tol,
    solver: str = DEFAULTS.solver,
    schedule: str = DEFAULTS.schedule,
    reduce: str = DEFAULTS.reduce,
    epsilon: float = DEFAULTS.epsilon,
    delta: float = DEFAULTS.delta,
    cuts_per_round: int = DEFAULTS.cuts_per_round,
    alpha_solver: str = DEFAULTS.alpha_solver,
    cache: bool = DEFAULTS.cache,
    threads: int | None = None,
    seed: int = DEFAULTS.seed,
    stop_at_proof: bool = DEFAULTS.stop_at_proof,
    input_format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    skip_rows: int = 0,
    vertices: int | str | None = None,
    complement: bool | None = None,
    unweighted: bool = False,
    weights: "str | os.PathLike[str] | Mapping[Any, Any] | ArrayLike | None" = None,
    max_vertices: int | None = None,
    max_part: int = DEFAULTS.max_part,
    runs: str | os.PathLike[str] | None = None,
    keep_solution: bool = DEFAULTS.keep_solution,
    on_progress: Callable[[Progress], object] | None = None,
) -> Record:
    """Prove an upper bound on the largest weight of a stable set.

    Given the path of a 0-1 program, bound its objective: from below, if it is to be minimised.

    Args:
        graph: A networkx graph, an adjacency matrix of numpy, scipy or pandas, or one INSTANCE as
            on the command line: a path, a built-in name or a generator. The node attribute
            `weight` is used where present; the default is 1.
        relaxation: A name that `lstui --help` lists, a function that yields rows of your own, or a
            list of these for their sum. The function takes the networkx graph, and yields pairs
            ({label: coefficient}, right-hand side). With a second parameter, `point`, it yields the
            rows that this {label: value} violates. A list that begins with "lp-" is an LP bound.
        time_limit: Seconds, text such as "2h", or None. The bound so far is then returned.
        tol: The relative gap and the violation at which the run has converged.
        solver: "admm", or "scs" for the slower reference.
        schedule: "fast", or "paper" for the published cutting-plane loop.
        reduce: Which presolve and symmetry to use. "auto" is whatever keeps the relaxation's value,
            "all" is whatever keeps α, and "none" solves the graph as it is.
        epsilon, delta, cuts_per_round: The least violation, least gain and batch size of "paper".
        alpha_solver: "bitset", or "networkx" for the slower reference.
        cache: Whether nodal coefficients are read from and saved to the user's cache.
        threads: The most cores to use; by default those at hand, up to 8.
        seed: For the search for a stable set.
        stop_at_proof: End as soon as that set is proven optimal.
        input_format: A file's format, as for `--input-format`. By default, its content tells.
        columns: The two columns of a table with the ends of the edges, by name or from 1.
        header: Whether a table's first row names the columns. By default, the rows must show it.
        skip_rows: How many lines to ignore at the top of a table.
        vertices: The number of vertices of an edge list, or "named" for only those that it names.
        complement: Bound the clique number instead. By default, only for `.clq` and `.wclq`.
        unweighted: Ignore vertex weights.
        weights: The weight of each vertex, in place of the graph's own: a file as for `--weights`,
            a dict by label, or a sequence in the order of the vertices.
        max_vertices: Refuse a larger instance. By default a graph may have 2,000,000 vertices, and
            a program 5000 variables.
        max_part: The largest part that gets a semidefinite bound.
        runs: A runs directory to save the run in. It is computed anew even if it is there already,
            as with `--force`. By default nothing is saved.
        keep_solution: Whether a saved run has the matrix Y. The record that is returned always has.
        on_progress: Called as the run goes on. An exception from it ends the run and propagates.

    Returns:
        The record of the run. `incumbent.vertices` and `solution` have the caller's own labels.

    Raises:
        InputError: For a bad graph, name or setting, and if a function of your own fails or gives
            a row that is not valid. Its own exception is then the cause.

    >>> import networkx as nx
    >>> record = solve(nx.cycle_graph("abcde"), "cover")
    >>> record.integer_bound, record.proved
    (2, True)
    """
    name, functions = named_relaxation(relaxation)
    _refuse_sweeps(complement=complement, unweighted=unweighted)
    _refuse_sweeps(max_vertices=max_vertices, input_format=input_format, header=header)
    options = ReadOptions(
        complement=complement,
        unweighted=unweighted,
        max_vertices=max_vertices,
        input_format=input_format,
        columns=columns,
        header=header,
        skip_rows=skip_rows,
        vertices=vertices,
    )
    asked = Settings(
        solver=solver,
        schedule=schedule,
        tol=tol,
        reduce=reduce,
        epsilon=epsilon,
        delta=delta,
        cuts_per_round=cuts_per_round,
        alpha_solver=alpha_solver,
        seed=seed,
        stop_at_proof=stop_at_proof,
        time_limit=time_limit_seconds(time_limit),
        threads=1 if threads is None else threads,
        max_part=max_part,
        cache=cache,
        keep_solution=keep_solution,
    )
    _refuse_sweeps(**asdict(asked))
    settings = replace(checked_settings(asked), threads=threads_for_one_run(threads))

    from lstui.inputs.objects import instance_of
    from lstui.runner.planning.job import Job
    from lstui.runner.scheduling.in_process import run_here

    def emit(event: Event) -> None:
        if on_progress is not None and isinstance(event, Progress):
            on_progress(event)

    root = None if runs is None else Path(runs)
    instance = instance_of(graph, weights, options)
    job = Job.plan(instance, name, settings, functions=functions)
    return run_here(job.with_attributes(getattr(graph, "nodes", {})), root, emit)


def _refuse_sweeps(**options: object) -> None:
    for key, value in options.items():
        if isinstance(value, list | tuple | set | range):
            raise InputError(f"{key} takes one value; for several, call solve once for each")


def load_runs(directory: str | os.PathLike[str] | None = None) -> list[Record]:
    """Return the records at or below `directory`, sorted by path.

    The default is `$LSTUI_RUNS`, else `./runs`.

    A record that cannot be read is named in a warning and left out.

    Raises:
        InputError: If there is no such directory.
    """
    from lstui.records.store import default_root, open_runs

    root = default_root() if directory is None else Path(directory)
    if not root.is_dir():
        raise InputError(f"{root}: no such directory")
    unreadable: list[InputError] = []
    runs = open_runs(root.absolute(), unreadable.append)
    for error in unreadable:
        warnings.warn(str(error), stacklevel=2)
    return [run.record.with_origin(run.folder.path, run.solution) for run in runs]
