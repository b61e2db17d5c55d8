"""`lstui info`: describe instances as they are read."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from lsengine.relaxations import RELAXATIONS
from lsengine.settings import DEFAULTS
from lstui.cli.options import HELP_NAMES, json_option, reading_options
from lstui.cli.output import ErrorReporter, int_if_whole, print_json, print_note
from lstui.errors import InputError
from lstui.inputs.known import known_instance, published_means
from lstui.inputs.options import ReadOptions
from lstui.inputs.resolve import resolve_all
from lstui.inputs.sources import InstanceSource
from lstui.records.schema import Structure
from lstui.records.terms import graph_terms
from lstui.reports.numbers import size_text, value_text
from lstui.reports.runs.structure import structure_text

if TYPE_CHECKING:
    from lsengine.model.graph import Graph


@click.command("info", context_settings=HELP_NAMES)
@click.argument("specs", nargs=-1, metavar="INSTANCE...")
@json_option
@reading_options
def command(specs: tuple[str, ...], as_json: bool, reading: ReadOptions) -> int:
    """Say how each instance is read, and what is known of it. Sizes are those that are solved."""
    if not specs:
        raise InputError("info needs an INSTANCE, as in: lstui info keller4")
    errors = ErrorReporter()
    unfetched = set()
    first = True
    for source in resolve_all(specs, reading, errors.report, print_note):
        if not source.available:
            if source.origin in unfetched:
                continue  # one line says how to fetch them all
            unfetched.add(source.origin)
        try:
            facts = _describe(source, reading)
        except InputError as error:
            errors.report(error)
            continue
        if as_json:
            print_json(facts)
        else:
            if not first:
                print()
            print(facts["name"])
            print(*(f"  {label:<10} {text}" for label, text in _lines(facts)), sep="\n", flush=True)
        first = False
    return errors.exit_code


def _describe(source: InstanceSource, options: ReadOptions) -> dict[str, Any]:
    """Read an instance, and return the object that `--json` prints for it."""
    from lsengine.model.graph import Graph

    instance, alpha = source.load_with_alpha(options)
    problem = instance.problem
    known = known_instance(instance.sha256)
    degrees = None
    if isinstance(problem, Graph) and problem.n:
        counts = problem.degrees
        degrees = {"min": int(counts.min()), "mean": float(counts.mean()), "max": int(counts.max())}
    structure = _structure(problem) if isinstance(problem, Graph) else None
    published = known.published if known else {}
    means = published_means(known.n, known.p) if known and known.p else {}
    return {
        "name": instance.name,
        "n": problem.n,
        "m": problem.m,
        "kind": "graph" if isinstance(problem, Graph) else "program",
        "sense": "max" if isinstance(problem, Graph) or problem.maximise else "min",
        "origin": source.origin,
        "format": instance.file_format,
        "density": instance.density,
        "degrees": degrees,
        "structure": structure,
        "weighted": isinstance(problem, Graph) and problem.weighted,
        "complemented": instance.complemented,
        "alpha": int_if_whole(instance.alpha),
        "alpha_proven": alpha and alpha.proven,
        "alpha_source": alpha and alpha.source,
        "sha256": instance.sha256,
        "known_as": known and f"{known.collection}/{known.name}",
        "published": {name: asdict(result) for name, result in published.items()},
        "published_means": {name: asdict(mean) for name, mean in means.items()},
        "notes": list(instance.notes),
    }


def _structure(graph: "Graph") -> dict[str, Any]:
    """Presolve the graph as a run of theta-plus would, and return what that finds."""
    from lsengine.presolve.kernel import find_structure

    rules = RELAXATIONS["theta-plus"].presolve_rules(DEFAULTS)
    return find_structure(graph, rules, DEFAULTS.max_part)._asdict()


def _lines(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Yield the label and the text of each line that describes an instance."""
    file_format = f" ({facts['format']})" if facts["format"] else ""
    yield "from", facts["origin"] + file_format
    if facts["known_as"] not in (None, f"{facts['origin']}/{facts['name']}"):
        yield "same as", facts["known_as"]
    size = size_text(facts["n"], facts["m"], is_program=facts["kind"] == "program")
    if facts["kind"] == "program":
        yield "program", f"{size}, {facts['sense']}imise"
    else:
        size += f", density {facts['density']:.3f}"
        marks = [mark for mark in ("weighted", "complemented") if facts[mark]]
        yield "graph", ", ".join([size, *marks])
    if degrees := facts["degrees"]:
        yield "degrees", f"{degrees['min']} to {degrees['max']}, mean {degrees['mean']:.1f}"
    if facts["structure"]:
        yield "structure", structure_text(Structure(**facts["structure"])) or "none found"
    optimum = graph_terms(complemented=facts["complemented"]).optimum
    if facts["alpha"] is not None:
        value = value_text(facts["alpha"])
        status = "" if facts["alpha_proven"] else ", best known"
        label = "optimum" if facts["kind"] == "program" else optimum
        yield label, f"{value}{status} ({facts['alpha_source']})"
    elif facts["kind"] == "graph":
        yield optimum, "not known"
    yield "sha256", facts["sha256"]
    yield from _published_lines(facts)
    yield from (("note", note) for note in facts["notes"])


def _published_lines(facts: dict[str, Any]) -> Iterator[tuple[str, str]]:
    if facts["published"]:
        yield "published", f"{'arXiv 2407.19290':<16} {'bound':>8} {'rounds':>6} {'seconds':>8}"
    for name, row in facts["published"].items():
        yield "", f"{name:<16} {row['bound']:8.2f} {row['rounds']:6} {row['seconds']:8.2f}"
    if facts["published_means"]:
        yield "published", "arXiv 2407.19290: mean gap of the five graphs with this n and p"
    for name, row in facts["published_means"].items():
        yield "", f"{name:<16} {row['gap_percent']:8.2f}%"
