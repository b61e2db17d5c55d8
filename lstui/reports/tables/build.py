"""Building a table of runs, with a row for each instance or for each group (n, p)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from lstui.errors import InputError, printable
from lstui.records.schema import Record
from lstui.records.terms import CLIQUE, optimum_heading, terms_of
from lstui.reports.choices import DIGITS
from lstui.reports.marks import UNPROVEN
from lstui.reports.matrix import InstanceRuns, RunMatrix, build_matrix
from lstui.reports.notes import revision_warnings, setting_notes
from lstui.reports.numbers import counted, value_text
from lstui.reports.tables.cells import left_out_notes, mark_best, mean_cells, run_cells
from lstui.reports.tables.measures import FOOTER_MEANS, KINDS, TableKind
from lstui.reports.tables.results import (
    SeriesResults,
    our_results,
    published_group_values,
    published_values,
    understated_alphas,
    with_published,
)
from lstui.reports.tables.table import Cell, CellGroup, Column, ColumnGroup, ResultTable, Row

INSTANCE_STUBS = [
    Column("instance", "instance"),
    Column("n", "n"),
    Column("density_percent", "d %"),
]
GROUP_STUBS = [Column("n", "n"), Column("p", "p"), Column("instances", "graphs")]
CLIQUE_NOTE = "For a complement, alpha is the clique number omega of the graph as given."
PAPER_NOTE = "The paper is Battista, Rossi and Smriglio, arXiv 2407.19290."


def build_table(
    records: Sequence[Record],
    kind: str = "bounds",
    *,
    relaxations: Sequence[str] = (),
    by_group: bool = False,
    published: bool = False,
    digits: int = DIGITS,
    headings: Mapping[str, str] | None = None,
) -> ResultTable:
    """Build a table, or raise InputError if no run has what this kind of table shows.

    Args:
        kind: One of `choices.TABLE_KINDS`.
        relaxations: The relaxations that get columns, in this order; by default all.
        by_group: Show the means over the instances of each (n, p), and not the instances.
        published: Add the paper's values.
        digits: The decimals of bounds and gaps.
        headings: New headings, by the ones that they replace.
    """
    matrix = _with_headings(build_matrix(records, relaxations), headings or {})
    table_kind = KINDS[kind]
    ours = our_results(matrix, table_kind, digits)
    if not ours:
        raise InputError(f"none of these runs has {kind}")
    build = _group_table if by_group else _instance_table
    table = build(matrix, table_kind, ours, published)
    notes = [*revision_warnings(matrix.records), *table.notes, *_comparability_notes(matrix, kind)]
    if any(group.published for group in table.groups):
        notes = [PAPER_NOTE, table_kind.published_note, *notes]
    elif published:
        hint = "" if by_group else " For its random graphs it has means only: add --group."
        notes.append(f"The paper has no such figures for these runs.{hint}")
    return replace(table, notes=notes)


def _instance_table(
    matrix: RunMatrix, kind: TableKind, all_series: list[SeriesResults], published: bool
) -> ResultTable:
    """Build the table with a row for each instance."""
    if published:
        all_series = with_published(
            all_series, lambda name: [published_values(kind, name, row) for row in matrix.rows]
        )
    stubs = list(INSTANCE_STUBS)
    notes = []
    if kind is KINDS["bounds"]:
        all_terms = {terms_of(runs.instance) for runs in matrix.rows}
        stubs.append(Column("alpha", optimum_heading(all_terms)))
        if CLIQUE in all_terms and len(all_terms) > 1:
            notes.append(CLIQUE_NOTE)
    rows = []
    for index, runs in enumerate(matrix.rows):
        groups = [run_cells(series.results[index], series.measures) for series in all_series]
        mark_best(groups, all_series, runs.instance.sign)
        rows.append(Row(_instance_stubs(runs)[: len(stubs)], groups))
    footer = []
    if kind.has_footer and len(rows) > 1:
        footer = _instance_footer(all_series, len(stubs))
        notes += [*kind.footer_notes, *left_out_notes(all_series)]
    return ResultTable(kind.title, stubs, _column_groups(all_series), rows, footer, notes)


def _instance_stubs(runs: InstanceRuns) -> list[Cell]:
    """Return the cells for an instance's name, n, density and α."""
    density, optimum = runs.density, runs.optimum
    percent = Cell() if density is None else Cell(f"{100 * density:.0f}", 100 * density)
    alpha = _number_cell(optimum.value if optimum else None)
    if optimum and not optimum.proven:
        alpha.marks = UNPROVEN
    return [Cell(runs.label, runs.label), _number_cell(runs.instance.n), percent, alpha]


def _instance_footer(all_series: list[SeriesResults], stub_count: int) -> list[Row]:
    """Return a row of means and, if any mean leaves runs out, a row of how many are in each."""
    means = _footer_means(all_series, with_paper=True)
    footer = [Row([Cell("mean", "mean"), *_blank_cells(stub_count - 1)], means)]
    if any(group.leaves_runs_out for group in means):
        counts = [
            CellGroup([*_blank_cells(len(group.cells) - 1), _run_count_cell(group)], "")
            for group in means
        ]
        footer.append(Row([Cell("runs in it"), *_blank_cells(stub_count - 1)], counts))
    return footer


