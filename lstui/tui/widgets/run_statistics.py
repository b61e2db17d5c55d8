"""The panel with the numbers of one run."""

from rich.text import Text

from lsengine.relaxations import EXACT
from lstui.errors import printable
from lstui.records.watch import RunWatcher
from lstui.reports.formats.console import status_style
from lstui.reports.marks import UNPROVEN
from lstui.reports.numbers import (
    UNKNOWN,
    gap_text,
    limit_text,
    record_bound,
    time_text,
    value_text,
    violation_text,
)
from lstui.reports.runs.convergence import Convergence
from lstui.reports.runs.details import gap_reference
from lstui.reports.runs.progress import where_text
from lstui.reports.runs.structure import structure_text
from lstui.tui.widgets.charts import progress_bar
from lstui.tui.widgets.repaint import PlainText

# This width is assumed until the widget has been laid out.
MIN_WIDTH = 20


class RunStatistics(PlainText):
    """Shows a run's status, bounds and counts and, on a tall screen, its settings."""

    _run: RunWatcher | None = None

    def show_run(self, watcher: RunWatcher) -> None:
        self._run = watcher
        self.show(Text("\n").join(self._lines(watcher)), layout=True)

    def on_resize(self) -> None:
        if self._run is not None:
            self.show_run(self._run)

    def _lines(self, watcher: RunWatcher) -> list[Text]:
        record, latest = watcher.record, watcher.latest
        width = max(MIN_WIDTH, self.last_size.width)

        def line(label: str, value: str, style: str = "") -> Text:
            return Text.assemble((f"{label} ", "dim"), (value.rjust(width - len(label) - 1), style))

        lines = [line("status", printable(watcher.activity), status_style(record))]
        if record.error:
            lines.append(Text(printable(record.error), "bold red"))
        if watcher.activity == "compiling":
            lines.append(Text("This happens once.", "yellow"))
        if watcher.active and latest is not None and latest.steps is not None:
            done, total = latest.steps
            label = "coefficients" if "nodal" in record.relaxation else "search"
            lines += [line(label, f"{done}/{total}"), progress_bar(done, total, width)]
        bound_label = "proven bound" if record.instance.sign > 0 else "lower bound"
        lines.append(line(bound_label, record_bound(record), "bold"))
        lines += [line(label, value) for label, value in _results(watcher)]
        if (convergence := Convergence.of(watcher)) is not None:
            lines.append(line("relative error", convergence.error_text))
            lines.append(line("converges at", convergence.tolerance_text))
            lines.append(progress_bar(convergence.share, 1, width))
            lines.append(Text(convergence.outlook.rjust(width), "dim"))
        lines += [line(label, value) for label, value in _counts(watcher)]
        if record.structure is not None and (found := structure_text(record.structure)):
            lines.append(Text(found, "dim"))
        lines += [Text(printable(note), "yellow") for note in record.notes]
        if self.screen.has_class("-tall"):
            lines.append(Text())
            lines += [line(label, value) for label, value in _settings(watcher)]
        return lines


def _results(watcher: RunWatcher) -> list[tuple[str, str]]:
    """Return the labels and values that follow the bound."""
    record = watcher.record
    rounding = "rounded down" if record.instance.sign > 0 else "rounded up"
    gap_label = "gap" if record.gap_to is None else f"gap to {gap_reference(record)}"
    return [
        (rounding, value_text(record.integer_bound)),
        ("estimate", UNKNOWN if record.objective is None else f"{record.objective:.6g}"),
        ("best found", _best_found_text(watcher)),
        (gap_label, gap_text(record).rstrip(UNPROVEN)),
        ("time", time_text(record)),
    ]


def _counts(watcher: RunWatcher) -> list[tuple[str, str]]:
    """Return the labels and values that say how much work is done, and what the model holds."""
    record = watcher.record
    rounds = watcher.rounds or record.trace
    return [
        ("round", str(max(record.rounds, len(rounds)))),
        ("nodes" if record.relaxation == EXACT else "iteration", str(record.iterations)),
        ("violated rows", value_text(rounds[-1].violated if rounds else None)),
        ("largest violation", violation_text(rounds[-1].max_violation if rounds else None)),
        *([("blocks", str(record.blocks))] if record.blocks else []),
        *((f"cuts {printable(name)}", str(count)) for name, count in record.cuts.items()),
    ]


def _best_found_text(watcher: RunWatcher) -> str:
    record = watcher.record
    found = watcher.latest.incumbent if watcher.latest else None
    if record.incumbent is not None and not watcher.active:
        found = record.incumbent.value
    return f"{value_text(found)} (optimal)" if record.proved else value_text(found)


def _settings(watcher: RunWatcher) -> list[tuple[str, str]]:
    """Return the labels and values that say what was run, how and where."""
    record = watcher.record
    settings = record.settings
    rows = [
        ("n, m", f"{record.instance.n}, {record.instance.m}"),
        ("solver", printable(f"{settings.solver}, {settings.schedule}")),
        ("tolerance", f"{settings.tol:g}"),
        ("time limit", limit_text(settings.time_limit)),
        ("threads", str(settings.threads)),
    ]
    if record.resumes:
        rows.append(("resumed", str(record.resumes)))
    return [*rows, ("where", where_text(watcher) or UNKNOWN), ("id", printable(record.id))]
