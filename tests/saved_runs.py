"""Run folders that are made in this process, and edits to their arrays."""

from dataclasses import replace
from itertools import count

import numpy as np

from lscheck.check import check
from lsengine.settings import Settings
from lstui.claims.record import cached_compiler, checked_problem
from lstui.inputs.instance import Instance
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_one
from lstui.records.arrays import write_problem
from lstui.records.folder import RunFolder
from lstui.records.proofs import read_proof, write_certificate
from lstui.records.trees import tree_arrays
from lstui.runner.planning.job import Job
from lstui.runner.worker.execute import execute


def named(name, model):
    return Instance(name, model, range(1, model.n + 1))


def built_in(name, complement=False):
    reading = ReadOptions(complement=complement)
    return resolve_one(name, reading).load(reading)


def save_run(root, instance, relaxation, checks=10**9, **options):
    """A run folder, of a run that is stopped when it has asked that often whether to go on."""
    queued, calls = Job.plan(instance, relaxation, Settings(cache=False, **options)).record, count()
    model = instance.problem
    record, state = execute(
        queued,
        model,
        instance.labels,
        lambda event: None,
        seconds=None,
        stop_requested=lambda: next(calls) >= checks,
    )
    folder = RunFolder.of(root, record)
    folder.path.mkdir(parents=True, exist_ok=True)
    write_problem(folder.problem, model, list(instance.labels))
    write_certificate(folder.certificate, state.proof)
    folder.write(record)
    return folder


def proven_bound(folder):
    """What the checker makes of a run's certificate, whatever its record says."""
    return check(checked_problem(folder), read_proof(folder.certificate), compiler=cached_compiler)


def edit(path, change):
    arrays = dict(np.load(path))
    change(arrays)
    np.savez(path, **arrays)


def edit_proof(folder, change):
    """Change the root node of a run's proof. Unlike `edit`, this may add and resize vectors."""
    root = read_proof(folder.certificate)
    vectors = {name: vector.copy() for name, vector in root.content.items()}
    change(vectors)
    root = replace(root, content={name: np.asarray(vector) for name, vector in vectors.items()})
    np.savez(folder.certificate, **tree_arrays(root))