def _group_table(
    matrix: RunMatrix, kind: TableKind, all_series: list[SeriesResults], published: bool
) -> ResultTable:
    """Build the table with a row of means for each group (n, p)."""
    all_series = [
        replace(series, measures=[measure for measure in series.measures if measure.mean])
        for series in all_series
    ]
    notes = left_out_notes(all_series)
    if published:
        groups = matrix.groups().values()
        all_series = with_published(
            all_series, lambda name: [published_group_values(kind, name, rows) for rows in groups]
        )
    if any(series.published for series in all_series):
        notes.append("The paper's means are over its own five random graphs for each n and p.")
        if kind is KINDS["bounds"] and (names := understated_alphas(matrix.rows)):
            notes.append(f"Its gaps are to a smaller alpha than ours for {', '.join(names)}.")
    rows = _group_rows(matrix, all_series)
    footer = []
    if kind.has_footer and len(rows) > 1:
        stubs = [Cell("mean", "mean"), Cell(""), _number_cell(len(matrix.rows))]
        footer = [Row(stubs, _footer_means(all_series, with_paper=False))]
        notes = [*kind.footer_notes, *notes]
    title = f"{kind.group_title or kind.title}: means by n and p"
    table = ResultTable(title, GROUP_STUBS, _column_groups(all_series), rows, footer, notes)
    _add_run_counts(table)
    return table


def _group_rows(matrix: RunMatrix, all_series: list[SeriesResults]) -> list[Row]:
    index_of = {id(runs): index for index, runs in enumerate(matrix.rows)}
    rows = []
    for group_index, ((n, p), members) in enumerate(matrix.groups().items()):
        means = []
        for series in all_series:
            if series.published:  # its results are means already
                result = series.results[group_index]
                means.append(run_cells(result, series.measures, min_decimals=1))
            else:
                results = [series.results[index_of[id(runs)]] for runs in members]
                means.append(mean_cells(replace(series, results=results), other_means={}))
        mark_best(means, all_series)
        rows.append(Row([_number_cell(n), _number_cell(p), _number_cell(len(members))], means))
    return rows


def _footer_means(all_series: list[SeriesResults], *, with_paper: bool) -> list[CellGroup]:
    """Return the means over all instances. A series that has none gets blank cells."""
    means = []
    for series in all_series:
        if series.has_means and (with_paper or not series.published):
            means.append(mean_cells(series, FOOTER_MEANS))
        else:
            means.append(CellGroup(_blank_cells(len(series.measures)), ""))
    mark_best(means, all_series)
    return means


def _add_run_counts(table: ResultTable) -> None:
    """Add a column of how many runs are in the means, to each group that leaves some out."""
    for index, column_group in enumerate(table.groups):
        cell_groups = [row.groups[index] for row in table.all_rows()]
        if any(group.leaves_runs_out for group in cell_groups):
            column_group.columns.append(Column("", "runs"))
            for group in cell_groups:
                group.cells.append(_run_count_cell(group))


def _column_groups(all_series: list[SeriesResults]) -> list[ColumnGroup]:
    return [
        ColumnGroup(
            series.label,
            series.relaxation,
            [Column(measure.key, printable(measure.title)) for measure in series.measures],
            series.published,
        )
        for series in all_series
    ]


def _number_cell(value: float | None) -> Cell:
    return Cell(value_text(value), value)


def _blank_cells(count: int) -> list[Cell]:
    return [Cell("") for _ in range(count)]


def _run_count_cell(group: CellGroup) -> Cell:
    count = group.run_count
    return Cell("" if count is None else f"{count.included}/{count.total}")


def _comparability_notes(matrix: RunMatrix, kind: str) -> list[str]:
    """Say what makes the columns less comparable than their labels suggest."""
    records = matrix.records
    notes = setting_notes(matrix.series)
    threads_differ = len({record.settings.threads for record in records}) > 1
    labels_say_so = all(" threads=" in series.label for series in matrix.series)
    if kind == "times" and threads_differ and not labels_say_so:
        notes.append("The runs differ in threads.")
    processors = {record.environment.cpu for record in records if record.environment}
    if len(processors) > 1 and kind in ("times", "coefficients"):
        notes.append(f"The times are from {counted(len(processors), 'kind')} of processor.")
    return notes


def _with_headings(matrix: RunMatrix, headings: Mapping[str, str]) -> RunMatrix:
    """Replace the labels of some series. `headings` gives the new label for the old one."""
    labels = [series.label for series in matrix.series]
    for old in headings:
        if old not in labels:
            choices = ", ".join(f"'{label}'" for label in labels)
            raise InputError(f"there is no heading '{old}', only {choices}")
    new_labels = [printable(headings.get(label, label)) for label in labels]
    for label, uses in Counter(new_labels).items():
        if uses > 1:
            raise InputError(f"{uses} columns would have the heading '{label}'")
    pairs = zip(matrix.series, new_labels, strict=True)
    return replace(matrix, series=[replace(series, label=label) for series, label in pairs])
