"""Building a plot of any kind from saved runs."""

from collections.abc import Sequence

from lstui.errors import InputError
from lstui.records.store import SavedRun
from lstui.reports.matrix import build_matrix
from lstui.reports.notes import revision_warnings, setting_notes
from lstui.reports.plots.bound import bound_plot
from lstui.reports.plots.chart import MAX_CURVES, Plot
from lstui.reports.plots.gap import gap_plot
from lstui.reports.plots.profile import profile_plot


def build_plot(
    runs: Sequence[SavedRun], kind: str = "bound", relaxations: Sequence[str] = ()
) -> Plot:
    """Build a plot, or raise InputError if the runs do not allow one of this kind.

    Args:
        kind: One of `choices.PLOT_KINDS`.
        relaxations: The relaxations that get curves; by default all.
    """
    matrix = build_matrix([run.record for run in runs], relaxations)
    if kind == "bound":
        plot = bound_plot(matrix, runs)
    else:
        plot = {"gap": gap_plot, "profile": profile_plot}[kind](matrix)
    count = max(len(chart.curves) for chart in plot.charts)
    if count > MAX_CURVES:
        raise InputError(f"{count} curves cannot be told apart; choose up to {MAX_CURVES} with -r")
    notes = [*revision_warnings(matrix.records), *plot.notes, *setting_notes(matrix.series)]
    return Plot(plot.charts, notes)
